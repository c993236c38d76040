// Looks along a model edge's normal for image edges that run the same way.
import { projected } from "../camera";
import { isInside, Level, toLevel } from "../image/pyramid";
import { greater, lesser, roundLanes, roundToInt, sumIntLanes, times } from "../lanes";
import { floatAt, recordAt } from "../memory";

@unmanaged
export class EdgeCandidate {
  /** Full-size pixels along the normal. */
  offset: f32;
  /** From 0 to 1, by contrast and direction. */
  clarity: f32;
  /** Its contrast over the strongest on the line. */
  prominence: f32;
  /** Its place in the profile. */
  sample: i32;
}

/** Level pixels searched each way, at most. */
const MAX_RANGE = 14;
export const OUT_OF_IMAGE = -1;
const MAX_SAMPLES = 2 * MAX_RANGE + 5;
/** Level pixels between the two parallel lines that are read and the normal itself. */
const SIDE_OFFSET: f32 = 0.9;
/** Share of the squared gradient that must lie along the normal: 0.7 is 33 degrees. */
const MIN_ALIGNMENT: f32 = 0.7;

/** Both are read and written four samples at a time. */
const profile = memory.data((MAX_SAMPLES + 4) * 16, 16);
const contrasts = memory.data((MAX_SAMPLES + 4) * 4, 16);
const candidates = memory.data(MAX_SAMPLES * offsetof<EdgeCandidate>(), 16);
/** Grey levels across two pixels below which an edge is noise. */
let minContrast: f32 = 3;

export function setMinContrast(greyLevels: f32): void {
  minContrast = greyLevels;
}

export function candidateAt(index: i32): EdgeCandidate {
  return recordAt<EdgeCandidate>(candidates, index);
}

/** Bilinear colour at 16.16 fixed-point coordinates, times 32: the left pixel's part, then the right one's. */
function sampleHalves(image: usize, rowBytes: i32, x: i32, y: i32): v128 {
  const address = image + <usize>((y >> 16) * rowBytes + ((x >> 16) << 2));
  const top = v128.load8x8_u(address);
  const rise = i16x8.sub(v128.load8x8_u(address + <usize>rowBytes), top);
  const pair = i16x8.add(i16x8.shl(top, 5), i16x8.mul(rise, i16x8.splat(<i16>((y >> 11) & 31))));
  // Flipping a fraction's bits takes it from 1.
  const shares = v128.xor(i16x8.splat(<i16>((x >> 1) & 32767)), i16x8(32767, 32767, 32767, 32767, 0, 0, 0, 0));
  return i16x8.q15mulr_sat_s(pair, shares);
}

function toFixed(value: f32): i32 {
  return roundToInt(value * 256) << 8;
}

/** Leaves each sample's colour on the one line and on the other, side by side. */
function readProfile(level: Level, startX: f32, startY: f32, samples: i32): void {
  const stepX = roundToInt(projected.normalU * 65536);
  const stepY = roundToInt(projected.normalV * 65536);
  const sideX = roundToInt(projected.normalV * (SIDE_OFFSET * 65536));
  const sideY = roundToInt(projected.normalU * (SIDE_OFFSET * -65536));
  const image = level.colour;
  const rowBytes = level.stride << 2;
  let x = toFixed(startX);
  // Rows are interpolated in 32nds of a pixel; half of one makes that round.
  let y = toFixed(startY) + 1024;
  for (let at = profile, end = profile + <usize>(samples << 4); at < end; at += 16, x += stepX, y += stepY) {
    const one = sampleHalves(image, rowBytes, x + sideX, y + sideY);
    const other = sampleHalves(image, rowBytes, x - sideX, y - sideY);
    const both = i16x8.add(v128.shuffle<i64>(one, other, 0, 2), v128.shuffle<i64>(one, other, 1, 3));
    v128.store(at, stressHue(both));
  }
}

/**
 * Where one thing ends the hue tends to change, while texture and shadows mostly change the brightness. So each
 * channel gains 1.5 times its difference from the next. The result is in grey levels times 8, without alpha.
 */
function stressHue(colours: v128): v128 {
  const hues = i16x8.sub(colours, v128.shuffle<i16>(colours, colours, 1, 2, 0, 3, 5, 6, 4, 7));
  const stressed = i16x8.add(i16x8.add(colours, hues), i16x8.shr_s(hues, 1));
  return v128.and(i16x8.shr_s(stressed, 2), i16x8(-1, -1, -1, 0, -1, -1, -1, 0));
}

function swapLines(colours: v128): v128 {
  return v128.shuffle<i64>(colours, colours, 1, 0);
}

/** The change along the normal at a sample and at the next, each summed over both lines. */
function changesAt(at: usize): v128 {
  const first = i16x8.sub(v128.load(at + 16), v128.load(at - 16));
  const second = i16x8.sub(v128.load(at + 32), v128.load(at));
  return i16x8.add(v128.shuffle<i64>(first, second, 0, 2), v128.shuffle<i64>(first, second, 1, 3));
}

/** Turns the summed squares of a difference of two-line sums into the channels' mean square, in grey levels². */
const TO_GREY_SQUARED: f32 = 1.0 / 768;

function measureContrasts(samples: i32): void {
  for (let index = 1; index < samples - 1; index += 4) {
    const at = profile + <usize>(index << 4);
    const first = changesAt(at);
    const second = changesAt(at + 32);
    const a = i32x4.dot_i16x8_s(first, first);
    const b = i32x4.dot_i16x8_s(second, second);
    const squares = i32x4.add(v128.shuffle<i32>(a, b, 0, 2, 4, 6), v128.shuffle<i32>(a, b, 1, 3, 5, 7));
    v128.store(contrasts + <usize>(index << 2), f32x4.sqrt(times(f32x4.convert_i32x4_s(squares), TO_GREY_SQUARED)));
  }
}

/** A bit for each place in the range where the contrast peaks. */
function findPeaks(range: i32): u32 {
  let peaks: u32 = 0;
  for (let place = 0; place <= 2 * range; place += 4) {
    const at = contrasts + <usize>((place + 2) << 2);
    const contrast = v128.load(at);
    const risen = f32x4.gt(contrast, f32x4.pmax(v128.load(at - 4), f32x4.splat(minContrast)));
    peaks |= i32x4.bitmask(v128.and(risen, f32x4.ge(contrast, v128.load(at + 4)))) << place;
  }
  return peaks & ((2 << (2 * range)) - 1);
}

/** The square of the change along the edge at a sample, on the scale of the contrasts. */
function squaredChangeAlong(index: i32): f32 {
  const at = profile + <usize>(index << 4);
  const smoothed = i16x8.add(v128.load(at), i16x8.shr_s(i16x8.add(v128.load(at - 16), v128.load(at + 16)), 1));
  const change = i16x8.sub(smoothed, swapLines(smoothed));
  return (sumIntLanes(i32x4.dot_i16x8_s(change, change)) * TO_GREY_SQUARED) / (SIDE_OFFSET * SIDE_OFFSET * 2);
}

/** Searches around the last projected edge. Returns the number of candidates, or `OUT_OF_IMAGE`. */
export function searchEdge(level: Level, range: i32): i32 {
  const x = toLevel(level, projected.u);
  const y = toLevel(level, projected.v);
  const half = <f32>(range + 2);
  if (!isInside(level, x, y, abs(projected.normalU) * half + 1, abs(projected.normalV) * half + 1)) return OUT_OF_IMAGE;
  const samples = 2 * range + 5;
  readProfile(level, x - half * projected.normalU, y - half * projected.normalV, samples);
  measureContrasts(samples);

  let count = 0;
  let strongest: f32 = 0;
  for (let peaks = findPeaks(range); peaks; peaks &= peaks - 1) {
    const index = <i32>ctz(peaks) + 2;
    const contrast = floatAt(contrasts, index);
    const before = floatAt(contrasts, index - 1);
    const after = floatAt(contrasts, index + 1);
    const alignment = (contrast * contrast) / (contrast * contrast + squaredChangeAlong(index));
    // Written in any case and counted only if aligned: a branch here would be mispredicted half the time.
    const candidate = candidateAt(count);
    const isAligned = <i32>(alignment > MIN_ALIGNMENT);
    const peak = <f32>index - half + (0.5 * (after - before)) / (2 * contrast - before - after);
    candidate.offset = peak / level.scale;
    const excess = contrast - minContrast;
    candidate.clarity = ((alignment - MIN_ALIGNMENT) * excess) / ((1 - MIN_ALIGNMENT) * (excess + minContrast));
    candidate.prominence = contrast;
    candidate.sample = index;
    strongest = greater(strongest, contrast * <f32>isAligned);
    count += isAligned;
  }
  for (let index = 0; index < count; index++) candidateAt(index).prominence /= strongest;
  return count;
}

/** A change of colour, with channels from −1 to 1, as four 16-bit lanes on the scale of a profile. */
export function stressHues(change: v128): i64 {
  const whole = roundLanes(times(change, 255 * 8));
  return i64x2.extract_lane(stressHue(i16x8.narrow_i32x4_s(whole, whole)), 0);
}

/** Cosines between an edge's change of colour and the expected one, at which it counts for nothing and in full. */
const UNLIKE: f32 = 0.3;
const ALIKE: f32 = 0.75;

/** Takes the clarity from those of the last search's candidates whose colour changes in another way than this. */
export function favourColourStep(count: i32, step: i64): void {
  const expected = i64x2.splat(step);
  const expectedSquared = sumIntLanes(i32x4.dot_i16x8_s(expected, expected));
  for (let index = 0; index < count; index++) {
    const candidate = candidateAt(index);
    const at = profile + <usize>(candidate.sample << 4);
    const change = i16x8.sub(v128.load(at + 16), v128.load(at - 16));
    const squared = sumIntLanes(i32x4.dot_i16x8_s(change, change));
    const cosine = sumIntLanes(i32x4.dot_i16x8_s(change, expected)) / sqrt<f32>(squared * expectedSquared + 1);
    candidate.clarity *= greater(0, lesser(1, (cosine - UNLIKE) / (ALIKE - UNLIKE)));
  }
}
