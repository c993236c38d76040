// The build keeps this module out of the worker that every app ships, which is why its answer is a promise.
import { extensionOf } from "../../files/urls.js";
import { inFrameOrder } from "./frame-order.js";
import { IMAGE_EXTENSIONS } from "./image-extensions.js";

export interface SelectionJob {
  readonly names: readonly string[];
  readonly pattern: string;
}

/** Played where a folder has no other images, so that its reader can say what to do with them. */
const LAST_RESORTS = ["heic", "heif", "mp4", "mov"];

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

/** The images among `names` that fit the pattern, in the order of playing. */
export async function selectImages({ names, pattern }: SelectionJob): Promise<string[]> {
  const fitting = names.filter((name) => !name.startsWith(".") && matches(fold(pattern), fold(name)));
  const among = (extensions: string[]): string[] => fitting.filter((name) => extensions.includes(extensionOf(name)));
  const images = pattern.endsWith("*") ? among(IMAGE_EXTENSIONS) : fitting;
  return inFrameOrder(images.length ? images : among(LAST_RESORTS));
}
