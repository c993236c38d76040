import { cross, dot, length, normalize, scale, type Vector3 } from "./vector.js";

export type Quaternion = readonly [x: number, y: number, z: number, w: number];

export const NO_ROTATION: Quaternion = [0, 0, 0, 1];

export function normalizeQuaternion(q: Quaternion): Quaternion {
  const norm = Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  return [q[0] / norm, q[1] / norm, q[2] / norm, q[3] / norm];
}

/** The rotation `b`, then `a`. */
export function multiply(a: Quaternion, b: Quaternion): Quaternion {
  return [
    a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1],
    a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
    a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3],
    a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2],
  ];
}

export function conjugate(q: Quaternion): Quaternion {
  return [-q[0], -q[1], -q[2], q[3]];
}

export function rotate(q: Quaternion, point: Vector3): Vector3 {
  // Written out, as it runs many times a frame.
  const x = 2 * (q[1] * point[2] - q[2] * point[1]);
  const y = 2 * (q[2] * point[0] - q[0] * point[2]);
  const z = 2 * (q[0] * point[1] - q[1] * point[0]);
  return [
    point[0] + q[3] * x + (q[1] * z - q[2] * y),
    point[1] + q[3] * y + (q[2] * x - q[0] * z),
    point[2] + q[3] * z + (q[0] * y - q[1] * x),
  ];
}

/** @param turn Axis times angle, in radians. */
export function fromRotationVector(turn: Vector3): Quaternion {
  const angle = length(turn);
  const factor = angle < 1e-9 ? 0.5 : Math.sin(angle / 2) / angle;
  return [turn[0] * factor, turn[1] * factor, turn[2] * factor, Math.cos(angle / 2)];
}

/** Axis times angle, in radians, the short way round. */
export function toRotationVector(q: Quaternion): Vector3 {
  const axis: Vector3 = [q[0], q[1], q[2]];
  const angle = 2 * Math.atan2(length(axis), Math.abs(q[3]));
  return scale(normalize(axis), q[3] < 0 ? -angle : angle);
}

/** The rotation vector that, applied after `from`, gives `to`. */
export function turnBetween(from: Quaternion, to: Quaternion): Vector3 {
  return toRotationVector(multiply(to, conjugate(from)));
}

/** A rotation, and then a turn by a rotation vector. */
export function turnBy(q: Quaternion, turn: Vector3): Quaternion {
  return multiply(fromRotationVector(turn), q);
}

/** In radians. */
export function angleBetween(a: Quaternion, b: Quaternion): number {
  const turn = multiply(a, conjugate(b));
  return 2 * Math.atan2(Math.hypot(turn[0], turn[1], turn[2]), Math.abs(turn[3]));
}

/** The shortest rotation between two directions that are not opposite. */
export function rotationBetween(from: Vector3, to: Vector3): Quaternion {
  const axis = cross(from, to);
  return normalizeQuaternion([axis[0], axis[1], axis[2], length(from) * length(to) + dot(from, to)]);
}

/** The rotation whose matrix has these orthonormal rows (Shepperd's method). */
export function fromRows(x: Vector3, y: Vector3, z: Vector3): Quaternion {
  const trace = x[0] + y[1] + z[2];
  if (trace > 0) return normalizeQuaternion([z[1] - y[2], x[2] - z[0], y[0] - x[1], 1 + trace]);
  if (x[0] >= y[1] && x[0] >= z[2]) {
    return normalizeQuaternion([1 + 2 * x[0] - trace, x[1] + y[0], x[2] + z[0], z[1] - y[2]]);
  }
  if (y[1] >= z[2]) return normalizeQuaternion([x[1] + y[0], 1 + 2 * y[1] - trace, y[2] + z[1], x[2] - z[0]]);
  return normalizeQuaternion([x[2] + z[0], y[2] + z[1], 1 + 2 * z[2] - trace, y[0] - x[1]]);
}
