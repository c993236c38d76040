/** By their paths, with forward slashes. */
export type Files = Map<string, Blob>;

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function isShown(path: string): boolean {
  return !/(^|\/)(\.|__MACOSX\/|node_modules\/)/.test(path);
}

export function chosenFiles(list: Iterable<File>): Files {
  const named = [...list].map((file) => [file.webkitRelativePath || file.name, file] as const);
  return new Map(named.filter(([path]) => isShown(path)));
}

async function* walk(entry: FileSystemEntry): AsyncGenerator<[string, File]> {
  const path = entry.fullPath.slice(1);
  if (!isShown(path)) return;
  if (entry.isFile) {
    yield [path, await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle))];
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const nextBatch = (): Promise<FileSystemEntry[]> => new Promise((...settle) => reader.readEntries(...settle));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const child of batch) yield* walk(child);
  }
}

/** Call it during the drop's event, after which the browser empties the transfer. */
export async function droppedFiles({ items, files: plain }: DataTransfer): Promise<Files> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.length === 0) return chosenFiles(plain);
  const files: Files = new Map();
  for (const entry of entries) for await (const [path, file] of walk(entry)) files.set(path, file);
  return files;
}

/** Leaves out the folders that all paths begin with. */
export function withoutCommonFolder(files: Files): Files {
  const paths = [...files.keys()];
  const folder = /^[^/]*\//.exec(paths[0] ?? "")?.[0];
  if (!folder || !paths.every((path) => path.startsWith(folder))) return files;
  return withoutCommonFolder(new Map([...files].map(([path, file]) => [path.slice(folder.length), file])));
}

export function encodePath(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

/** The path that a URI in the file `from` means. Behind a scheme of the project's own, the file's name decides. */
export function findPath(files: Files, uri: string, from: string): string | undefined {
  const fold = (path: string): string =>
    path
      .replace(/(%[\da-f]{2})+/gi, decodeURIComponent)
      .normalize()
      .toLowerCase();
  const relative = fold(uri.replaceAll("\\", "/").replace(/^[\w-]+:\/*/, ""));
  const wanted = fold(new URL(encodePath(relative), `file:///${encodePath(from)}`).pathname.slice(1));
  const paths = [...files.keys()];
  return (
    paths.find((path) => fold(path) === wanted) ?? paths.find((path) => fold(fileNameOf(path)) === fileNameOf(wanted))
  );
}

export async function readText(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const isLittleEndian = bytes[0] === 0xff || bytes[1] === 0;
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  try {
    return new TextDecoder(isLittleEndian ? "utf-16le" : isBigEndian ? "utf-16be" : "utf-8", { fatal: true }).decode(
      bytes,
    );
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
