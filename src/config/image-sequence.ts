import type { FileAccess } from "../files/file-access.js";
import { extensionOf, fileNameOf } from "../files/urls.js";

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

/** The URLs of a sequence's images in natural order (2 before 10), from a pattern, a folder or a single file. */
export async function listImageSequence(url: string, files: FileAccess): Promise<string[]> {
  const pattern = fold(fileNameOf(url)) || "*";
  if (!pattern.includes("*") || /^(data|blob):/.test(url)) return [url];
  const folder = new URL(".", url).href;
  const { compare } = new Intl.Collator("en", { numeric: true });
  return (await files.list(folder))
    .filter((name) => !name.startsWith(".") && matches(pattern, fold(name)))
    .filter((name) => !pattern.endsWith("*") || IMAGE_EXTENSIONS.includes(extensionOf(name)))
    .sort((a, b) => compare(a, b) || (a < b ? -1 : 1))
    .map((name) => folder + encodeURIComponent(name));
}
