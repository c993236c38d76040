// Looks along the normals of four edge points for ridges that run the same way. A vector holds a whole line, and
// nothing branches, so this is many times quicker than `searchEdge`. It is good to a pixel.

import { sixteenths } from "../image/orientations";
import { PLACES, Ridges, ridgeAddress } from "../image/ridges";
import { plusProduct } from "../lanes";
import { quad } from "./point-quads";

export const FULL_STRENGTH: f32 = 15;
/** Strength that a ridge loses for running another way than the edge, by sixteenths of a half turn. */
const TURN_LOSSES = memory.data<u8>([0, 0, 3, 8, 15, 15, 15, 15, 15, 15, 15, 15, 15, 8, 3, 0], 16);
/** Breaks ties in favour of the nearer place, and says which place has won. */
const NEARNESS = memory.data<u8>([7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0], 16);

/** Whole numbers, a point a lane. */
@unmanaged
class RidgeFinds {
  /** Of the best ridge on each side of the point: eight times its merit, plus its nearness. */
  behind: v128;
  before: v128;
  /** The sum of all strengths on the four lines, in 16-bit parts. */
  strengths: v128;
  centres: v128;
  directions: v128;
}

export const finds = changetype<RidgeFinds>(memory.data(offsetof<RidgeFinds>(), 16));

function stepTo(centre: usize, steps: usize, place: usize): usize {
  return centre + <usize>load<i32>(steps + (place << 2));
}

/** The strengths at a line's places. A short one has blanks from five pixels on. */
function readLine(ridges: Ridges, lane: usize, isLong: bool): v128 {
  const centre = <usize>load<i32>(changetype<usize>(finds) + (lane << 2), offsetof<RidgeFinds>("centres"));
  const direction = load<i32>(changetype<usize>(finds) + (lane << 2), offsetof<RidgeFinds>("directions"));
  const steps = ridges.lines + <usize>(direction * PLACES * 4);
  let behind = v128.load8_lane(stepTo(centre, steps, 0), i8x16.splat(0), 0);
  let before = v128.load8_lane(centre, i8x16.splat(0), 8);
  behind = v128.load8_lane(stepTo(centre, steps, 1), behind, 1);
  before = v128.load8_lane(stepTo(centre, steps, 9), before, 9);
  behind = v128.load8_lane(stepTo(centre, steps, 2), behind, 2);
  before = v128.load8_lane(stepTo(centre, steps, 10), before, 10);
  behind = v128.load8_lane(stepTo(centre, steps, 3), behind, 3);
  before = v128.load8_lane(stepTo(centre, steps, 11), before, 11);
  before = v128.load8_lane(stepTo(centre, steps, 12), before, 12);
  if (isLong) {
    behind = v128.load8_lane(stepTo(centre, steps, 4), behind, 4);
    before = v128.load8_lane(stepTo(centre, steps, 13), before, 13);
    behind = v128.load8_lane(stepTo(centre, steps, 5), behind, 5);
    before = v128.load8_lane(stepTo(centre, steps, 14), before, 14);
    behind = v128.load8_lane(stepTo(centre, steps, 6), behind, 6);
    before = v128.load8_lane(stepTo(centre, steps, 15), before, 15);
  }
  const bytes = v128.or(behind, before);
  const lowBits = i8x16.splat(15);
  const turns = v128.and(i8x16.sub(bytes, i8x16.splat(<i8>direction)), lowBits);
  return i8x16.sub_sat_u(v128.and(i16x8.shr_u(bytes, 4), lowBits), i8x16.swizzle(v128.load(TURN_LOSSES), turns));
}

function meritsOf(strengths: v128, losses: usize): v128 {
  return v128.or(i16x8.shl(i8x16.sub_sat_u(strengths, v128.load(losses)), 3), v128.load(NEARNESS));
}

/** Of two lines: the greater bytes of each half's two words, as behind, before, behind, before. */
function fold(a: v128, b: v128): v128 {
  return i8x16.max_u(v128.shuffle<i32>(a, b, 0, 2, 4, 6), v128.shuffle<i32>(a, b, 1, 3, 5, 7));
}

function greatestBytes(words: v128): v128 {
  const pairs = i8x16.max_u(words, i32x4.shl(words, 16));
  return i32x4.shr_u(i8x16.max_u(pairs, i32x4.shl(pairs, 8)), 24);
}

/**
 * Fills `finds` for `quad`, whose normals it turns to the side that the lines run to.
 * @param losses A byte for each place: the strength that a ridge loses for lying there.
 */
export function searchRidges(ridges: Ridges, losses: usize, isLong: bool): void {
  const x = quad.normalU;
  const y = quad.normalV;
  const product = f32x4.mul(x, y);
  const directions = sixteenths(f32x4.sub(f32x4.mul(x, x), f32x4.mul(y, y)), f32x4.add(product, product));
  const signs = v128.and(v128.bitselect(x, y, i32x4.eq(directions, i32x4.splat(0))), i32x4.splat(0x80000000));
  quad.normalU = v128.xor(x, signs);
  quad.normalV = v128.xor(y, signs);
  const offsets = i32x4.add(i32x4.mul(quad.row, i32x4.splat(ridges.stride)), quad.column);
  const centres = i32x4.add(offsets, i32x4.splat(<i32>ridgeAddress(ridges, 0, 0)));
  // A point that is not seen reads the border, where all is blank.
  finds.centres = v128.bitselect(centres, i32x4.splat(<i32>ridgeAddress(ridges, -1, -1)), quad.isSeen);
  finds.directions = v128.and(directions, quad.isSeen);
  const a = readLine(ridges, 0, isLong);
  const b = readLine(ridges, 1, isLong);
  const c = readLine(ridges, 2, isLong);
  const d = readLine(ridges, 3, isLong);
  finds.strengths = i16x8.extadd_pairwise_i8x16_u(i8x16.add(i8x16.add(a, b), i8x16.add(c, d)));
  const first = fold(meritsOf(a, losses), meritsOf(b, losses));
  const second = fold(meritsOf(c, losses), meritsOf(d, losses));
  finds.behind = greatestBytes(v128.shuffle<i32>(first, second, 0, 2, 4, 6));
  finds.before = greatestBytes(v128.shuffle<i32>(first, second, 1, 3, 5, 7));
}

export function meritOf(find: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.shr_u(find, 3));
}

/** Level pixels along the normal from the point's pixel to a find. @param side −1 for one behind, and 1 for one before. */
export function offsetOf(find: v128, side: f32): v128 {
  const nearness = f32x4.convert_i32x4_s(v128.and(find, i32x4.splat(7)));
  return plusProduct(f32x4.splat(side > 0 ? 7 : -8), nearness, f32x4.splat(-side));
}
