export type Vector = number[];
/** A translation and a quaternion (x, y, z, w). */
export interface Pose {
  t: Vector;
  q: Vector;
}

export const TAU = 2 * Math.PI;
export const DEGREE = Math.PI / 180;
export const X = [1, 0, 0];
export const Y = [0, 1, 0];
export const Z = [0, 0, 1];
export const IDENTITY: Pose = { t: [0, 0, 0], q: [0, 0, 0, 1] };

export const times = <T>(count: number, make: (i: number) => T): T[] =>
  Array.from({ length: count }, (_, i) => make(i));
export const clamp = (x: number, low: number, high: number): number => Math.max(low, Math.min(x, high));
export const add = (a: Vector, b: Vector, scale = 1): Vector => a.map((x, i) => x + scale * b[i]);
export const sub = (a: Vector, b: Vector): Vector => add(a, b, -1);
export const scaled = (a: Vector, scale: number): Vector => a.map((x) => x * scale);
export const mix = (a: Vector, b: Vector, share: number): Vector => a.map((x, i) => x + share * (b[i] - x));
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const unit = (a: Vector): Vector => scaled(a, 1 / (Math.hypot(...a) || 1));
export const mean = (points: Vector[]): Vector =>
  scaled(
    points.reduce((a, b) => add(a, b)),
    1 / points.length,
  );
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const shift = (...t: Vector): Pose => ({ t, q: IDENTITY.q });
export const turn = (axis: Vector, angle: number): Pose => ({
  t: [0, 0, 0],
  q: [...scaled(unit(axis), Math.sin(angle / 2)), Math.cos(angle / 2)],
});

export function rotate({ q }: Pose, p: Vector): Vector {
  const u = scaled(cross(q, p), 2);
  return add(add(p, u, q[3]), cross(q, u));
}

export const apply = (pose: Pose, p: Vector): Vector => add(rotate(pose, p), pose.t);

/** The last pose acts first. */
export function compose(...poses: Pose[]): Pose {
  return poses.reduce((a, b) => ({
    t: apply(a, b.t),
    q: [...add(add(cross(a.q, b.q), a.q, b.q[3]), b.q, a.q[3]), a.q[3] * b.q[3] - dot(a.q, b.q)],
  }));
}

export function invert({ t, q }: Pose): Pose {
  const back = { t, q: [-q[0], -q[1], -q[2], q[3]] };
  return { t: scaled(rotate(back, t), -1), q: back.q };
}

/** World to camera, for a world with z up and a camera with x right, y down and z forward. */
export function orbit(target: Vector, distance: number, azimuth: number, elevation: number, roll = 0): Pose {
  return compose(
    shift(0, 0, distance),
    turn(Z, roll),
    turn(X, TAU / 4 + elevation),
    turn(Z, azimuth),
    shift(...scaled(target, -1)),
  );
}

export function transformAll(pose: Pose, points: Float32Array): Float32Array {
  const [[a, b, c], [d, e, f], [g, h, k]] = [X, Y, Z].map((axis) => rotate(pose, axis));
  const out = new Float32Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    out[i] = a * points[i] + d * points[i + 1] + g * points[i + 2] + pose.t[0];
    out[i + 1] = b * points[i] + e * points[i + 1] + h * points[i + 2] + pose.t[1];
    out[i + 2] = c * points[i] + f * points[i + 1] + k * points[i + 2] + pose.t[2];
  }
  return out;
}
