import { frameError, tellsRotation } from "../../input/bitmaps.js";
import { ReusedCanvas } from "../../input/reused-canvas.js";
import { CARD_SIZE, givesTestCard } from "../../input/test-card.js";
import { AVERAGING_RATIO } from "../../tracking/image/shrink.js";
import type { Frame } from "../../tracking/types.js";
import { copyPixels } from "./frame-copy.js";
import { Race } from "./race.js";

interface Way {
  /** Through a video frame. Unlike a canvas, that needs no new buffer for each image. */
  readonly copies: boolean;
  /** By `createImageBitmap`, so by the GPU where there is one. */
  readonly shrinksFirst: boolean;
}

export interface ReadFrame extends Frame {
  readonly isBgr?: boolean;
}

/** A whole copy leaves the engine some pixels to shrink, and the search more to copy, so it must be this much quicker. */
const WHOLE_COPY_LEAD = 0.6;

/** The best first. WebKit's copy gives zeros or crashes, so where frames tell no rotation it is the last resort. */
function waysToTry(): Way[] {
  const order = tellsRotation() ? [true, false] : [false, true];
  return order.flatMap((copies) => [true, false].map((shrinksFirst) => ({ copies, shrinksFirst })));
}

/** Reads the pixels of bitmaps, in a way that has proved right. A frame is valid until the next is read. */
export class BitmapReader {
  private readonly canvas = new ReusedCanvas({ willReadFrequently: true });
  private way: Way = { copies: false, shrinksFirst: false };
  private buffer = new ArrayBuffer(0);
  private race: { readonly pixels: number; readonly ways: Race } | undefined;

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
        if (!(await givesTestCard(() => this.readSmall(card, share * CARD_SIZE.width)))) return false;
      }
    }
    return true;
  }

  /**
   * A GPU shrinks a large image for nothing. Without one it is quicker to copy all of it, as the engine shrinks only
   * what it looks at. So the frame has `maxSize` pixels along its longer side, or as many as the image.
   */
  read(image: ImageBitmap, maxSize: number): Promise<ReadFrame> {
    const { width, height } = image;
    const small = (): Promise<ReadFrame> => this.readSmall(image, maxSize);
    if (!this.way.copies || Math.max(width, height) < AVERAGING_RATIO * maxSize) return small();
    if (this.race?.pixels !== width * height) this.race = { pixels: width * height, ways: new Race(WHOLE_COPY_LEAD) };
    return this.race.ways.run(small, async () => (await this.copy(image)) || small());
  }

  async readSmall(image: ImageBitmap, maxSize: number): Promise<ReadFrame> {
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

  private async copy(image: ImageBitmap): Promise<ReadFrame | undefined> {
    const { width, height } = image;
    const bytes = 4 * width * height;
    if (this.buffer.byteLength < bytes) this.buffer = new ArrayBuffer(bytes);
    const data = new Uint8ClampedArray(this.buffer, 0, bytes);
    const order = await copyPixels(image, data).catch(() => undefined);
    return order && { width, height, data, isBgr: order === "BGR" };
  }

  private draw(image: ImageBitmap, width: number, height: number, quality: ImageSmoothingQuality): Frame {
    const pen = this.canvas.sized(width, height);
    pen.globalCompositeOperation = "copy";
    pen.imageSmoothingQuality = quality;
    pen.drawImage(image, 0, 0, width, height);
    return pen.getImageData(0, 0, width, height);
  }
}
