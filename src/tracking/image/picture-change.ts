import type { Frame } from "../types.js";

/** The smallest object that can be found covers about four cells. Each is read in so many places each way. */
const COLUMNS = 32;
const ROWS = 24;
const SAMPLES = 3;
/** Grey levels: a cell has changed by this much, or by so many times what noise does to all cells. */
const LEAST_CHANGE = 9;
const OVER_NOISE = 6;
/** No noise changes the average cell by more. */
const MOST_NOISE = 5;
const CHANGED_VALUES = 3;

/** The sums of red, green and blue in a coarse grid. */
export type Thumbnail = Uint16Array;

export function thumbnailOf({ width, height, data }: Frame): Thumbnail {
  const sums = new Uint16Array(3 * COLUMNS * ROWS);
  const step = width / (COLUMNS * SAMPLES);
  for (let row = 0; row < ROWS * SAMPLES; row++) {
    const first = Math.floor(((row + 0.5) * height) / (ROWS * SAMPLES)) * width;
    let cell = 3 * COLUMNS * Math.floor(row / SAMPLES);
    for (let column = 0; column < COLUMNS * SAMPLES; cell += 3) {
      for (const end = column + SAMPLES; column < end; column++) {
        const at = 4 * (first + Math.floor((column + 0.5) * step));
        sums[cell] += data[at];
        sums[cell + 1] += data[at + 1];
        sums[cell + 2] += data[at + 2];
      }
    }
  }
  return sums;
}

/** Whether anything differs but noise, and a flicker of the whole picture. */
export function hasChanged(before: Thumbnail, now: Thumbnail): boolean {
  let shift = 0;
  for (let at = 0; at < now.length; at++) shift += (now[at] - before[at]) / now.length;
  let noise = 0;
  for (let at = 0; at < now.length; at++) noise += Math.abs(now[at] - before[at] - shift) / now.length;
  const limit = Math.max(LEAST_CHANGE * SAMPLES ** 2, OVER_NOISE * noise);
  let changed = 0;
  for (let at = 0; at < now.length; at++) if (Math.abs(now[at] - before[at] - shift) > limit) changed++;
  return noise > MOST_NOISE * SAMPLES ** 2 || changed >= CHANGED_VALUES;
}
