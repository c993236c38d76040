import { toRotationVector } from "../geometry/quaternion.js";
import { add, dot, length, normalize, scale, type Vector3 } from "../geometry/vector.js";
import type { Symmetry } from "../tracking/model/symmetries.js";
import type { SymmetryAxis } from "./types.js";

/** Of 8 degrees: fitted axes this near are one. */
const SAME_AXIS_COSINE = 0.99;
/** Of 28 degrees. A plate still covers most of itself when turned over about an axis this near to a true one. */
const NEAR_AXIS_COSINE = 0.88;
/** The engine steps a round model through 17 turns, of which a scan may miss a few. */
const ROUND_TURNS = 14;
/** Degrees: the turns that the engine tries, and how far a fitted one may be off. */
const ANGLES = [60, 90, 120, 180];
const ANGLE_TOLERANCE = 11;

interface Turns {
  readonly axis: Vector3;
  /** Degrees, either way round. */
  readonly angles: number[];
}

/** Of an axis's two directions, the one whose largest coordinate is positive. */
function positive(axis: Vector3): Vector3 {
  const largest = axis.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return add(scale(axis, Math.sign(largest)), [0, 0, 0]);
}

function isAlong(a: { axis: Vector3 }, b: { axis: Vector3 }, cosine: number): boolean {
  return Math.abs(dot(a.axis, b.axis)) > cosine;
}

function byAxis(symmetries: readonly Symmetry[]): Turns[] {
  const groups: Turns[] = [];
  for (const { motion } of symmetries) {
    const vector = toRotationVector(motion.q);
    const turns = { axis: positive(normalize(vector)), angles: [(180 / Math.PI) * length(vector)] };
    const group = groups.find((each) => isAlong(each, turns, SAME_AXIS_COSINE));
    if (group) group.angles.push(...turns.angles);
    else groups.push(turns);
  }
  return groups;
}

/** A slight turn leaves much of any shape in place, so an angle counts only if its multiples do. */
function leastAngle(angles: readonly number[]): number | undefined {
  if (angles.length >= ROUND_TURNS) return 0;
  const has = (wanted: number): boolean => angles.some((angle) => Math.abs(angle - wanted) < ANGLE_TOLERANCE);
  return ANGLES.find((step) => Array.from({ length: 180 / step }, (_, index) => (index + 1) * step).every(has));
}

function axesOf(symmetries: readonly Symmetry[], isExact: boolean): SymmetryAxis[] {
  return byAxis(symmetries).flatMap(({ axis, angles }) => {
    const angle = leastAngle(angles);
    return angle === undefined ? [] : [{ axis, angle, isExact }];
  });
}

/** The model's own axes come first, in their order. */
function placeOf({ axis }: SymmetryAxis): number {
  const own = axis.findIndex((value) => value > SAME_AXIS_COSINE);
  return own < 0 ? axis.length : own;
}

/** The axes of the turns that the engine takes for alike, least angle first. */
export function symmetryAxes(symmetries: readonly Symmetry[]): SymmetryAxis[] {
  const exact = axesOf(
    symmetries.filter(({ isExact }) => isExact),
    true,
  );
  const near = axesOf(
    symmetries.filter(({ isAlike }) => isAlike),
    false,
  ).filter((each) => !exact.some((other) => other.angle <= each.angle && isAlong(each, other, NEAR_AXIS_COSINE)));
  const axes = [...exact, ...near].sort((a, b) => a.angle - b.angle || placeOf(a) - placeOf(b));
  // A near symmetry's axis is fitted loosely, and may be found twice.
  const apart = axes.filter(
    (each, index) => each.isExact || !axes.slice(0, index).some((other) => isAlong(each, other, NEAR_AXIS_COSINE)),
  );
  const [round] = apart;
  if (round?.angle !== 0) return apart;
  // A round model that can be turned over can be so about any axis across it, so one stands for all.
  const flip = apart.find((each) => !isAlong(each, round, NEAR_AXIS_COSINE));
  return flip ? [round, flip] : [round];
}
