// Looks along a model edge's normal for image edges that run the same way.
import { projected } from "./camera";
import { dot, greater, plusProduct, roundToInt, times } from "./lanes";
import { floatAt, recordAt, setFloatAt } from "./memory";
import { isInside, Level, toLevel } from "./pyramid";

@unmanaged
export class EdgeCandidate {
  /** Full-size pixels along the normal. */
  offset: f32;
  /** From 0 to 1, by contrast and direction. */
  clarity: f32;
  /** Its contrast over the strongest on the line. */
  prominence: f32;
}

/** Level pixels searched each way, at most. */
export const MAX_RANGE = 15;
export const OUT_OF_IMAGE = -1;
const MAX_SAMPLES = 2 * MAX_RANGE + 5;
/** Level pixels between the two parallel lines that are read and the normal itself. */
const SIDE_OFFSET: f32 = 0.9;
/** Share of the squared gradient that must lie along the normal: 0.7 is 33 degrees. */
const MIN_ALIGNMENT: f32 = 0.7;

const sums = memory.data(MAX_SAMPLES * 16, 16);
const differences = memory.data(MAX_SAMPLES * 16, 16);
const contrasts = memory.data(MAX_SAMPLES * 4, 16);
const candidates = memory.data(MAX_SAMPLES * offsetof<EdgeCandidate>(), 16);
/** Grey levels across two pixels below which an edge is noise. */
let minContrast: f32 = 3;

export function setMinContrast(greyLevels: f32): void {
  minContrast = greyLevels;
}

export function candidateAt(index: i32): EdgeCandidate {
  return recordAt<EdgeCandidate>(candidates, index);
}

/** Bilinear colour at 16.16 fixed-point coordinates, times 2¹⁴, one channel an integer lane. */
function sampleColour(image: usize, rowBytes: i32, x: i32, y: i32): v128 {
  const address = image + <usize>((y >> 16) * rowBytes + ((x >> 16) << 2));
  const top = v128.load8x8_u(address);
  const rise = i16x8.sub(v128.load8x8_u(address + <usize>rowBytes), top);
  const pair = i16x8.add(i16x8.shl(top, 7), i16x8.mul(rise, i16x8.splat(<i16>((y >> 9) & 127))));
  const right = (x >> 9) & 127;
  return i32x4.dot_i16x8_s(
    v128.shuffle<i16>(pair, pair, 0, 4, 1, 5, 2, 6, 3, 7),
    i32x4.splat((right << 16) | (128 - right)),
  );
}

/** Where one thing ends the hue tends to change, while texture and shadows mostly change the brightness. */
const HUE_STRESS: f32 = 1.5;

function stressHue(colour: v128): v128 {
  const hue = i32x4.sub(colour, v128.shuffle<i32>(colour, colour, 1, 2, 0, 3));
  return plusProduct(f32x4.convert_i32x4_s(colour), f32x4.convert_i32x4_s(hue), f32x4.splat(HUE_STRESS));
}

function toFixed(value: f32): i32 {
  return roundToInt(value * 256) << 8;
}

function readProfile(level: Level, startX: f32, startY: f32, samples: i32): void {
  const stepX = roundToInt(projected.normalU * 65536);
  const stepY = roundToInt(projected.normalV * 65536);
  const sideX = roundToInt(projected.normalV * (SIDE_OFFSET * 65536));
  const sideY = roundToInt(projected.normalU * (SIDE_OFFSET * -65536));
  // Scaled so that a vector's length is the root mean square of the colour channels, in grey levels.
  const unit: f32 = 1 / (2 * 16384 * sqrt<f32>(3));
  const toGreyLevels = f32x4(unit, unit, unit, 0);
  const image = level.colour;
  const rowBytes = level.stride << 2;
  let x = toFixed(startX);
  let y = toFixed(startY);
  for (let offset: usize = 0, end = <usize>(samples << 4); offset < end; offset += 16, x += stepX, y += stepY) {
    const one = sampleColour(image, rowBytes, x + sideX, y + sideY);
    const other = sampleColour(image, rowBytes, x - sideX, y - sideY);
    v128.store(sums + offset, f32x4.mul(stressHue(i32x4.add(one, other)), toGreyLevels));
    v128.store(differences + offset, f32x4.mul(stressHue(i32x4.sub(one, other)), toGreyLevels));
  }
}

/** Searches around the last projected edge. Returns the number of candidates, or `OUT_OF_IMAGE`. */
export function searchEdge(level: Level, range: i32): i32 {
  const x = toLevel(level, projected.u);
  const y = toLevel(level, projected.v);
  const half = <f32>(range + 2);
  if (!isInside(level, x, y, abs(projected.normalU) * half + 1, abs(projected.normalV) * half + 1)) return OUT_OF_IMAGE;
  const samples = 2 * range + 5;
  readProfile(level, x - half * projected.normalU, y - half * projected.normalV, samples);
  for (let index = 1; index < samples - 1; index++) {
    const address = sums + <usize>(index << 4);
    const across = f32x4.sub(v128.load(address + 16), v128.load(address - 16));
    setFloatAt(contrasts, index, sqrt<f32>(dot(across, across)));
  }

  let count = 0;
  let strongest: f32 = 0;
  for (let index = 2; index < samples - 2; index++) {
    const contrast = floatAt(contrasts, index);
    const before = floatAt(contrasts, index - 1);
    const after = floatAt(contrasts, index + 1);
    if (!(<i32>(contrast > before) & <i32>(contrast >= after) & <i32>(contrast > minContrast))) continue;
    const address = differences + <usize>(index << 4);
    const flanks = times(f32x4.add(v128.load(address - 16), v128.load(address + 16)), 0.5);
    const along = times(f32x4.add(v128.load(address), flanks), 1 / SIDE_OFFSET);
    const alignment = (contrast * contrast) / (contrast * contrast + dot(along, along));
    if (alignment <= MIN_ALIGNMENT) continue;
    const candidate = candidateAt(count++);
    const peak = <f32>index - half + (0.5 * (after - before)) / (2 * contrast - before - after);
    candidate.offset = peak / level.scale;
    const excess = contrast - minContrast;
    candidate.clarity = (((alignment - MIN_ALIGNMENT) / (1 - MIN_ALIGNMENT)) * excess) / (excess + minContrast);
    candidate.prominence = contrast;
    strongest = greater(strongest, contrast);
  }
  for (let index = 0; index < count; index++) candidateAt(index).prominence /= strongest;
  return count;
}
