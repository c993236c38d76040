import { unzipSync } from "fflate";
import { decodeText, messageOf } from "../src/studio-interface.js";

/** By their paths, with forward slashes. */
export type Files = Map<string, Blob>;

/** A zip file is unpacked in memory. */
const MAX_ZIP_GIGABYTES = 1;

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function encodePath(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

export async function bytesOf(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

export async function readText(file: Blob): Promise<string> {
  return decodeText(await bytesOf(file));
}

function isShown(path: string): boolean {
  return !/(^|\/)(\.|__MACOSX\/|node_modules(\/|$))/.test(path);
}

export function chosenFiles(list: Iterable<File>): Files {
  const named = [...list].map((file) => [file.webkitRelativePath || file.name, file] as const);
  return new Map(named.filter(([path]) => isShown(path)));
}

/** Never enters what is left out, since `node_modules` alone has thousands of files. */
async function walk(entry: FileSystemEntry): Promise<[string, File][]> {
  const path = entry.fullPath.slice(1);
  if (!isShown(path)) return [];
  if (entry.isFile) {
    return [[path, await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle))]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const nextBatch = (): Promise<FileSystemEntry[]> => new Promise((...settle) => reader.readEntries(...settle));
  const children: FileSystemEntry[] = [];
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) children.push(...batch);
  // All at once, since each answer waits for the frame that is being drawn.
  return (await Promise.all(children.map(walk))).flat();
}

/** Call it during the drop's event, after which the browser empties the transfer. */
export async function droppedFiles({ items, files: plain }: DataTransfer): Promise<Files> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length > 0 ? new Map((await Promise.all(entries.map(walk))).flat()) : chosenFiles(plain);
}

/** A zip file that comes alone stands for its content. */
export async function unzipped(files: Files): Promise<Files> {
  const [name] = files.keys();
  if (files.size !== 1 || !/\.zip$/i.test(name)) return files;
  // Some Windows programs write backslashes.
  const pathOf = (entry: string): string => entry.replaceAll("\\", "/");
  let total = 0;
  const checkSize = (size: number): void => {
    if (size > MAX_ZIP_GIGABYTES * 2 ** 30) throw new Error(`it holds over ${MAX_ZIP_GIGABYTES} GB`);
  };
  try {
    const file = files.get(name) as Blob;
    checkSize(file.size);
    const entries = unzipSync(await bytesOf(file), {
      filter: ({ name: entry, originalSize }) => {
        if (pathOf(entry).endsWith("/") || !isShown(pathOf(entry))) return false;
        total += originalSize;
        checkSize(total);
        return true;
      },
    });
    return new Map(Object.entries(entries).map(([entry, bytes]) => [pathOf(entry), new Blob([bytes as BlobPart])]));
  } catch (cause) {
    throw new Error(`${name} cannot be unpacked: ${messageOf(cause)}. Unzip it, and open the folder.`, { cause });
  }
}

function below(folder: string, files: Files): Files {
  const inside = [...files].filter(([path]) => path.startsWith(folder));
  return new Map(inside.map(([path, file]) => [path.slice(folder.length), file]));
}

function commonFolderOf(files: Files): string | undefined {
  const paths = [...files.keys()];
  const folder = /^[^/]*\//.exec(paths[0] ?? "")?.[0];
  return folder && paths.every((path) => path.startsWith(folder)) ? folder : undefined;
}

/** Leaves out the folders that all paths begin with. */
export function withoutCommonFolder(files: Files): Files {
  const folder = commonFolderOf(files);
  return folder ? withoutCommonFolder(below(folder, files)) : files;
}

/** The files that belong to a project, without the folders and the exported app around them. */
export function projectFilesIn(files: Files): Files {
  const isApp = files.has("package.json") && [...files.keys()].some((path) => /^public\/.*\.vl$/i.test(path));
  const folder = isApp ? "public/" : commonFolderOf(files);
  // In a Unity project, `streaming-assets-dir:VisionLib/…` relies on these two names.
  if (!folder || /^StreamingAssets\/$/i.test(folder)) return files;
  if (/^VisionLib\/$/i.test(folder))
    return new Map([...files].map(([path, file]) => [`StreamingAssets/${path}`, file]));
  return projectFilesIn(below(folder, files));
}
