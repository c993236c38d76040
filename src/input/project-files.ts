import { type CommandError, refusal } from "../errors/command-error.js";

/** From an `<input type="file">`, a drop or code. Keys of a map are paths, such as `models/lid.obj`. */
export type SuppliedFiles = Iterable<File> | ReadonlyMap<string, Blob> | DataTransfer;

/** By their paths, with forward slashes. */
export type ProjectFiles = Map<string, Blob>;

/** Where a project's files seem to be. A page cannot reach real `file:` URLs, so none is shadowed. */
export const PROJECT_ROOT = "file:///";

function refuse(message: string): CommandError {
  return refusal("files", message);
}

async function addEntry(files: ProjectFiles, entry: FileSystemEntry): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    files.set(entry.fullPath.slice(1), file);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder comes in batches.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    await Promise.all(batch.map((child) => addEntry(files, child)));
  }
}

/** A drop can be read only during its event, so all that it holds is taken before the first `await`. */
export async function collectFiles(supplied: SuppliedFiles): Promise<ProjectFiles> {
  const files: ProjectFiles = new Map();
  const isDrop = supplied instanceof DataTransfer;
  if (!isDrop && !supplied?.[Symbol.iterator]) throw refuse("files must be a list of File objects, or a DataTransfer.");
  const items = isDrop
    ? [...supplied.items].map((item) => item.webkitGetAsEntry?.() ?? item.getAsFile())
    : [...supplied];
  for (const item of items) {
    if (item instanceof File) files.set(item.webkitRelativePath || item.name, item);
    else if (Array.isArray(item) && item[1] instanceof Blob) files.set(item[0].replace(/^\.?\//, ""), item[1]);
    else if (!isDrop) throw refuse("files must hold File objects.");
    else if (item) await addEntry(files, item as FileSystemEntry);
  }
  return files;
}

/** The path of the only `.vl` file, escaped for a URI. Undefined if there is none. */
export function findConfiguration(files: ProjectFiles): string | undefined {
  // Archives from macOS hold a hidden twin of each file.
  const paths = [...files.keys()].filter((path) => /(^|\/)[^./][^/]*\.vl$/i.test(path));
  if (paths.length > 1) throw refuse(`There are several .vl files. Name one as uri: ${paths.join(", ")}`);
  return paths[0]?.split("/").map(encodeURIComponent).join("/");
}
