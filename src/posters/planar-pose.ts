import { type Intrinsics, unproject } from "../geometry/intrinsics.js";
import { type Pose, poseThrough } from "../geometry/pose.js";
import {
  conjugate,
  fromRows,
  multiply,
  normalizeQuaternion,
  type Quaternion,
  rotate,
  rotationBetween,
  turnBetween,
  turnBy,
} from "../geometry/quaternion.js";
import { add, cross, length, normalize, scale, type Vector3 } from "../geometry/vector.js";
import { type Homography, localMap, type Match, type Point, product, stretches } from "./homography.js";
import { NormalEquations, squaredError } from "./least-squares.js";

/** A pose in picture widths that was fitted to matches. */
export interface PoseFit {
  readonly pose: Pose;
  /** The sum of squared errors, in pixels. */
  readonly error: number;
  /** The log of the factor on the focal length, and one over its variance for matches that are a pixel off. */
  readonly zoom: number;
  readonly zoomInformation: number;
}

export interface FitOptions {
  /** A rotation to stay near, and the square pixels of error that a square radian away from it is worth. */
  readonly prior?: { readonly q: Quaternion; readonly weight: number };
  readonly freesFocalLength?: boolean;
}

const ITERATIONS = 12;
/** Radians, and shares of the distance. */
const SETTLED = 1e-4;
const LONGEST_STEP = 0.3;
/** Square pixels for each square radian: enough to steady the tilt of a picture that faces the camera. */
const DAMPING = 1;

export function homographyOf({ t, q }: Pose, { fx, fy, cx, cy, skew }: Intrinsics): Homography {
  const [x, y] = [rotate(q, [1, 0, 0]), rotate(q, [0, 1, 0])];
  return product([fx, skew, cx, 0, fy, cy, 0, 0, 1], [x[0], y[0], t[0], x[1], y[1], t[1], x[2], y[2], t[2]]);
}

/** The two poses, tilted opposite ways, that look like the homography near a point (IPPE: Collins and Bartoli, 2014). */
export function posesNear(h: Homography, point: Point, camera: Intrinsics): Pose[] {
  const { u, v, linear } = localMap(h, point);
  const ray = unproject(camera, u, v);
  const toRay = rotationBetween([0, 0, 1], ray);
  const [x, y] = [0, 1].map((axis) => {
    const down = linear[axis + 2] / camera.fy;
    const step: Vector3 = [(linear[axis] - camera.skew * down) / camera.fx, down, 0];
    return rotate(conjugate(toRay), scale(step, 1 / length(ray)));
  });
  const [nearness] = stretches([x[0], y[0], x[1], y[1]]);
  const depthOf = (axis: Vector3): number => Math.sqrt(Math.max(0, nearness ** 2 - axis[0] ** 2 - axis[1] ** 2));
  const relativeSign = x[0] * y[0] + x[1] * y[1] > 0 ? -1 : 1;
  return [1, -1].map((sign) => {
    const right = normalize([x[0], x[1], sign * depthOf(x)]);
    const down = normalize([y[0], y[1], sign * relativeSign * depthOf(y)]);
    const q = multiply(toRay, conjugate(fromRows(right, down, cross(right, down))));
    return poseThrough(q, [point.x, point.y, 0], scale(normalize(ray), 1 / nearness));
  });
}

/** Gauss-Newton on the reprojection error. The picture turns about `pivot`, the matches' middle. */
export function fitPose(
  start: Pose,
  matches: readonly Match[],
  pivot: Point,
  camera: Intrinsics,
  { prior, freesFocalLength }: FitOptions = {},
): PoseFit {
  let { q } = start;
  let middle = add(rotate(q, [pivot.x, pivot.y, 0]), start.t);
  let zoom = 0;
  let best: PoseFit = { pose: start, error: Infinity, zoom, zoomInformation: 0 };
  let leastCost = Infinity;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const equations = new NormalEquations(freesFocalLength ? 7 : 6);
    const error = addMatches(equations, matches, pivot, q, middle, camera, Math.exp(zoom));
    const away = turnBetween(q, prior?.q ?? q);
    for (let axis = 0; axis < 3; axis++) {
      equations.addPrior(axis, away[axis], prior?.weight ?? 0);
      equations.addPrior(axis, 0, DAMPING);
    }
    if (freesFocalLength) equations.addPrior(6, 0, DAMPING);
    const step = equations.solve();
    if (!step) break;
    const cost = error + (prior?.weight ?? 0) * length(away) ** 2;
    if (cost < leastCost) {
      leastCost = cost;
      const pose = poseThrough(q, [pivot.x, pivot.y, 0], middle);
      best = { pose, error, zoom, zoomInformation: freesFocalLength ? equations.lastInformation : 0 };
    }
    const size = Math.hypot(...step);
    if (size < SETTLED) break;
    const share = Math.min(1, LONGEST_STEP / size);
    const zoomStep = freesFocalLength ? share * step[6] : 0;
    q = normalizeQuaternion(turnBy(q, scale([step[0], step[1], step[2]], share)));
    middle = add(middle, scale([step[3], step[4], step[5]], share * middle[2]));
    middle = [middle[0], middle[1], middle[2] * Math.exp(zoomStep)];
    zoom += zoomStep;
  }
  return best;
}

/** The unknowns: a turn, a shift in shares of the depth, and a zoom that moves away so as to keep the size. */
function addMatches(
  equations: NormalEquations,
  matches: readonly Match[],
  pivot: Point,
  q: Quaternion,
  middle: Vector3,
  camera: Intrinsics,
  zoom: number,
): number {
  const [fx, fy, skew] = [camera.fx * zoom, camera.fy * zoom, camera.skew * zoom];
  let error = 0;
  for (const match of matches) {
    const arm = rotate(q, [match.x - pivot.x, match.y - pivot.y, 0]);
    const w = 1 / (arm[2] + middle[2]);
    if (!(w > 0)) return Infinity;
    const x = (arm[0] + middle[0]) * w;
    const y = (arm[1] + middle[1]) * w;
    const du = match.u - (fx * x + skew * y + camera.cx);
    const dv = match.v - (fy * y + camera.cy);
    // Skew is too small to matter to a step's direction.
    const [a, b, depth] = [fx * w, fy * w, middle[2]];
    const ofU = [-a * x * arm[1], a * (arm[2] + x * arm[0]), -a * arm[1], a * depth, 0, -a * x * depth, a * x * arm[2]];
    const ofV = [-b * (arm[2] + y * arm[1]), b * y * arm[0], b * arm[0], 0, b * depth, -b * y * depth, b * y * arm[2]];
    equations.add(ofU, ofV, du, dv, match.firmness);
    error += squaredError(match.firmness, du, dv);
  }
  return error;
}
