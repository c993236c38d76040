import type { Pose } from "../geometry/pose.js";
import { normalizeQuaternion, rotate, turnBy } from "../geometry/quaternion.js";
import { add, cross } from "../geometry/vector.js";
import { boardPoint } from "./homography.js";
import { NormalEquations } from "./least-squares.js";
import { type Lens, projectThrough } from "./lens.js";
import type { Board } from "./types.js";

export interface PosedBoard {
  readonly board: Board;
  /** Board to camera, in squares. */
  readonly pose: Pose;
}

interface MeasuredView extends PosedBoard {
  /** The sum of the corners' squared errors, in pixels. */
  readonly cost: number;
  /** Of a change to the pose, and then to the lens. */
  readonly equations: NormalEquations;
}

export interface Bundle {
  readonly lens: Lens;
  readonly views: readonly MeasuredView[];
  /** How many of the lens's numbers, from the first, were fitted. */
  readonly freeCount: number;
}

/** A turn and a shift. */
const POSE_SIZE = 6;
const MAX_ITERATIONS = 60;
/** A step that takes less than this share off the cost is the last. */
const SETTLED = 1e-6;
const DAMPING = { first: 1e-4, most: 1e6, factor: 10 };

const costOf = (views: readonly MeasuredView[]): number => views.reduce((sum, { cost }) => sum + cost, 0);
const cornersOf = (views: readonly PosedBoard[]): number =>
  views.reduce((sum, { board }) => sum + board.columns * board.rows, 0);

/** The root mean square distance between corners and their projections, in pixels. */
export function errorOf(views: readonly MeasuredView[]): number {
  return Math.sqrt(costOf(views) / cornersOf(views));
}

function measure(lens: Lens, { board, pose }: PosedBoard, freeCount: number): MeasuredView {
  const equations = new NormalEquations(POSE_SIZE + freeCount);
  let cost = 0;
  for (let i = 0; i < board.corners.length / 2; i++) {
    const turned = rotate(pose.q, [...boardPoint(board, i), 0]);
    projectThrough(lens, add(turned, pose.t)).forEach(({ value, byPoint, byLens }, axis) => {
      const miss = board.corners[2 * i + axis] - value;
      equations.add([...cross(turned, byPoint), ...byPoint, ...byLens], miss);
      cost += miss * miss;
    });
  }
  return { board, pose, cost, equations };
}

/** Each view's equations with its pose eliminated, and the sum of what they then say about the lens. */
function reduce({ views, freeCount }: Bundle, damping: number): { each: NormalEquations[]; lens: NormalEquations } {
  const size = POSE_SIZE + freeCount;
  const lens = new NormalEquations(freeCount);
  const each = views.map(({ equations }) => equations.copy());
  for (const equations of each) {
    for (let i = 0; i < size; i++) equations.matrix[i * size + i] *= 1 + damping;
    if (!equations.eliminate(POSE_SIZE)) continue;
    for (let i = 0; i < freeCount; i++) {
      const row = POSE_SIZE + i;
      lens.vector[i] += equations.vector[row];
      for (let j = 0; j <= i; j++) lens.matrix[i * freeCount + j] += equations.matrix[row * size + POSE_SIZE + j];
    }
  }
  return { each, lens };
}

function step(bundle: Bundle, damping: number): Bundle | undefined {
  const reduced = reduce(bundle, damping);
  const change = reduced.lens.solve();
  if (!change) return undefined;
  const lens: [...Lens] = [...bundle.lens];
  for (const [i, amount] of change.entries()) lens[i] += amount;
  const views = bundle.views.map(({ board, pose }, i) => {
    const [turnX, turnY, turnZ, x, y, z] = reduced.each[i].substitute(change);
    const moved = { q: normalizeQuaternion(turnBy(pose.q, [turnX, turnY, turnZ])), t: add(pose.t, [x, y, z]) };
    return measure(lens, { board, pose: moved }, bundle.freeCount);
  });
  return { ...bundle, lens, views };
}

/** Levenberg-Marquardt over every pose and the first `freeCount` numbers of the lens. */
export function adjustBundle(lens: Lens, views: readonly PosedBoard[], freeCount: number): Bundle {
  let bundle: Bundle = { lens, freeCount, views: views.map((view) => measure(lens, view, freeCount)) };
  let damping = DAMPING.first;
  for (let iteration = 0; iteration < MAX_ITERATIONS && damping < DAMPING.most; iteration++) {
    const next = step(bundle, damping);
    const gain = next ? 1 - costOf(next.views) / costOf(bundle.views) : -1;
    if (next && gain > 0) bundle = next;
    if (Math.abs(gain) < SETTLED) break;
    damping *= gain > 0 ? 1 / DAMPING.factor : DAMPING.factor;
  }
  return bundle;
}

/** The standard deviation of each fitted number of the lens, if the corners' errors are independent. */
export function deviationsOf(bundle: Bundle): number[] {
  const { views, freeCount } = bundle;
  const { lens } = reduce(bundle, 0);
  const noise = costOf(views) / (2 * cornersOf(views) - POSE_SIZE * views.length - freeCount);
  return Array.from({ length: freeCount }, (_, i) => Math.sqrt(noise * lens.variance(i)));
}
