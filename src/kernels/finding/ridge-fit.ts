// Fits a view to a level's ridges, quickly enough for thousands of matches.
import { camera } from "../camera";
import { addConstraintBlock, keepConstraints } from "../following/constraints";
import { solve } from "../following/solver";
import { fromLevel, Level, levelAt } from "../image/pyramid";
import { lesser, plusProduct, roundToInt, times } from "../lanes";
import { CONTOUR, EDGE_POINTS, INNER, SHIFT_DAMPING, TEXTURE, TURN_DAMPING } from "../layout";
import { EdgePoint, edgeLength, edgePointAt, edgePointCount, View } from "../model/view";
import { projectQuad, quad } from "./point-quads";
import { ridgesAt } from "./responses";
import { FULL_STRENGTH, finds, meritOf, offsetOf, searchRidges } from "./ridge-search";

/** For each place of a line: the strength lost for being that far off. */
const LOSSES = memory.data<u8>([0, 1, 1, 2, 2, 3, 3, 4, 0, 0, 1, 1, 2, 2, 3, 3], 16);
const ITERATIONS = 2;
const ANNEALING: f32 = 2;
/** Inner edges and print get this share of the points that their length would give them. */
const LESSER_SHARE: f32 = 0.7;
/** Level pixels of reach from which the lines are long. */
const LONG_REACH: f32 = 4;

/** How many of a list's points go with so many of the contour's. Whole quads, where it has enough. */
export function pointsOf(view: View, list: i32, points: i32): i32 {
  const share = lesser(1, edgeLength(view, list) / (view.contourLength + <f32>1e-6));
  const wanted = list === CONTOUR ? points : 4 * roundToInt((LESSER_SHARE * share * <f32>points) / 4);
  return min(edgePointCount(view, list), wanted);
}

/**
 * Moves the working pose onto the ridges near it.
 * @param reach Level pixels off at which a ridge keeps a quarter of its weight.
 */
export function fitToRidges(view: View, usesPaint: bool, levelIndex: i32, points: i32, reach: f32): void {
  const level = levelAt(levelIndex);
  const ridges = ridgesAt(levelIndex);
  keepConstraints(0);
  for (let list = CONTOUR; list <= (usesPaint ? TEXTURE : INNER); list++) {
    for (let index = 0, end = pointsOf(view, list, points); index < end; index += 4) {
      const first = changetype<usize>(edgePointAt(view, list, index));
      projectQuad(first, offsetof<EdgePoint>(), end - index, level, true);
      searchRidges(ridges, LOSSES, reach >= LONG_REACH);
      constrain(level, times(strengthsOf(first), <f32>EDGE_POINTS / <f32>points / FULL_STRENGTH), reach);
    }
  }
  solve(ITERATIONS, ANNEALING, <f32>TURN_DAMPING, <f32>SHIFT_DAMPING);
}

function strengthsOf(first: usize): v128 {
  const at = first + offsetof<EdgePoint>("strength");
  const step = offsetof<EdgePoint>();
  const pair = v128.load32_lane(at + step, v128.load32_zero(at), 1);
  return v128.and(v128.load32_lane(at + 3 * step, v128.load32_lane(at + 2 * step, pair, 2), 3), quad.isSeen);
}

function constrain(level: Level, weights: v128, reach: f32): void {
  const pixel = f32x4.splat(1 / level.scale);
  const u = plusProduct(f32x4.splat(fromLevel(level, 0) - camera.cx), f32x4.convert_i32x4_s(quad.column), pixel);
  const v = plusProduct(f32x4.splat(fromLevel(level, 0) - camera.cy), f32x4.convert_i32x4_s(quad.row), pixel);
  const atPixel = plusProduct(f32x4.mul(quad.normalU, u), quad.normalV, v);
  const block = addConstraintBlock();
  block.x = v128.and(quad.x, quad.isSeen);
  block.y = v128.and(quad.y, quad.isSeen);
  block.z = v128.and(quad.z, quad.isSeen);
  block.a = times(quad.normalU, camera.fx);
  block.b = plusProduct(times(quad.normalU, camera.skew), quad.normalV, f32x4.splat(camera.fy));
  block.inverseReachSquared = f32x4.splat((level.scale * level.scale) / (reach * reach));
  block.target0 = plusProduct(atPixel, offsetOf(finds.behind, -1), pixel);
  block.weight0 = f32x4.mul(weights, meritOf(finds.behind));
  block.target1 = plusProduct(atPixel, offsetOf(finds.before, 1), pixel);
  block.weight1 = f32x4.mul(weights, meritOf(finds.before));
  block.weight2 = f32x4.splat(0);
}
