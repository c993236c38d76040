import type { FileAccess } from "../files/file-access.js";
import { decodeText } from "../files/text.js";
import { extensionOf, fileNameOf, resolvePath } from "../files/urls.js";

const IMAGE_EXTENSIONS = ["png", "jpg", "jpeg", "webp", "avif", "gif", "tif", "tiff"];

/** Whether a name fits a pattern in which `*` stands for any text. */
function matches(pattern: string, name: string): boolean {
  const [first, ...middle] = pattern.split("*");
  const last = middle.pop() ?? "";
  if (!name.startsWith(first)) return false;
  let position = first.length;
  for (const piece of middle) {
    position = name.indexOf(piece, position);
    if (position < 0) return false;
    position += piece.length;
  }
  return name.slice(position).endsWith(last);
}

/** Case, and the way accents are stored, differ between systems. */
function fold(name: string): string {
  return name.normalize().toLowerCase();
}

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

/** The images among `names` that fit the pattern, in natural order: 2 before 10. */
function selectImages(names: readonly string[], pattern: string): string[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  return names
    .filter((name) => !name.startsWith(".") && matches(fold(pattern), fold(name)))
    .filter((name) => !pattern.endsWith("*") || IMAGE_EXTENSIONS.includes(extensionOf(name)))
    .sort((a, b) => compare(a, b) || (a < b ? -1 : 1));
}

async function listFolder(folderUrl: string, pattern: string, files: FileAccess): Promise<string[]> {
  return selectImages(await files.list(folderUrl), pattern).map((name) => folderUrl + encodeURIComponent(name));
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
