import type { Frame } from "../tracking/types.js";

/** Reads the pixels of bitmaps through one reused canvas. */
export class BitmapReader {
  private readonly canvas = new OffscreenCanvas(1, 1);
  private readonly context = this.canvas.getContext("2d", { willReadFrequently: true });

  read(image: ImageBitmap): Frame {
    const { canvas, context } = this;
    if (!context) throw new Error("This browser cannot read images in a worker.");
    if (canvas.width !== image.width || canvas.height !== image.height) {
      canvas.width = image.width;
      canvas.height = image.height;
      context.globalCompositeOperation = "copy";
    }
    context.drawImage(image, 0, 0);
    return context.getImageData(0, 0, image.width, image.height);
  }
}
