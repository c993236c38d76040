import type { MeshTexture } from "../geometry/mesh-colours.js";
import { declaredImageSize } from "../models/colours/image-header.js";
import { checkImageSize, shrinkTexture } from "../models/colours/texture-size.js";

/** Larger images are first reduced by the browser, as the canvases of phones hold no more. */
const MAX_CANVAS_SIDE = 4096;

/** An image file's pixels. Like a renderer, it ignores colour profiles. */
export async function decodeImage(bytes: Uint8Array): Promise<MeshTexture> {
  checkImageSize(...declaredImageSize(bytes));
  const options: ImageBitmapOptions = { colorSpaceConversion: "none", premultiplyAlpha: "none" };
  const bitmap = await createImageBitmap(new Blob([bytes as BlobPart]), options).catch((): never => {
    throw new Error("is not a readable image: it is damaged, or this browser does not know its format");
  });
  try {
    checkImageSize(bitmap.width, bitmap.height);
    const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.min(side, MAX_CANVAS_SIDE));
    const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
    if (!context) throw new Error("cannot be decoded: the browser has no canvas to spare");
    context.imageSmoothingQuality = "high";
    context.drawImage(bitmap, 0, 0, width, height);
    return shrinkTexture({ width, height, data: context.getImageData(0, 0, width, height).data });
  } finally {
    bitmap.close();
  }
}
