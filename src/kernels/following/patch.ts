// Aligns 8×8 grey patches with an image (inverse compositional Lucas-Kanade), whatever its brightness and contrast.

import { isInside, Level } from "../image/pyramid";
import { roundToInt, sumIntLanes } from "../lanes";

const SIZE = 8;
const PIXELS: f32 = 64;
const ROW_BYTES: usize = 16;
const PLANE_BYTES: usize = <usize>SIZE * ROW_BYTES;
/** From a patch's centre to the centres of its outermost pixels. */
const HALF: f32 = 3.5;
/** Patches hold grey levels times this, as 16-bit integers. */
export const GREY_UNIT: f32 = 16;

/** Followed by three planes, each with a mean of zero: values, and their differences across two pixels in x and y. */
@unmanaged
export class Patch {
  /** The structure tensor of the differences. */
  xx: f32;
  xy: f32;
  yy: f32;
  /** The sum of squared values; 0 marks a patch that could not be read. */
  energy: f32;
  valueX: f32;
  valueY: f32;
}

const VALUES: usize = 32;
const SLOPES_X: usize = VALUES + PLANE_BYTES;
const SLOPES_Y: usize = SLOPES_X + PLANE_BYTES;
export const PATCH_BYTES: usize = SLOPES_Y + PLANE_BYTES;

/** A patch's pixels with a border of one, as 10 rows of 16. `finishPatch` reads it. */
export const WINDOW_SIZE = SIZE + 2;
export const WINDOW_ROW_BYTES: usize = 32;
export const window = memory.data(WINDOW_SIZE * <i32>WINDOW_ROW_BYTES, 16);

@unmanaged
export class Alignment {
  x: f32;
  y: f32;
  correlation: f32;
}

export const aligned = changetype<Alignment>(memory.data(offsetof<Alignment>()));

/** Eight pixels interpolated along a row, times 128. */
function readRow(address: usize, shareX: v128): v128 {
  const left = v128.load8x8_u(address);
  return i16x8.add(i16x8.shl(left, 7), i16x8.mul(i16x8.sub(v128.load8x8_u(address, 1), left), shareX));
}

function blendRows(upper: v128, lower: v128, shareY: v128): v128 {
  return i16x8.shr_s(i16x8.add(upper, i16x8.q15mulr_sat_s(i16x8.sub(lower, upper), shareY)), 3);
}

/** Interpolates `rows` rows of eight pixels, from (x, y) on, into rows of the window. */
function readBlock(level: Level, x: f32, y: f32, rows: i32, target: usize): void {
  const fixedX = roundToInt(x * 128);
  const fixedY = roundToInt(y * 128);
  const shareX = i16x8.splat(<i16>(fixedX & 127));
  const shareY = i16x8.splat(<i16>((fixedY & 127) << 8));
  const stride = <usize>level.stride;
  let address = level.grey + <usize>(fixedY >> 7) * stride + <usize>(fixedX >> 7);
  let upper = readRow(address, shareX);
  for (let row = 0; row < rows; row++) {
    address += stride;
    const lower = readRow(address, shareX);
    v128.store(target + <usize>row * WINDOW_ROW_BYTES, blendRows(upper, lower, shareY));
    upper = lower;
  }
}

export function readPatch(patch: Patch, level: Level, x: f32, y: f32): void {
  patch.energy = 0;
  if (!isInside(level, x, y, HALF + 1, HALF + 1)) return;
  readBlock(level, x - HALF - 1, y - HALF - 1, WINDOW_SIZE, window);
  readBlock(level, x - HALF + 1, y - HALF - 1, WINDOW_SIZE, window + 4);
  finishPatch(patch);
}

function meanOf(sums: v128): v128 {
  return i16x8.splat(<i16>roundToInt(sumIntLanes(sums) / PIXELS));
}

function addRowSum(sums: v128, row: v128): v128 {
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(row));
}

function addDot(sums: v128, a: v128, b: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(a, b));
}

export function finishPatch(patch: Patch): void {
  const base = changetype<usize>(patch);
  const zero = i32x4.splat(0);
  let values = zero;
  let slopesX = zero;
  let slopesY = zero;
  for (let row: usize = 0; row < <usize>SIZE; row++) {
    const centre = window + (row + 1) * WINDOW_ROW_BYTES + 2;
    const value = v128.load(centre);
    const slopeX = i16x8.sub(v128.load(centre + 2), v128.load(centre - 2));
    const slopeY = i16x8.sub(v128.load(centre + WINDOW_ROW_BYTES), v128.load(centre - WINDOW_ROW_BYTES));
    v128.store(base + row * ROW_BYTES, value, VALUES);
    v128.store(base + row * ROW_BYTES, slopeX, SLOPES_X);
    v128.store(base + row * ROW_BYTES, slopeY, SLOPES_Y);
    values = addRowSum(values, value);
    slopesX = addRowSum(slopesX, slopeX);
    slopesY = addRowSum(slopesY, slopeY);
  }
  const meanValue = meanOf(values);
  const meanX = meanOf(slopesX);
  const meanY = meanOf(slopesY);
  let xx = zero;
  let xy = zero;
  let yy = zero;
  let energy = zero;
  let valueX = zero;
  let valueY = zero;
  for (let row = base; row < base + PLANE_BYTES; row += ROW_BYTES) {
    const value = i16x8.sub(v128.load(row, VALUES), meanValue);
    const slopeX = i16x8.sub(v128.load(row, SLOPES_X), meanX);
    const slopeY = i16x8.sub(v128.load(row, SLOPES_Y), meanY);
    v128.store(row, value, VALUES);
    v128.store(row, slopeX, SLOPES_X);
    v128.store(row, slopeY, SLOPES_Y);
    xx = addDot(xx, slopeX, slopeX);
    xy = addDot(xy, slopeX, slopeY);
    yy = addDot(yy, slopeY, slopeY);
    energy = addDot(energy, value, value);
    valueX = addDot(valueX, value, slopeX);
    valueY = addDot(valueY, value, slopeY);
  }
  patch.xx = sumIntLanes(xx);
  patch.xy = sumIntLanes(xy);
  patch.yy = sumIntLanes(yy);
  patch.energy = sumIntLanes(energy);
  patch.valueX = sumIntLanes(valueX);
  patch.valueY = sumIntLanes(valueY);
}

/** Share of the structure tensor's trace added to its diagonal, so that a patch does not slide along an edge. */
const SLIDE_DAMPING: f32 = 0.02;
/** Pixels². */
const SETTLED: f32 = 0.03 * 0.03;
const MAX_ITERATIONS = 6;

/** Fills `aligned`, starting from (x, y). False where the patch leaves the image or meets a blank. */
export function alignPatch(patch: Patch, level: Level, x: f32, y: f32): bool {
  if (patch.energy === 0) return false;
  const base = changetype<usize>(patch);
  const damping = SLIDE_DAMPING * (patch.xx + patch.yy) + 1;
  const xx = patch.xx + damping;
  const yy = patch.yy + damping;
  // Twice the inverse, because slopes span two pixels.
  const inverse: f32 = 2 / (xx * yy - patch.xy * patch.xy);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (!isInside(level, x, y, HALF, HALF)) return false;
    readBlock(level, x - HALF, y - HALF, SIZE, window);
    let sums = i32x4.splat(0);
    for (let row: usize = 0; row < <usize>SIZE; row++)
      sums = addRowSum(sums, v128.load(window + row * WINDOW_ROW_BYTES));
    const mean = meanOf(sums);
    let energy = i32x4.splat(0);
    let product = energy;
    let alongX = energy;
    let alongY = energy;
    for (let row: usize = 0; row < <usize>SIZE; row++) {
      const value = i16x8.sub(v128.load(window + row * WINDOW_ROW_BYTES), mean);
      energy = addDot(energy, value, value);
      product = addDot(product, value, v128.load(base + row * ROW_BYTES, VALUES));
      alongX = addDot(alongX, value, v128.load(base + row * ROW_BYTES, SLOPES_X));
      alongY = addDot(alongY, value, v128.load(base + row * ROW_BYTES, SLOPES_Y));
    }
    const imageEnergy = sumIntLanes(energy);
    if (imageEnergy === 0) return false;
    const gain = sqrt<f32>(patch.energy / imageEnergy);
    const errorX = gain * sumIntLanes(alongX) - patch.valueX;
    const errorY = gain * sumIntLanes(alongY) - patch.valueY;
    const stepX = (yy * errorX - patch.xy * errorY) * inverse;
    const stepY = (xx * errorY - patch.xy * errorX) * inverse;
    x -= stepX;
    y -= stepY;
    aligned.correlation = (gain * sumIntLanes(product)) / patch.energy;
    if (stepX * stepX + stepY * stepY < SETTLED) break;
  }
  aligned.x = x;
  aligned.y = y;
  return true;
}
