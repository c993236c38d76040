import { frameError, tellsRotation } from "../input/bitmaps.js";
import { ReusedCanvas } from "../input/reused-canvas.js";
import { CARD_SIZE, givesTestCard } from "../input/test-card.js";
import type { Frame } from "../tracking/types.js";
import { copyPixels } from "./frame-copy.js";

interface Way {
  /** Through a video frame. Unlike a canvas, that needs no new buffer for each image. */
  readonly copies: boolean;
  /** By `createImageBitmap`, so by the GPU where there is one. */
  readonly shrinksFirst: boolean;
}

/** The best first. WebKit's copy gives zeros or crashes, so where frames tell no rotation it is the last resort. */
function waysToTry(): Way[] {
  const order = tellsRotation() ? [true, false] : [false, true];
  return order.flatMap((copies) => [true, false].map((shrinksFirst) => ({ copies, shrinksFirst })));
}

/** Reads the pixels of bitmaps, in a way that has proved right. A frame is valid until the next is read. */
export class BitmapReader {
  private readonly canvas = new ReusedCanvas({ willReadFrequently: true });
  private way: Way = { copies: false, shrinksFirst: false };
  private data = new Uint8ClampedArray(0);

  /** @param cards Test cards that have come the way that images will, since that decides how they are stored. */
  async chooseWay(cards: readonly ImageBitmap[]): Promise<void> {
    for (this.way of waysToTry()) if (await this.readsRightly(cards)) return;
    throw frameError(
      "This browser gives a page false pixels when it reads an image, so nothing can be tracked. " +
        "A setting or an extension against fingerprinting does that: allow this site to read canvas data.",
    );
  }

  async readsRightly(cards: readonly ImageBitmap[]): Promise<boolean> {
    for (const card of cards) {
      for (const share of [1, 1 / 2, 1 / 4]) {
        if (!(await givesTestCard(() => this.read(card, share * CARD_SIZE.width)))) return false;
      }
    }
    return true;
  }

  /** An image whose longer side is over `maxSize` is shrunk first, so few pixels are read. */
  async read(image: ImageBitmap, maxSize: number): Promise<Frame> {
    const shrink = Math.min(1, maxSize / Math.max(image.width, image.height));
    const [width, height] = [image.width, image.height].map((side) => Math.max(1, Math.round(side * shrink)));
    // Down to half the size, plain interpolation leaves no pixel out.
    const resizeQuality = shrink < 0.5 ? "medium" : "low";
    const resizing = { resizeWidth: width, resizeHeight: height, resizeQuality } as const;
    const small = shrink < 1 && this.way.shrinksFirst ? await createImageBitmap(image, resizing) : image;
    try {
      const copied = this.way.copies && small.width === width && (await this.copy(small));
      return copied || this.draw(small, width, height, resizeQuality);
    } finally {
      if (small !== image) small.close();
    }
  }

  private async copy(image: ImageBitmap): Promise<Frame | false> {
    const { width, height } = image;
    if (this.data.length !== 4 * width * height) this.data = new Uint8ClampedArray(4 * width * height);
    return (await copyPixels(image, this.data).catch(() => false)) && { width, height, data: this.data };
  }

  private draw(image: ImageBitmap, width: number, height: number, quality: ImageSmoothingQuality): Frame {
    const pen = this.canvas.sized(width, height);
    pen.globalCompositeOperation = "copy";
    pen.imageSmoothingQuality = quality;
    pen.drawImage(image, 0, 0, width, height);
    return pen.getImageData(0, 0, width, height);
  }
}
