import sharp from "sharp";
import { messageOf } from "../errors/command-error.js";
import type { MeshTexture } from "../geometry/mesh-colours.js";
import { checkImageSize, shrinkTexture } from "../models/colours/texture-size.js";

/** Larger images are first reduced by the library, which never holds them whole. */
const MAX_DECODED_SIDE = 4096;

export function unreadable(error: unknown): never {
  throw new Error(`is not a readable image: ${messageOf(error).split("\n")[0]}`);
}

/** Upright, and refused if it is too large. No pixel has been decoded yet. */
export async function openImage(
  bytes: Uint8Array,
  ignoreIcc: boolean,
): Promise<{ image: ReturnType<typeof sharp>; width: number; height: number }> {
  const image = sharp(bytes, { autoOrient: true, failOn: "error", ignoreIcc, limitInputPixels: false });
  const { width, height } = (await image.metadata().catch(unreadable)).autoOrient;
  checkImageSize(width, height);
  return { image, width, height };
}

/** An image file's pixels as a browser gives them to a renderer: upright, and with no colour profile applied. */
export async function decodeImageInNode(bytes: Uint8Array): Promise<MeshTexture> {
  const { image, width, height } = await openImage(bytes, true);
  // Alpha goes first, or resizing would blacken what is transparent.
  image.removeAlpha().toColourspace("srgb");
  if (Math.max(width, height) > MAX_DECODED_SIDE) {
    image.resize(Math.min(width, MAX_DECODED_SIDE), Math.min(height, MAX_DECODED_SIDE), {
      fit: "fill",
      kernel: "linear",
    });
  }
  const { data: rgb, info } = await image.raw().toBuffer({ resolveWithObject: true }).catch(unreadable);
  const data = new Uint8Array(4 * info.width * info.height).fill(255);
  for (let from = 0, to = 0; to < data.length; from += 3, to += 4) {
    data[to] = rgb[from];
    data[to + 1] = rgb[from + 1];
    data[to + 2] = rgb[from + 2];
  }
  return shrinkTexture({ width: info.width, height: info.height, data });
}
