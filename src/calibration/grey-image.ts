import type { Frame } from "../tracking/types.js";
import type { ImageSize } from "./types.js";

/** Steps of a `GreyImage` in one step of an 8-bit image, so that averaging loses nothing. */
export const GREY_LEVEL = 64;

export interface GreyImage extends ImageSize {
  readonly data: Uint16Array;
}

/** Red and blue weigh the same, so their order does not matter. */
export function toGrey({ width, height, data: rgba }: Frame): GreyImage {
  const data = new Uint16Array(width * height);
  for (let i = 0; i < data.length; i++) {
    data[i] = (rgba[4 * i] + 2 * rgba[4 * i + 1] + rgba[4 * i + 2]) * (GREY_LEVEL / 4);
  }
  return { width, height, data };
}

export function halve({ width: fullWidth, height: fullHeight, data: full }: GreyImage): GreyImage {
  const width = fullWidth >> 1;
  const height = fullHeight >> 1;
  const data = new Uint16Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = 2 * y * fullWidth; x < width; x++, at += 2) {
      data[y * width + x] = (full[at] + full[at + 1] + full[at + fullWidth] + full[at + fullWidth + 1]) >> 2;
    }
  }
  return { width, height, data };
}

function smoothAlong(source: Uint16Array, step: number): Uint16Array {
  const result = source.slice();
  for (let i = 2 * step; i < source.length - 2 * step; i++) {
    const near = source[i - step] + source[i + step];
    result[i] = (6 * source[i] + 4 * near + source[i - 2 * step] + source[i + 2 * step]) >> 4;
  }
  return result;
}

/** A binomial blur with a deviation of one pixel. The two outermost pixels of each side are not to be trusted. */
export function smooth({ width, height, data }: GreyImage): GreyImage {
  return { width, height, data: smoothAlong(smoothAlong(data, 1), width) };
}

/** Bilinear. Outside the image, its border goes on. */
export function sample({ width, height, data }: GreyImage, atX: number, atY: number): number {
  const x = Math.max(0, Math.min(width - 1.001, atX));
  const y = Math.max(0, Math.min(height - 1.001, atY));
  const left = x | 0;
  const top = y | 0;
  const at = top * width + left;
  const upper = data[at] + (x - left) * (data[at + 1] - data[at]);
  const lower = data[at + width] + (x - left) * (data[at + width + 1] - data[at + width]);
  return upper + (y - top) * (lower - upper);
}
