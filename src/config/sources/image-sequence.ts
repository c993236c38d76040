import type { FileAccess } from "../../files/file-access.js";
import { decodeText } from "../../files/text.js";
import { extensionOf, fileNameOf, resolvePath } from "../../files/urls.js";
import { selectImages } from "./frame-selection.js";
import { IMAGE_EXTENSIONS } from "./image-extensions.js";

/** A JSON array of paths, or one path a line. */
async function readList(url: string, files: FileAccess): Promise<string[]> {
  const content = decodeText(await files.read(url)).trim();
  const isJson = extensionOf(fileNameOf(url)) === "json";
  const paths: unknown = isJson ? JSON.parse(content) : content.split(/[\r\n]+/);
  if (!Array.isArray(paths) || paths.some((path) => typeof path !== "string")) {
    throw new Error("it must hold a list of file names");
  }
  return paths
    .map((path: string) => path.trim())
    .filter((path) => path && !path.startsWith("#"))
    .map((path) => resolvePath(path, url));
}

async function listFolder(folderUrl: string, pattern: string, files: FileAccess): Promise<string[]> {
  const names = await selectImages({ names: await files.list(folderUrl), pattern });
  return names.map((name) => folderUrl + encodeURIComponent(name));
}

/** The URLs of a sequence's images, from a pattern, a folder, a list file or a single image. */
export async function listImageSequence(url: string, files: FileAccess): Promise<string[]> {
  if (/^(data|blob):/.test(url)) return [url];
  const pattern = fileNameOf(url) || "*";
  if (pattern.includes("*")) return listFolder(new URL(".", url).href, pattern, files);
  const extension = extensionOf(pattern);
  if (["txt", "json"].includes(extension)) return readList(url, files);
  if (IMAGE_EXTENSIONS.includes(extension) || url.includes("?")) return [url];
  // A folder without its final slash, or else an image with an unusual name.
  const images = await listFolder(`${url}/`, "*", files).catch(() => []);
  return images.length ? images : [url];
}
