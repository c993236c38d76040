// What every cue hands to the solver: "this model point should project onto one of these parallel image lines".
import { camera } from "../camera";
import { times, xOf, yOf, zOf } from "../lanes";
import { recordAt } from "../memory";

/** Four constraints, one a lane. The residual of choice k is a·x/z + b·y/z − target k, in pixels. */
@unmanaged
export class ConstraintBlock {
  x: v128;
  y: v128;
  z: v128;
  a: v128;
  b: v128;
  /** 1 / (the residual at which a choice keeps a quarter of its weight)² */
  inverseReachSquared: v128;
  target0: v128;
  /** Inverse variance, in 1/pixels². 0 for a choice that is not used. */
  weight0: v128;
  target1: v128;
  weight1: v128;
  target2: v128;
  weight2: v128;
}

export const CHOICES = 3;
const CAPACITY = 2048;
const CHOICE_BYTES: usize = offsetof<ConstraintBlock>("target1") - offsetof<ConstraintBlock>("target0");

export const blocks = memory.data((CAPACITY / 4 + 1) * offsetof<ConstraintBlock>(), 16);
let count = 0;
let lane: usize = 0;
let lineOffset: f32 = 0;

export function constraintCount(): i32 {
  return count;
}

/** Drops all but the first few constraints. */
export function keepConstraints(first: i32): void {
  count = first;
}

function laneOf(index: i32): usize {
  return blocks + <usize>(index >> 2) * offsetof<ConstraintBlock>() + <usize>((index & 3) << 2);
}

function clearChoices(address: usize): void {
  store<f32>(address, 0, offsetof<ConstraintBlock>("weight0"));
  store<f32>(address, 0, offsetof<ConstraintBlock>("weight1"));
  store<f32>(address, 0, offsetof<ConstraintBlock>("weight2"));
}

/** Silences the unused lanes of the last block, and returns the number of blocks. */
export function closeBlocks(): i32 {
  for (let index = count; index & 3; index++) clearChoices(laneOf(index));
  return (count + 3) >> 2;
}

/** Starts a constraint along the unit normal through pixel (u, v). Follow it with `setChoice`. */
export function addConstraint(position: v128, u: f32, v: f32, normalU: f32, normalV: f32, reach: f32): void {
  lane = laneOf(count);
  count = min(count + 1, CAPACITY);
  lineOffset = normalU * (u - camera.cx) + normalV * (v - camera.cy);
  store<f32>(lane, xOf(position), offsetof<ConstraintBlock>("x"));
  store<f32>(lane, yOf(position), offsetof<ConstraintBlock>("y"));
  store<f32>(lane, zOf(position), offsetof<ConstraintBlock>("z"));
  store<f32>(lane, normalU * camera.fx, offsetof<ConstraintBlock>("a"));
  store<f32>(lane, normalU * camera.skew + normalV * camera.fy, offsetof<ConstraintBlock>("b"));
  store<f32>(lane, <f32>1 / (reach * reach), offsetof<ConstraintBlock>("inverseReachSquared"));
  clearChoices(lane);
}

/** Room for four constraints, which the caller fills. Those before them must be whole blocks too. */
export function addConstraintBlock(): ConstraintBlock {
  const block = recordAt<ConstraintBlock>(blocks, count >> 2);
  count = min(count + 4, CAPACITY);
  return block;
}

/** @param offset Pixels along the last constraint's normal. */
export function setChoice(choice: i32, offset: f32, weight: f32): void {
  const address = lane + <usize>choice * CHOICE_BYTES;
  store<f32>(address, lineOffset + offset, offsetof<ConstraintBlock>("target0"));
  store<f32>(address, weight, offsetof<ConstraintBlock>("weight0"));
}

/** For a cue in TypeScript: a point of the unit model should project onto the line through (u, v) with this unit normal. */
export function addLineConstraint(
  x: f32,
  y: f32,
  z: f32,
  u: f32,
  v: f32,
  normalU: f32,
  normalV: f32,
  reach: f32,
  weight: f32,
): void {
  addConstraint(f32x4(x, y, z, 0), u, v, normalU, normalV, reach);
  setChoice(0, 0, weight);
}

/** Makes the constraints those of a camera whose focal length is this many times as long. */
export function scaleFocalLength(factor: f32): void {
  for (let index = 0; index << 2 < count; index++) {
    const block = recordAt<ConstraintBlock>(blocks, index);
    block.a = times(block.a, factor);
    block.b = times(block.b, factor);
  }
}
