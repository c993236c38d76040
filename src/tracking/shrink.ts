import type { Box } from "../geometry/box.js";
import type { Frame } from "./types.js";

/** From this ratio of sizes on, averaging four whole pixels is as exact as interpolating, and much quicker. */
const AVERAGING_RATIO = 1.99;

export function canShrinkByAveraging({ data }: Frame, ratio: number): boolean {
  return ratio > AVERAGING_RATIO && data.byteOffset % 4 === 0;
}

/** One of two frame coordinates, a quarter of an output pixel either side of its centre. */
function tapAt(index: number, side: -1 | 1, ratio: number): number {
  return Math.floor((index + 0.5 + side * 0.25) * ratio);
}

/** Of each byte, without a carry into the next. */
function average(a: number, b: number): number {
  return ((a & b) + (((a ^ b) & 0xfefefefe) >>> 1)) | 0;
}

/**
 * Fills a box of a smaller image. This reads the frame where it lies, because copying a large frame into the kernels'
 * memory would cost more than SIMD could save.
 */
export function shrinkByAveraging(
  frame: Frame,
  [ratioX, ratioY]: readonly [number, number],
  box: Box,
  target: Int32Array,
  stride: number,
): void {
  const pixels = new Int32Array(frame.data.buffer, frame.data.byteOffset, frame.width * frame.height);
  const count = box.right - box.left;
  const taps = new Int32Array(2 * count);
  for (let tap = 0; tap < taps.length; tap++) taps[tap] = tapAt(box.left + (tap >> 1), tap & 1 ? 1 : -1, ratioX);
  for (let row = box.top; row < box.bottom; row++) {
    const upper = tapAt(row, -1, ratioY) * frame.width;
    const lower = tapAt(row, 1, ratioY) * frame.width;
    for (let tap = 0, at = row * stride + box.left; tap < taps.length; tap += 2, at++) {
      const left = taps[tap];
      const right = taps[tap + 1];
      target[at] = average(
        average(pixels[upper + left], pixels[upper + right]),
        average(pixels[lower + left], pixels[lower + right]),
      );
    }
  }
}
