import type { MeshTexture } from "../geometry/mesh-colours.js";
import { declaredImageSize } from "../models/colours/image-header.js";
import { checkImageSize, shrinkTexture } from "../models/colours/texture-size.js";

/** Larger images are first reduced by the browser, as the canvases of phones hold no more. */
const MAX_CANVAS_SIDE = 4096;
const JPEG_START = 0xff;

/**
 * A canvas forgets the colours of transparent pixels, which an opaque material shows. A video frame keeps them, in
 * browsers that have these and store them as plain bytes.
 */
async function copyPixels(bitmap: ImageBitmap): Promise<MeshTexture | undefined> {
  const { width, height } = bitmap;
  if (typeof VideoFrame === "undefined" || Math.max(width, height) > MAX_CANVAS_SIDE) return undefined;
  const frame = new VideoFrame(bitmap, { timestamp: 0 });
  try {
    if (!/^(RGB|BGR)[AX]$/.test(frame.format ?? "")) return undefined;
    const data = new Uint8Array(4 * width * height);
    await frame.copyTo(data, { layout: [{ offset: 0, stride: 4 * width }] });
    const isBlueFirst = frame.format?.startsWith("B");
    for (let at = 0; isBlueFirst && at < data.length; at += 4) {
      const blue = data[at];
      data[at] = data[at + 2];
      data[at + 2] = blue;
    }
    return { width, height, data };
  } finally {
    frame.close();
  }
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
  checkImageSize(...declaredImageSize(bytes));
  const options: ImageBitmapOptions = { colorSpaceConversion: "none", premultiplyAlpha: "none" };
  const bitmap = await createImageBitmap(new Blob([bytes as BlobPart]), options).catch((): never => {
    throw new Error("is not a readable image: it is damaged, or this browser does not know its format");
  });
  try {
    checkImageSize(bitmap.width, bitmap.height);
    // JPEG has no transparency, and only drawing applies its orientation tag.
    const copied = bytes[0] === JPEG_START ? undefined : await copyPixels(bitmap).catch(() => undefined);
    return shrinkTexture(copied ?? drawPixels(bitmap));
  } finally {
    bitmap.close();
  }
}
