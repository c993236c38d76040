import { compose, IDENTITY, type Pose, poseThrough, transformPoint } from "../../geometry/pose.js";
import {
  angleBetween,
  fromRotationVector,
  type Quaternion,
  rotate,
  toRotationVector,
} from "../../geometry/quaternion.js";
import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import { add, cross, dot, length, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";
import { principalAxes, SurfaceCloud } from "./surface-cloud.js";

/** A motion of the unit model that leaves most of its surface where it was. */
export interface Symmetry {
  readonly motion: Pose;
  /** Whether it leaves all of it there, so that only colours can tell the two poses apart. */
  readonly isExact: boolean;
  /** Whether it leaves nearly all of it there, as with a scanned can or a bottle with a slanted neck. */
  readonly isAlike: boolean;
}

/** Model radii within which a point lies on the surface, and the share of the points that must. */
const NEAR = { distance: 0.05, share: 0.7 };
const ALIKE = { distance: 0.05, share: 0.9 };
const EXACT = { distance: 0.03, share: 0.985 };
/** Radians between two symmetries that count as different, and between those about the axis of a round model. */
const APART = 0.3;
const ROUND_STEP = Math.PI / 9;
/** Turns about each principal axis that are tried, as shares of a whole one. */
const TURNS = [1 / 2, 1 / 4, 3 / 4, 1 / 3, 2 / 3, 1 / 6, 5 / 6];
const MAX_SYMMETRIES = 40;
const ALIGN_POINTS = 96;
const TEST_POINTS = 400;
const ALIGN_ROUNDS = 10;

/** Iterative closest points, point to plane. Each step is solved one coordinate at a time, which is enough from this near. */
function align(cloud: SurfaceCloud, start: Pose): Pose {
  let motion = start;
  for (let round = 0; round < ALIGN_ROUNDS; round++) {
    const reach = 0.15 - (0.11 * round) / ALIGN_ROUNDS;
    const pairs = cloud.points.slice(0, ALIGN_POINTS).map((point) => {
      const moved = transformPoint(motion, point);
      const nearest = cloud.nearest(moved);
      const normal = cloud.normals[nearest];
      const offset = subtract(cloud.points[nearest], moved);
      const weight = 1 / (1 + dot(offset, offset) / reach ** 2) ** 2;
      return { slopes: [...cross(moved, normal), ...normal], miss: dot(offset, normal), weight };
    });
    const step = [0, 0, 0, 0, 0, 0];
    for (let sweep = 0; sweep < 3 * step.length; sweep++) {
      const axis = sweep % step.length;
      let pull = 0;
      let stiffness = 0.3;
      for (const { slopes, miss, weight } of pairs) {
        pull += weight * slopes[axis] * miss;
        stiffness += weight * slopes[axis] ** 2;
      }
      step[axis] += pull / stiffness;
      for (const pair of pairs) pair.miss -= (pair.slopes[axis] * pull) / stiffness;
    }
    motion = compose({ t: [step[3], step[4], step[5]], q: fromRotationVector([step[0], step[1], step[2]]) }, motion);
  }
  return motion;
}

function holds(cloud: SurfaceCloud, motion: Pose, { distance, share }: typeof NEAR): boolean {
  const points = cloud.points.slice(0, TEST_POINTS);
  return (
    points.filter((point) => cloud.distanceTo(transformPoint(motion, point)) < distance).length >= share * points.length
  );
}

/** The turn by another angle about the line that a motion turns about. */
function sameAxis({ t, q }: Pose, angle: number): Pose {
  const turn = toRotationVector(q);
  const axis = normalize(turn);
  const across = subtract(t, scale(axis, dot(t, axis)));
  const pivot = scale(add(across, scale(cross(axis, across), 1 / Math.tan(length(turn) / 2))), 0.5);
  return poseThrough(fromRotationVector(scale(axis, angle)), pivot, pivot);
}

/** The near-symmetries of meshes that have been moved and scaled like the unit model. A round one has a turn in steps. */
export function findSymmetries(meshes: readonly TriangleMesh[], centre: Vector3, radius: number): Symmetry[] {
  const cloud = new SurfaceCloud(meshes, centre, radius);
  if (cloud.points.length === 0) return [];
  const { middle, axes } = principalAxes(cloud.points);
  const found: Pose[] = [IDENTITY];
  const isNew = (q: Quaternion): boolean => found.every((motion) => angleBetween(motion.q, q) > APART);
  const consider = (motion: Pose): void => {
    if (found.length <= MAX_SYMMETRIES && isNew(motion.q) && holds(cloud, motion, NEAR)) found.push(motion);
  };
  // A cube's or a square plate's principal axes point anywhere, but such a model is mostly drawn along its own.
  const ownAxes: Vector3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const allAxes = [...axes, ...ownAxes.filter((own) => axes.every((axis) => Math.abs(dot(own, axis)) < 0.98))];
  for (const share of TURNS) {
    for (const axis of allAxes) {
      const q = fromRotationVector(scale(axis, 2 * Math.PI * share));
      if (isNew(q)) consider(align(cloud, poseThrough(q, middle, middle)));
    }
  }
  const isRound = (motion: Pose): boolean =>
    [1, 2, 4].every((steps) => holds(cloud, sameAxis(motion, steps * 0.7), NEAR));
  const round = found.slice(1).find(isRound);
  if (round) {
    const axis = normalize(toRotationVector(round.q));
    const flips = found.filter(({ q }) => dot(rotate(q, axis), axis) < -0.9).slice(0, 1);
    found.length = 1;
    for (const first of [IDENTITY, ...flips]) {
      for (let angle = 0; angle < 2 * Math.PI; angle += ROUND_STEP) consider(compose(sameAxis(round, angle), first));
    }
  } else for (const first of found.slice(1)) for (const second of found.slice(1)) consider(compose(second, first));
  return found
    .slice(1)
    .map((motion) => ({ motion, isExact: holds(cloud, motion, EXACT), isAlike: holds(cloud, motion, ALIKE) }));
}
