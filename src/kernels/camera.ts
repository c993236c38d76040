// The camera and the working pose, which every kernel reads and the solver moves.
import { cross, dot, normalize, plusProduct, times, vector, xOf, yOf, zOf } from "./lanes";

/** Model to camera: the rotation's columns, then the translation. */
@unmanaged
export class Pose {
  xAxis: v128;
  yAxis: v128;
  zAxis: v128;
  origin: v128;
}

@unmanaged
export class Camera {
  fx: f32;
  fy: f32;
  cx: f32;
  cy: f32;
  skew: f32;
}

/** Where a point lands in the image; for an edge, also its unit normal there. */
@unmanaged
export class Projection {
  u: f32;
  v: f32;
  normalU: f32;
  normalV: f32;
  /** Pixels per model unit at the point's depth. */
  scale: f32;
}

/** In model radii. Nearer geometry is clipped. */
export const NEAR: f32 = 0.02;

export const pose = changetype<Pose>(memory.data(offsetof<Pose>(), 16));
export const camera = changetype<Camera>(memory.data(offsetof<Camera>(), 16));
export const projected = changetype<Projection>(memory.data(offsetof<Projection>(), 16));

export function poseAddress(): usize {
  return changetype<usize>(pose);
}

export function setCamera(fx: f32, fy: f32, cx: f32, cy: f32, skew: f32): void {
  camera.fx = fx;
  camera.fy = fy;
  camera.cx = cx;
  camera.cy = cy;
  camera.skew = skew;
}

function rotateToCamera(direction: v128): v128 {
  const x = f32x4.mul(pose.xAxis, v128.shuffle<f32>(direction, direction, 0, 0, 0, 0));
  const xy = plusProduct(x, pose.yAxis, v128.shuffle<f32>(direction, direction, 1, 1, 1, 1));
  return plusProduct(xy, pose.zAxis, v128.shuffle<f32>(direction, direction, 2, 2, 2, 2));
}

export function rotateToModel(direction: v128): v128 {
  return vector(dot(pose.xAxis, direction), dot(pose.yAxis, direction), dot(pose.zAxis, direction));
}

export function toCamera(point: v128): v128 {
  return f32x4.add(rotateToCamera(point), pose.origin);
}

/** The camera's position in the model. */
export function eyePosition(): v128 {
  return f32x4.neg(rotateToModel(pose.origin));
}

/** The direction, in the model, along which a pixel looks. */
export function rayThrough(u: f32, v: f32): v128 {
  const y = (v - camera.cy) / camera.fy;
  return rotateToModel(vector((u - camera.cx - camera.skew * y) / camera.fx, y, 1));
}

/** Fills `projected` from a point in camera coordinates; false behind the camera. */
function projectFromCamera(point: v128): bool {
  if (!(zOf(point) > NEAR)) return false;
  const inverseDepth: f32 = 1 / zOf(point);
  const y = yOf(point) * inverseDepth;
  projected.u = camera.fx * xOf(point) * inverseDepth + camera.skew * y + camera.cx;
  projected.v = camera.fy * y + camera.cy;
  projected.scale = camera.fx * inverseDepth;
  return true;
}

export function projectPoint(position: v128): bool {
  return projectFromCamera(toCamera(position));
}

/** Like `projectPoint`, with the normal that lies a quarter turn from the tangent, as y does from x. */
export function projectEdge(position: v128, tangent: v128): bool {
  const point = toCamera(position);
  if (!projectFromCamera(point)) return false;
  const plane = cross(point, rotateToCamera(tangent));
  const normalU = xOf(plane) * camera.fy;
  const normalV = yOf(plane) * camera.fx - xOf(plane) * camera.skew;
  const inverseLength: f32 = 1 / sqrt<f32>(normalU * normalU + normalV * normalV + <f32>1e-20);
  projected.normalU = normalU * inverseLength;
  projected.normalV = normalV * inverseLength;
  return true;
}

/** Turns the model about its own origin by a rotation vector and shifts it, both in camera axes. */
export function movePose(turn: v128, shift: v128): void {
  // Cayley's formula, which is a rotation for any step size.
  const half = times(turn, 0.5);
  const factor: f32 = 2 / (1 + dot(half, half));
  pose.xAxis = normalize(turnAxis(pose.xAxis, half, factor));
  pose.zAxis = normalize(cross(pose.xAxis, turnAxis(pose.yAxis, half, factor)));
  pose.yAxis = cross(pose.zAxis, pose.xAxis);
  pose.origin = f32x4.add(pose.origin, shift);
}

function turnAxis(axis: v128, half: v128, factor: f32): v128 {
  const first = cross(half, axis);
  return f32x4.add(axis, times(f32x4.add(first, cross(half, first)), factor));
}
