import type { Frame } from "../tracking/types.js";
import { ReusedCanvas } from "./reused-canvas.js";

/** Reads the pixels of bitmaps. */
export class BitmapReader {
  private readonly canvas = new ReusedCanvas({ willReadFrequently: true });

  /** An image whose longer side is over `maxSize` is shrunk first, by the GPU where it can, so few pixels are read. */
  async read(image: ImageBitmap, maxSize: number): Promise<Frame> {
    const shrink = Math.min(1, maxSize / Math.max(image.width, image.height));
    const [width, height] = [image.width, image.height].map((side) => Math.max(1, Math.round(side * shrink)));
    const resizing = { resizeWidth: width, resizeHeight: height, resizeQuality: "medium" } as const;
    const small = shrink < 1 ? await createImageBitmap(image, resizing) : undefined;
    const pen = this.canvas.sized(width, height);
    pen.globalCompositeOperation = "copy";
    pen.drawImage(small ?? image, 0, 0, width, height);
    small?.close();
    return pen.getImageData(0, 0, width, height);
  }
}
