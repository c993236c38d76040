import {
  conjugate,
  fromRows,
  multiply,
  NO_ROTATION,
  normalizeQuaternion,
  type Quaternion,
  rotate,
} from "./quaternion.js";
import { add, cross, length, normalize, scale, subtract, type Vector3 } from "./vector.js";

/** A rigid transform: rotate by `q`, then move by `t`. Camera axes are x right, y down, z forward. */
export interface Pose {
  readonly t: Vector3;
  readonly q: Quaternion;
}

export const IDENTITY: Pose = { t: [0, 0, 0], q: NO_ROTATION };

export function transformPoint(pose: Pose, point: Vector3): Vector3 {
  return add(rotate(pose.q, point), pose.t);
}

/** The transform `first`, then `second`. */
export function compose(second: Pose, first: Pose): Pose {
  return { t: transformPoint(second, first.t), q: normalizeQuaternion(multiply(second.q, first.q)) };
}

export function invert(pose: Pose): Pose {
  const q = conjugate(pose.q);
  return { t: scale(rotate(q, pose.t), -1), q };
}

/** The same pose in another unit of length. */
export function scalePose(pose: Pose, factor: number): Pose {
  return { t: scale(pose.t, factor), q: pose.q };
}

/** The pose with rotation `q` that takes `point` to `target`. */
export function poseThrough(q: Quaternion, point: Vector3, target: Vector3): Pose {
  return { t: subtract(target, rotate(q, point)), q };
}

/** Model to camera, for a camera at `eye` that looks at `target` with `up` pointing up the image. */
export function lookAt(eye: Vector3, target: Vector3, up: Vector3): Pose {
  const forward = normalize(subtract(target, eye));
  let right = cross(forward, normalize(up));
  // Along the up vector every roll is equally upright.
  if (length(right) < 1e-6) right = cross(forward, Math.abs(forward[2]) < 0.9 ? [0, 0, -1] : [0, 1, 0]);
  right = normalize(right);
  return poseThrough(fromRows(right, cross(forward, right), forward), eye, [0, 0, 0]);
}
