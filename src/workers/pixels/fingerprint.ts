import type { Frame } from "../../tracking/types.js";

/** In pixels. A prime, so that the samples fall in every column. */
const SAMPLE_STEP = 61;
/** Of 255: above the noise of a covered lens, below anything that can be tracked. */
const BLACK_LEVEL = 12;

/** A number that differs between any two images of a working camera, if only by their noise. 0 for a black one. */
export function fingerprintOf({ data }: Frame): number {
  let hash = 0;
  let brightest = 0;
  for (let at = 0; at < data.length; at += 4 * SAMPLE_STEP) {
    hash = (Math.imul(hash, 31) + data[at] + data[at + 1] + data[at + 2]) | 0;
    brightest = Math.max(brightest, data[at], data[at + 1], data[at + 2]);
  }
  return brightest > BLACK_LEVEL ? hash || 1 : 0;
}
