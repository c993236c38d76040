import { toRotationVector } from "../geometry/quaternion.js";
import { add, dot, length, normalize, scale, type Vector3 } from "../geometry/vector.js";
import type { Symmetry } from "../tracking/model/symmetries.js";
import type { SymmetryAxis } from "./types.js";

/** Of 8 degrees: fitted axes this near are one. */
const SAME_AXIS_COSINE = 0.99;
/** The engine tries no less than a sixth of a turn, but steps a round model through many more. */
const ROUND_TURNS = 9;

interface Turns {
  readonly axis: Vector3;
  readonly turns: { readonly radians: number; readonly isExact: boolean }[];
}

/** Of an axis's two directions, the one whose largest coordinate is positive. */
function positive(axis: Vector3): Vector3 {
  const largest = axis.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return add(scale(axis, Math.sign(largest)), [0, 0, 0]);
}

function byAxis(symmetries: readonly Symmetry[]): Turns[] {
  const groups: Turns[] = [];
  for (const { motion, isExact } of symmetries) {
    const vector = toRotationVector(motion.q);
    const axis = positive(normalize(vector));
    const turn = { radians: length(vector), isExact };
    const group = groups.find((each) => Math.abs(dot(each.axis, axis)) > SAME_AXIS_COSINE);
    if (group) group.turns.push(turn);
    else groups.push({ axis, turns: [turn] });
  }
  return groups;
}

function summarise({ axis, turns }: Turns): SymmetryAxis {
  const least = Math.min(...turns.map(({ radians }) => radians));
  const angle = turns.length >= ROUND_TURNS ? 0 : 360 / Math.round((2 * Math.PI) / least);
  return { axis, angle, isExact: turns.every(({ isExact }) => isExact) };
}

/** The axes of the turns that the engine takes for alike, least angle first. */
export function symmetryAxes(symmetries: readonly Symmetry[]): SymmetryAxis[] {
  const axes = byAxis(symmetries.filter(({ isAlike }) => isAlike))
    .map(summarise)
    .sort((a, b) => a.angle - b.angle);
  if (axes[0]?.angle !== 0) return axes;
  // A round model that can be turned over can be so about any axis across it. The one nearest its own stands for all.
  const [round, ...flips] = axes;
  return [round, ...flips.sort((a, b) => Math.max(...b.axis) - Math.max(...a.axis)).slice(0, 1)];
}
