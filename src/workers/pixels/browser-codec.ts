import { type ImageCodec, JPEG_QUALITY, PICTURE_SIZE } from "../../add-ons/image-codec.js";
import { openBitmap } from "./open-bitmap.js";

function penFor(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const pen = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!pen) throw new Error("the browser has no canvas to spare");
  return pen;
}

export const browserCodec: ImageCodec = {
  async decode(file) {
    const bitmap = await openBitmap(file);
    try {
      const shrink = Math.min(1, PICTURE_SIZE / Math.max(bitmap.width, bitmap.height));
      const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.max(1, Math.round(side * shrink)));
      const pen = penFor(width, height);
      pen.imageSmoothingQuality = "high";
      pen.drawImage(bitmap, 0, 0, width, height);
      return pen.getImageData(0, 0, width, height);
    } finally {
      bitmap.close();
    }
  },
  async encode({ width, height, data }, type) {
    const pen = penFor(width, height);
    pen.putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
    const format = { type: type === "png" ? "image/png" : "image/jpeg", quality: JPEG_QUALITY / 100 };
    return new Uint8Array(await (await pen.canvas.convertToBlob(format)).arrayBuffer());
  },
};
