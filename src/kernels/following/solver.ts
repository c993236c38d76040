// Robust, damped Gauss-Newton on SE(3) over all constraints (Geman-McClure weights, best choice of each constraint).
import { camera, movePose, NEAR, pose } from "../camera";
import { greater, plusProduct, sumLanes, vector, xOf, yOf, zOf } from "../lanes";
import { floatAt, recordAt, setFloatAt } from "../memory";
import { blocks, ConstraintBlock, closeBlocks } from "./constraints";

/** The normal equations' lower triangle, row by row; row 6 is the gradient. Four partial sums each, which are 0 between uses. */
const SUMS = 27;
const sums = memory.data(SUMS * 16, 16);
/** Their upper triangle in rows of eight floats: six unknowns, then the gradient. The step takes the gradient's place. */
const ROW_BYTES: usize = 32;
const GRADIENT = 6;
const matrix = memory.data(6 * <i32>ROW_BYTES, 16);
let totalWeight: f32 = 0;

/**
 * Moves the working pose, and returns the weight of the constraints that it then satisfies.
 * @param firstReach Multiplies every constraint's reach at first; it shrinks to 1 by the last iteration.
 * @param turnDamping In constraints' weight: the cost of turning the model's rim by a pixel.
 * @param shiftDamping The same for shifting it by a pixel.
 */
export function solve(iterations: i32, firstReach: f32, turnDamping: f32, shiftDamping: f32): f32 {
  const blockCount = closeBlocks();
  for (let left = iterations - 1; left >= 0; left--) {
    const reach: f32 = 1 + ((firstReach - 1) * <f32>left) / <f32>max(1, iterations - 1);
    accumulate(blockCount, 1 / (reach * reach));
    const pixelsPerUnit = camera.fx / greater(zOf(pose.origin), 1);
    const unitCost = pixelsPerUnit * pixelsPerUnit;
    // A shift in depth moves the image far less than one across it.
    const depthShare: f32 = 1 / greater(zOf(pose.origin), 1);
    collectSums();
    for (let axis = 0; axis < 6; axis++) {
      const damping = axis < 3 ? turnDamping : axis < 5 ? shiftDamping : turnDamping * depthShare * depthShare;
      setEntry(axis, axis, entry(axis, axis) * 1.00001 + damping * unitCost);
    }
    if (!solveNormalEquations()) return 0;
    movePose(vector(stepAt(0), stepAt(1), stepAt(2)), vector(stepAt(3), stepAt(4), stepAt(5)));
  }
  return totalWeight;
}

function indexOf(row: i32, column: i32): i32 {
  return ((row * (row + 1)) >> 1) + column;
}

function entry(row: i32, column: i32): f32 {
  return floatAt(matrix + <usize>row * ROW_BYTES, column);
}

function setEntry(row: i32, column: i32, value: f32): void {
  setFloatAt(matrix + <usize>row * ROW_BYTES, column, value);
}

function stepAt(axis: i32): f32 {
  return -entry(axis, GRADIENT);
}

function collectSums(): void {
  const zero = f32x4.splat(0);
  for (let at = matrix; at < matrix + 6 * ROW_BYTES; at += 16) v128.store(at, zero);
  let sum = sums;
  for (let column = 0; column <= GRADIENT; column++) {
    for (let row = 0, last = min(column, 5); row <= last; row++, sum += 16) {
      setEntry(row, column, sumLanes(v128.load(sum)));
      v128.store(sum, zero);
    }
  }
}

/** Gaussian elimination, which needs no pivoting on a damped symmetric matrix. */
function solveNormalEquations(): bool {
  for (let pivot = 0; pivot < 6; pivot++) {
    if (!(entry(pivot, pivot) > 0)) return false;
    const source = matrix + <usize>pivot * ROW_BYTES;
    const inverse = f32x4.splat(-1 / entry(pivot, pivot));
    const left = f32x4.mul(v128.load(source), inverse);
    const right = f32x4.mul(v128.load(source, 16), inverse);
    for (let row = pivot + 1, at = source + ROW_BYTES; row < 6; row++, at += ROW_BYTES) {
      const factor = f32x4.splat(entry(pivot, row));
      v128.store(at, plusProduct(v128.load(at), left, factor));
      v128.store(at, plusProduct(v128.load(at, 16), right, factor), 16);
    }
  }
  for (let axis = 5; axis >= 0; axis--) {
    let value = entry(axis, GRADIENT);
    for (let k = 5; k > axis; k--) value -= entry(axis, k) * entry(k, GRADIENT);
    value /= entry(axis, axis);
    if (!(abs(value) < f32.MAX_VALUE)) return false;
    setEntry(axis, GRADIENT, value);
  }
  return true;
}

function addTo(index: i32, a: v128, b: v128): void {
  const address = sums + <usize>(index << 4);
  v128.store(address, plusProduct(v128.load(address), a, b));
}

/** Adds the first `length` products of one row. */
function addRow(row: i32, length: i32, left: v128, j0: v128, j1: v128, j2: v128, j3: v128, j4: v128, j5: v128): void {
  const first = indexOf(row, 0);
  addTo(first, left, j0);
  if (length > 1) addTo(first + 1, left, j1);
  if (length > 2) addTo(first + 2, left, j2);
  if (length > 3) addTo(first + 3, left, j3);
  if (length > 4) addTo(first + 4, left, j4);
  if (length > 5) addTo(first + 5, left, j5);
}

function robustWeight(weight: v128, residual: v128, inverseReachSquared: v128): v128 {
  const falloff = plusProduct(f32x4.splat(1), f32x4.mul(residual, residual), inverseReachSquared);
  return f32x4.div(weight, f32x4.mul(falloff, falloff));
}

function rotatedCoordinate(block: ConstraintBlock, fromX: f32, fromY: f32, fromZ: f32): v128 {
  const partial = plusProduct(f32x4.mul(block.x, f32x4.splat(fromX)), block.y, f32x4.splat(fromY));
  return plusProduct(partial, block.z, f32x4.splat(fromZ));
}

function accumulate(blockCount: i32, reachFactor: f32): void {
  let weights = f32x4.splat(0);
  for (let index = 0; index < blockCount; index++) {
    const block = recordAt<ConstraintBlock>(blocks, index);
    const armX = rotatedCoordinate(block, xOf(pose.xAxis), xOf(pose.yAxis), xOf(pose.zAxis));
    const armY = rotatedCoordinate(block, yOf(pose.xAxis), yOf(pose.yAxis), yOf(pose.zAxis));
    const armZ = rotatedCoordinate(block, zOf(pose.xAxis), zOf(pose.yAxis), zOf(pose.zAxis));
    const depth = f32x4.pmax(f32x4.add(armZ, f32x4.splat(zOf(pose.origin))), f32x4.splat(NEAR));
    const inverseDepth = f32x4.div(f32x4.splat(1), depth);
    const j3 = f32x4.mul(block.a, inverseDepth);
    const j4 = f32x4.mul(block.b, inverseDepth);
    const x = f32x4.add(armX, f32x4.splat(xOf(pose.origin)));
    const y = f32x4.add(armY, f32x4.splat(yOf(pose.origin)));
    const position = plusProduct(f32x4.mul(j3, x), j4, y);
    const j5 = f32x4.neg(f32x4.mul(position, inverseDepth));
    const j0 = f32x4.sub(f32x4.mul(armY, j5), f32x4.mul(armZ, j4));
    const j1 = f32x4.sub(f32x4.mul(armZ, j3), f32x4.mul(armX, j5));
    const j2 = f32x4.sub(f32x4.mul(armX, j4), f32x4.mul(armY, j3));

    const inverseReachSquared = f32x4.mul(block.inverseReachSquared, f32x4.splat(reachFactor));
    let residual = f32x4.sub(position, block.target0);
    let weight = robustWeight(block.weight0, residual, inverseReachSquared);
    const residual1 = f32x4.sub(position, block.target1);
    const weight1 = robustWeight(block.weight1, residual1, inverseReachSquared);
    residual = v128.bitselect(residual1, residual, f32x4.gt(weight1, weight));
    weight = f32x4.pmax(weight, weight1);
    const residual2 = f32x4.sub(position, block.target2);
    const weight2 = robustWeight(block.weight2, residual2, inverseReachSquared);
    residual = v128.bitselect(residual2, residual, f32x4.gt(weight2, weight));
    weight = f32x4.pmax(weight, weight2);
    weights = f32x4.add(weights, weight);

    addRow(0, 1, f32x4.mul(weight, j0), j0, j1, j2, j3, j4, j5);
    addRow(1, 2, f32x4.mul(weight, j1), j0, j1, j2, j3, j4, j5);
    addRow(2, 3, f32x4.mul(weight, j2), j0, j1, j2, j3, j4, j5);
    addRow(3, 4, f32x4.mul(weight, j3), j0, j1, j2, j3, j4, j5);
    addRow(4, 5, f32x4.mul(weight, j4), j0, j1, j2, j3, j4, j5);
    addRow(5, 6, f32x4.mul(weight, j5), j0, j1, j2, j3, j4, j5);
    addRow(6, 6, f32x4.mul(weight, residual), j0, j1, j2, j3, j4, j5);
  }
  totalWeight = sumLanes(weights);
}
