// Thin image edges, sorted into eight directions and pooled into cells of 2×2 pixels.
import { plusProduct, roundLanes, sumIntLanes } from "../lanes";
import { intAt } from "../memory";
import { Level, levelAt } from "./pyramid";
import { clearRidges, Ridges, ridgeAddress, ridgesOf } from "./ridges";

export const ORIENTATIONS = 8;

/** The squared gradient's doubled-angle form (Di Zenzo, 1986), summed over the colour channels. */
function tensorSum(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = i32x4.dot_i16x8_s(a, b);
  const second = i32x4.dot_i16x8_s(c, d);
  return f32x4.convert_i32x4_s(
    i32x4.add(v128.shuffle<i32>(first, second, 0, 2, 4, 6), v128.shuffle<i32>(first, second, 1, 3, 5, 7)),
  );
}

/** Brightness, then the two colour differences, in quarters of a grey level. */
const BRIGHTNESS_GAIN = 1;
/** Texture and shadows are mostly changes of brightness; where one thing ends, the hue tends to change too. */
const HUE_GAIN = 10;

/** Writes four 16-bit lanes a pixel, in opponent colours, each the mean of its four neighbours. */
export function toOpponentColours(level: Level, target: usize): void {
  const b = <i16>BRIGHTNESS_GAIN;
  const h = <i16>HUE_GAIN;
  const fromOwn = i16x8(h, 2 * b, h, 0, h, 2 * b, h, 0);
  const fromFirst = i16x8(-h, b, -h, 0, -h, b, -h, 0);
  const fromSecond = i16x8(0, b, 0, 0, 0, b, 0, 0);
  const rowBytes = <usize>(level.stride << 2);
  for (let y = 0; y < level.height; y++) {
    const above = y > 0 ? rowBytes : 0;
    for (let x = 0; x < level.width; x += 2) {
      const offset = <usize>y * rowBytes + <usize>(x << 2);
      const at = level.colour + offset;
      const sides = i8x16.avgr_u(v128.load64_zero(at - 4), v128.load64_zero(at + 4));
      const ends = i8x16.avgr_u(v128.load64_zero(at - above), v128.load64_zero(at + rowBytes));
      const own = i16x8.extend_low_i8x16_u(i8x16.avgr_u(sides, ends));
      const first = v128.shuffle<i16>(own, own, 1, 0, 1, 3, 5, 4, 5, 7);
      const second = v128.shuffle<i16>(own, own, 2, 2, 2, 2, 6, 6, 6, 6);
      const mixed = i16x8.add(i16x8.mul(first, fromFirst), i16x8.mul(second, fromSecond));
      v128.store(target + (offset << 1), i16x8.add(i16x8.mul(own, fromOwn), mixed));
    }
  }
}

/** Two pixels' difference across `step` bytes, smoothed 1-2-1 along `side` bytes. */
function sobel(address: usize, step: usize, side: usize): v128 {
  const middle = i16x8.sub(v128.load(address + step), v128.load(address - step));
  const before = i16x8.sub(v128.load(address - side + step), v128.load(address - side - step));
  const after = i16x8.sub(v128.load(address + side + step), v128.load(address + side - step));
  return i16x8.add(i16x8.add(before, after), i16x8.shl(middle, 1));
}

/**
 * Sixteenths of a half turn from the x axis to a direction given by its doubled angle's cosine and sine, times any
 * factor. A diamond angle is within two degrees of the true one.
 */
export function sixteenths(cosine: v128, sine: v128): v128 {
  const sum = f32x4.add(f32x4.add(f32x4.abs(cosine), f32x4.abs(sine)), f32x4.splat(1e-6));
  const turn = plusProduct(f32x4.splat(4), f32x4.div(cosine, sum), f32x4.splat(-4));
  const signed = v128.xor(turn, v128.and(sine, i32x4.splat(0x80000000)));
  return v128.and(roundLanes(signed), i32x4.splat(15));
}

/** Writes a 32-bit word a pixel: contrast in sixteenths of a grey level, above four bits of direction. */
export function measureGradients(level: Level, colours: usize, target: usize): void {
  const rowBytes = <usize>(level.stride << 3);
  for (let y = 1; y < level.height - 1; y++) {
    for (let x = 1; x < level.width - 1; x += 4) {
      const offset = <usize>y * rowBytes + <usize>(x << 3);
      const address = colours + offset;
      const x0 = sobel(address, 8, rowBytes);
      const x1 = sobel(address + 16, 8, rowBytes);
      const y0 = sobel(address, rowBytes, 8);
      const y1 = sobel(address + 16, rowBytes, 8);
      const cosine = f32x4.sub(tensorSum(x0, x0, x1, x1), tensorSum(y0, y0, y1, y1));
      const halfSine = tensorSum(x0, y0, x1, y1);
      const sine = f32x4.add(halfSine, halfSine);
      const contrast = f32x4.sqrt(f32x4.sqrt(plusProduct(f32x4.mul(cosine, cosine), sine, sine)));
      const word = v128.or(i32x4.shl(roundLanes(contrast), 4), sixteenths(cosine, sine));
      v128.store(target + (offset >> 1), word);
    }
  }
}

/** Grey levels of contrast below which nothing counts. */
const NOISE: f32 = 2;
/** An edge gets half the full response at this floor plus this many times the mean contrast around it. */
const HALF_RESPONSE: f32 = 5;
/** Both are this share as high where faint edges matter. */
const FAINT: f32 = 0.5;
const SURROUND_WEIGHT: f32 = 1.5;
/** Pixels a side of the blocks that share one mean, and the reach of that mean past the block. */
const BLOCK = 16;
const SURROUND = 20;

function meanContrast(level: Level, gradients: usize, left: i32, top: i32): f32 {
  const right = min(level.width - 4, left + BLOCK + SURROUND);
  let sums = i32x4.splat(0);
  let count = 0;
  for (let y = max(1, top - SURROUND); y < min(level.height - 1, top + BLOCK + SURROUND); y += 3) {
    for (let x = max(1, left - SURROUND); x < right; x += 4, count += 4) {
      sums = i32x4.add(sums, v128.load(gradients + <usize>((y * level.stride + x) << 2)));
    }
  }
  return sumIntLanes(sums) / 256 / <f32>max<i32>(count, 1);
}

/** How much of an edge an orientation takes, by sixteenths of a half turn between them; in 256ths. */
const SPREAD = memory.data<u8>([0, 0, 0, 0, 0, 30, 140, 240, 255, 240, 140, 30, 0, 0, 0, 0]);

/**
 * Writes the level's ridges, and eight bytes a cell: the strongest edge in each orientation.
 * @param cells May be 0.
 * @param isKeen Cells are 4×4 pixels in place of 2×2, and fainter edges count. The ridges are then left alone.
 */
export function poolEdges(levelIndex: i32, gradients: usize, cells: usize, cellStride: i32, isKeen: bool): void {
  const level = levelAt(levelIndex);
  const ridges = ridgesOf(levelIndex);
  if (!isKeen) clearRidges(ridges, level);
  for (let top = 2; top < level.height - 2; top += BLOCK) {
    for (let left = 2; left < level.width - 2; left += BLOCK)
      poolBlock(level, ridges, gradients, cells, cellStride, isKeen, left, top);
  }
  ridges.isBuilt = ridges.isBuilt || !isKeen;
}

/** The greater of the gradients on both sides of four pixels. */
function beside(address: usize, step: usize): v128 {
  return i32x4.max_s(v128.load(address + step), v128.load(address - step));
}

/** A bit for each of four pixels whose gradient is at least `least`, and at least that of its neighbours along it. */
function peaksAt(address: usize, rowBytes: usize, least: v128): i32 {
  const words = v128.load(address);
  const rounded = i32x4.add(words, i32x4.splat(2));
  const isSlanted = i32x4.shr_s(i32x4.shl(rounded, 29), 31);
  const isPastUpright = i32x4.shr_s(i32x4.shl(rounded, 28), 31);
  const straight = v128.bitselect(beside(address, rowBytes), beside(address, 4), isPastUpright);
  const slanted = v128.bitselect(beside(address, rowBytes - 4), beside(address, rowBytes + 4), isPastUpright);
  return i32x4.bitmask(i32x4.ge_s(words, i32x4.max_s(least, v128.bitselect(slanted, straight, isSlanted))));
}

function poolBlock(
  level: Level,
  ridges: Ridges,
  gradients: usize,
  cells: usize,
  cellStride: i32,
  isKeen: bool,
  left: i32,
  top: i32,
): void {
  const share: f32 = isKeen ? FAINT : 1;
  const shift = isKeen ? 2 : 1;
  const noise = share * NOISE;
  const halfResponse = share * HALF_RESPONSE + SURROUND_WEIGHT * meanContrast(level, gradients, left, top);
  const rowBytes = level.stride << 2;
  const spread = v128.load(SPREAD);
  const orientationSixteenths = i16x8(8, 10, 12, 14, 16, 18, 20, 22);
  const least = i32x4.splat(<i32>(noise * 256));
  const inBlock = (1 << min(BLOCK, level.width - 2 - left)) - 1;
  for (let y = top; y < min(top + BLOCK, level.height - 2); y++) {
    const row = gradients + <usize>(y * rowBytes);
    let peaks = 0;
    for (let x = 0; x < BLOCK; x += 4) peaks |= peaksAt(row + <usize>((left + x) << 2), <usize>rowBytes, least) << x;
    for (peaks &= inBlock; peaks; peaks &= peaks - 1) {
      const x = left + ctz(peaks);
      const word = intAt(row, x);
      const excess = <f32>(word >> 4) / 16 - noise;
      const strength = <i16>((255 * excess) / (excess + halfResponse));
      if (!isKeen) store<u8>(ridgeAddress(ridges, x, y), (strength & 0xf0) | (word & 15));
      if (!cells) continue;
      const turns = v128.and(i16x8.sub(orientationSixteenths, i16x8.splat(<i16>(word & 15))), i16x8.splat(15));
      const shares = i16x8.shr_u(i16x8.mul(i8x16.swizzle(spread, turns), i16x8.splat(strength)), 8);
      const cell = cells + <usize>(((y >> shift) * cellStride + (x >> shift)) << 3);
      v128.store64_lane(cell, i8x16.max_u(v128.load64_zero(cell), i8x16.narrow_i16x8_u(shares, shares)), 0);
    }
  }
}
