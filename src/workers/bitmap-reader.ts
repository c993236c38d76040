import type { Frame } from "../tracking/types.js";
import { ReusedCanvas } from "./reused-canvas.js";

const RGBA: VideoFrameCopyToOptions = { format: "RGBA" };

/** A browser that cannot convert a `VideoFrame` ignores the format asked for, which shows in the size that it wants. */
function canCopyAsRgba(): boolean {
  try {
    const probe = new VideoFrame(new Uint8Array(6), { format: "I420", codedWidth: 2, codedHeight: 2, timestamp: 0 });
    const bytes = probe.allocationSize(RGBA);
    probe.close();
    return bytes === 16;
  } catch {
    return false;
  }
}

/** Reads the pixels of bitmaps. A frame is valid until the next is read. */
export class BitmapReader {
  private readonly canvas = new ReusedCanvas({ willReadFrequently: true });
  private copies = canCopyAsRgba();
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
      await frame.copyTo(this.data, RGBA);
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
