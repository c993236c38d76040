import type { Frame } from "../tracking/types.js";
import { ReusedCanvas } from "./reused-canvas.js";

function swapRedAndBlue(pixels: Int32Array): void {
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at];
    pixels[at] = (pixel & 0xff00ff00) | ((pixel & 0xff) << 16) | ((pixel >> 16) & 0xff);
  }
}

/** A photo's bitmap keeps its EXIF orientation aside, and only drawing applies it. */
function isStoredTurned({ rotation, flip }: VideoFrame & { rotation?: number; flip?: boolean }): boolean {
  return Boolean(rotation || flip);
}

/** Reads the pixels of bitmaps. A frame is valid until the next is read. */
export class BitmapReader {
  private readonly canvas = new ReusedCanvas({ willReadFrequently: true });
  private copies = true;
  private data = new Uint8ClampedArray(0);

  /** An image whose longer side is over `maxSize` is shrunk first, by the GPU where it can, so few pixels are read. */
  async read(image: ImageBitmap, maxSize: number): Promise<Frame> {
    const shrink = Math.min(1, maxSize / Math.max(image.width, image.height));
    const [width, height] = [image.width, image.height].map((side) => Math.max(1, Math.round(side * shrink)));
    // Down to half the size, plain interpolation leaves no pixel out.
    const resizing = {
      resizeWidth: width,
      resizeHeight: height,
      resizeQuality: shrink < 0.5 ? "medium" : "low",
    } as const;
    const small = shrink < 1 ? await createImageBitmap(image, resizing) : undefined;
    try {
      return (this.copies && (await this.copy(small ?? image))) || this.draw(small ?? image, width, height);
    } finally {
      small?.close();
    }
  }

  /** Unlike a canvas, this needs no new buffer for each image. */
  private async copy(image: ImageBitmap): Promise<Frame | undefined> {
    const { width, height } = image;
    if (this.data.length !== 4 * width * height) this.data = new Uint8ClampedArray(4 * width * height);
    let frame: VideoFrame | undefined;
    try {
      frame = new VideoFrame(image, { timestamp: 0 });
      const order = frame.format?.slice(0, 3);
      if ((order !== "RGB" && order !== "BGR") || isStoredTurned(frame)) return undefined;
      // Asked to convert the format, Chromium would wait for all that the GPU has yet to draw.
      await frame.copyTo(this.data);
      if (order === "BGR") swapRedAndBlue(new Int32Array(this.data.buffer));
      return { width, height, data: this.data };
    } catch {
      this.copies = false;
      return undefined;
    } finally {
      frame?.close();
    }
  }

  private draw(image: ImageBitmap, width: number, height: number): Frame {
    const pen = this.canvas.sized(width, height);
    pen.globalCompositeOperation = "copy";
    pen.drawImage(image, 0, 0, width, height);
    return pen.getImageData(0, 0, width, height);
  }
}
