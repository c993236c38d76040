import type { FileAccess } from "../files/file-access.js";
import { percentDecode } from "../files/urls.js";
import { PROJECT_ROOT, type ProjectFiles } from "../input/project-files.js";

/** Projects come from systems that ignore case, and that store accents in other ways. */
function fold(path: string): string {
  return path.normalize().toLowerCase();
}

function pathOf(url: string): string {
  return percentDecode(new URL(url).pathname.slice(1));
}

/** Files that a user dropped or chose, standing in for those below `PROJECT_ROOT`. */
export class SuppliedFileSet {
  private readonly folded: ProjectFiles;

  constructor(private readonly files: ProjectFiles) {
    this.folded = new Map([...files].map(([path, file]) => [fold(path), file]));
  }

  find(url: string): Blob | undefined {
    if (!url.startsWith(PROJECT_ROOT)) return undefined;
    const path = pathOf(url);
    return this.files.get(path) ?? this.folded.get(fold(path));
  }

  /** These files, and `others` for every other kind of URL. */
  over(others: FileAccess): FileAccess {
    return {
      ...others,
      read: async (url) => {
        if (!url.startsWith(PROJECT_ROOT)) return others.read(url);
        const file = this.find(url);
        if (!file) throw new Error("it is not among the given files");
        return new Uint8Array(await file.arrayBuffer());
      },
      list: async (url) => {
        if (!url.startsWith(PROJECT_ROOT)) return others.list(url);
        const folder = fold(pathOf(url));
        return [...this.files.keys()].flatMap((path) => {
          const nameAt = path.lastIndexOf("/") + 1;
          return fold(path.slice(0, nameAt)) === folder ? [path.slice(nameAt)] : [];
        });
      },
    };
  }
}
