import type { Vector3 } from "../../geometry/vector.js";
import type { Frame } from "../types.js";

/** Pixels that are looked at. A prime, so that they do not line up in columns. */
const PROBES = 1009;
/** One pixel in this many is brighter than what is taken for white, which is then brought to this brightness. */
const ABOVE_WHITE = 25;
const WHITE = 215;
const MAX_GAIN = 2.5;
/** The brightest things need not be white, so a channel is corrected by no more than this ratio. */
const MAX_TINT = 1.15;
/** A difference of two channels that a monochrome camera does not give. */
const TINT = 3;

const histograms = new Uint16Array(3 * 256);

/** What each channel is multiplied by to give a usual exposure and white. Undefined for a frame without colour. */
export function frameGains({ data }: Frame): Vector3 | undefined {
  histograms.fill(0);
  let hasColour = false;
  for (let probe = 0; probe < PROBES; probe++) {
    const at = 4 * Math.floor((probe * data.length) / 4 / PROBES);
    for (let channel = 0; channel < 3; channel++) histograms[256 * channel + data[at + channel]]++;
    hasColour ||= Math.abs(data[at] - data[at + 1]) > TINT || Math.abs(data[at + 2] - data[at + 1]) > TINT;
  }
  if (!hasColour) return undefined;
  const white = [0, 1, 2].map((channel) => {
    let level = 256;
    for (let left = PROBES / ABOVE_WHITE; left > 0 && level > 1; ) left -= histograms[256 * channel + --level];
    return level;
  });
  const mean = (white[0] + white[1] + white[2]) / 3;
  const [red, green, blue] = white.map(
    (level) => Math.min(MAX_GAIN, WHITE / mean) * Math.min(MAX_TINT, Math.max(1 / MAX_TINT, mean / level)),
  );
  return [red, green, blue];
}
