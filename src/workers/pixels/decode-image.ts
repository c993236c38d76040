import type { MeshTexture } from "../../geometry/mesh-colours.js";
import { givesTestCard, testCard } from "../../input/test-card.js";
import { checkImageSize, shrinkTexture } from "../../models/colours/texture-size.js";
import { copyPixels } from "./frame-copy.js";
import { openBitmap } from "./open-bitmap.js";

/** Larger images are first reduced by the browser, as the canvases of phones hold no more. */
const MAX_CANVAS_SIDE = 4096;
const JPEG_START = 0xff;
const AS_STORED: ImageBitmapOptions = { colorSpaceConversion: "none", premultiplyAlpha: "none" };

let isCopyProven: Promise<boolean> | undefined;

/** A canvas forgets the colours of transparent pixels, which an opaque material shows. A video frame keeps them. */
async function copied(bitmap: ImageBitmap): Promise<MeshTexture | undefined> {
  const { width, height } = bitmap;
  if (Math.max(width, height) > MAX_CANVAS_SIDE) return undefined;
  const data = new Uint8ClampedArray(4 * width * height);
  const order = await copyPixels(bitmap, data).catch(() => undefined);
  for (let at = 0; order === "BGR" && at < data.length; at += 4) {
    const blue = data[at];
    data[at] = data[at + 2];
    data[at + 2] = blue;
  }
  return order && { width, height, data };
}

function drawPixels(bitmap: ImageBitmap): MeshTexture {
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.min(side, MAX_CANVAS_SIDE));
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("cannot be decoded: the browser has no canvas to spare");
  context.imageSmoothingQuality = "high";
  context.drawImage(bitmap, 0, 0, width, height);
  return { width, height, data: context.getImageData(0, 0, width, height).data };
}

/** An image file's pixels. Like a renderer, it ignores colour profiles. */
export async function decodeImage(bytes: Uint8Array): Promise<MeshTexture> {
  const bitmap = await openBitmap(bytes, AS_STORED);
  try {
    checkImageSize(bitmap.width, bitmap.height);
    isCopyProven ??= givesTestCard(async () => copied(await createImageBitmap(testCard(), AS_STORED)));
    // JPEG has no transparency, and only drawing applies its orientation tag.
    const copies = bytes[0] !== JPEG_START && (await isCopyProven);
    return shrinkTexture((copies && (await copied(bitmap))) || drawPixels(bitmap));
  } finally {
    bitmap.close();
  }
}
