import type { Pose } from "../geometry/pose.js";
import { normalizeQuaternion, rotate, turnBy } from "../geometry/quaternion.js";
import { add, cross, dot, scale, type Vector3 } from "../geometry/vector.js";
import { boardPoint } from "./homography.js";
import { NormalEquations } from "./least-squares.js";
import { type Lens, projectThrough } from "./lens.js";
import type { Board } from "./types.js";

export interface PosedBoard {
  readonly board: Board;
  /** Board to camera, in squares. */
  readonly pose: Pose;
  /** How paper bows: its height as multiples of x², xy and y². Without it, the board is held flat. */
  readonly bend?: Vector3;
}

interface MeasuredView extends PosedBoard {
  /** The sum of the corners' squared errors, in pixels. */
  readonly cost: number;
  /** Of a change to the pose, the bend if there is one, and the lens. */
  readonly equations: NormalEquations;
}

export interface Bundle {
  readonly lens: Lens;
  readonly views: readonly MeasuredView[];
  /** How many of the lens's numbers, from the first, were fitted. */
  readonly freeCount: number;
}

const MAX_ITERATIONS = 30;
/** A step that takes less than this share off the cost is the last. */
const SETTLED = 1e-4;
/** More at first would stall the focal length, which the distances can all but make up for. */
const DAMPING = { first: 1e-8, most: 1e4, factor: 30 };

/** A turn, a shift and perhaps a bend. */
const unknownsOf = ({ bend }: PosedBoard): number => (bend ? 9 : 6);
const costOf = (views: readonly MeasuredView[]): number => views.reduce((sum, { cost }) => sum + cost, 0);
const cornersOf = (views: readonly PosedBoard[]): number =>
  views.reduce((sum, { board }) => sum + board.columns * board.rows, 0);

/** The root mean square distance between corners and their projections, in pixels. */
export function errorOf(views: readonly MeasuredView[]): number {
  return Math.sqrt(costOf(views) / cornersOf(views));
}

/** The variance of a corner's coordinates, allowing for what the unknowns can absorb by chance. */
export function noiseOf({ views, freeCount }: Bundle): number {
  const unknowns = views.reduce((sum, view) => sum + unknownsOf(view), freeCount);
  return costOf(views) / (2 * cornersOf(views) - unknowns);
}

function measure(lens: Lens, view: PosedBoard, freeCount: number): MeasuredView {
  const { board, pose, bend } = view;
  const equations = new NormalEquations(unknownsOf(view) + freeCount);
  const normal = rotate(pose.q, [0, 0, 1]);
  let cost = 0;
  for (let i = 0; i < board.corners.length / 2; i++) {
    const [x, y] = boardPoint(board, i);
    const squares: Vector3 = [x * x, x * y, y * y];
    const turned = rotate(pose.q, [x, y, bend ? dot(bend, squares) : 0]);
    projectThrough(lens, add(turned, pose.t)).forEach(({ value, byPoint, byLens }, axis) => {
      const miss = board.corners[2 * i + axis] - value;
      const byBend = bend ? scale(squares, dot(normal, byPoint)) : [];
      equations.add([...cross(turned, byPoint), ...byPoint, ...byBend, ...byLens], miss);
      cost += miss * miss;
    });
  }
  return { board, pose, bend, cost, equations };
}

/** Each view's equations with its own unknowns eliminated, and the sum of what they then say about the lens. */
function reduce({ views, freeCount }: Bundle, damping: number): { each: NormalEquations[]; lens: NormalEquations } {
  const lens = new NormalEquations(freeCount);
  const each = views.map(({ equations }) => equations.copy());
  for (const equations of each) {
    const { size } = equations;
    const own = size - freeCount;
    for (let i = 0; i < size; i++) equations.matrix[i * size + i] *= 1 + damping;
    if (!equations.eliminate(own)) continue;
    for (let i = 0; i < freeCount; i++) {
      const row = own + i;
      lens.vector[i] += equations.vector[row];
      for (let j = 0; j <= i; j++) lens.matrix[i * freeCount + j] += equations.matrix[row * size + own + j];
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
  const views = bundle.views.map(({ board, pose, bend }, i) => {
    const [turnX, turnY, turnZ, x, y, z, xx, xy, yy] = reduced.each[i].substitute(change);
    const moved = { q: normalizeQuaternion(turnBy(pose.q, [turnX, turnY, turnZ])), t: add(pose.t, [x, y, z]) };
    return measure(lens, { board, pose: moved, bend: bend && add(bend, [xx, xy, yy]) }, bundle.freeCount);
  });
  return { ...bundle, lens, views };
}

/** Levenberg-Marquardt over every pose and bend, and the first `freeCount` numbers of the lens. */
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
  const { lens } = reduce(bundle, 0);
  return Array.from({ length: bundle.freeCount }, (_, i) => Math.sqrt(noiseOf(bundle) * lens.variance(i)));
}
