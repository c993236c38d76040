// Points on the object's surface, with how each looked in the last frame and in the key frame that it was born in.
import { eyePosition, projected, projectPoint, rayThrough } from "../camera";
import { isInside, levelAt } from "../image/pyramid";
import { cross, dot, normalize, roundToInt, times } from "../lanes";
import { LEVELS } from "../layout";
import { allocate } from "../memory";
import { MIN_FACING_COSINE } from "../model/view-surface";
import { finishPatch, GREY_UNIT, PATCH_BYTES, Patch, WINDOW_ROW_BYTES, WINDOW_SIZE, window } from "./patch";

export const MAX_SURFACE_POINTS = 96;
/** Side of the square of key-frame pixels that a point keeps; enough for any turn and some shrinking. */
const KEY_SIZE = 24;
const KEY_CENTRE = KEY_SIZE / 2;

/** Followed by its last-frame patches for levels 1 and up, then its key-frame pixels. */
@unmanaged
export class SurfacePoint {
  position: v128;
  normal: v128;
  /** The steps on the surface that moved one pixel right and one down in the key frame. */
  keyRight: v128;
  keyDown: v128;
  /** Where the point lay among its key-frame pixels. */
  keyX: f32;
  keyY: f32;
  /** Where this frame's search found it, and the direction in which that is surest. */
  u: f32;
  v: f32;
  sureU: f32;
  sureV: f32;
  /** From 0 to 1: how sure it is across that direction. */
  roundness: f32;
  /** Frames for which it has agreed with the pose. */
  age: i32;
  /** Whether this frame's search matched its key-frame pixels. */
  matchesKey: bool;
  isCurved: bool;
}

const PATCHES: usize = (offsetof<SurfacePoint>() + 15) & ~15;
const KEY_PIXELS: usize = PATCHES + <usize>(LEVELS - 1) * PATCH_BYTES;
const POINT_BYTES: usize = KEY_PIXELS + KEY_SIZE * KEY_SIZE;

/** Followed by the points. */
@unmanaged
export class SurfacePoints {
  count: i32;
}

const HEADER_BYTES: usize = 16;

export function createSurfacePoints(): SurfacePoints {
  return changetype<SurfacePoints>(allocate(HEADER_BYTES + <usize>MAX_SURFACE_POINTS * POINT_BYTES));
}

export function forgetSurfacePoints(points: SurfacePoints): void {
  points.count = 0;
}

export function surfacePointCount(points: SurfacePoints): i32 {
  return points.count;
}

/** The share of the points that lie where the surface is curved. */
export function curvedShare(points: SurfacePoints): f32 {
  let curved = 0;
  for (let index = 0; index < points.count; index++) curved += <i32>surfacePointAt(points, index).isCurved;
  return <f32>curved / <f32>max(points.count, 1);
}

export function surfacePointAt(points: SurfacePoints, index: i32): SurfacePoint {
  return changetype<SurfacePoint>(changetype<usize>(points) + HEADER_BYTES + <usize>index * POINT_BYTES);
}

/** The last point takes its place. */
export function removeSurfacePoint(points: SurfacePoints, index: i32): void {
  const last = surfacePointAt(points, --points.count);
  memory.copy(changetype<usize>(surfacePointAt(points, index)), changetype<usize>(last), POINT_BYTES);
}

export function lastFramePatch(point: SurfacePoint, levelIndex: i32): Patch {
  return changetype<Patch>(changetype<usize>(point) + PATCHES + <usize>(levelIndex - 1) * PATCH_BYTES);
}

export function facesCamera(point: SurfacePoint): bool {
  return dot(point.normal, normalize(f32x4.sub(eyePosition(), point.position))) > 0.8 * MIN_FACING_COSINE;
}

/** Where a pixel's ray meets the point's tangent plane. */
export function onTangentPlane(point: SurfacePoint, eye: v128, u: f32, v: f32): v128 {
  const ray = rayThrough(u, v);
  return f32x4.add(eye, times(ray, dot(point.normal, f32x4.sub(point.position, eye)) / dot(point.normal, ray)));
}

/** Makes the current frame the point's key frame. False too near the image's border. */
export function takeKey(point: SurfacePoint): bool {
  const level = levelAt(0);
  const reach = <f32>(KEY_CENTRE + 1);
  if (!projectPoint(point.position) || !isInside(level, projected.u, projected.v, reach, reach)) return false;
  const left = roundToInt(projected.u) - KEY_CENTRE;
  const top = roundToInt(projected.v) - KEY_CENTRE;
  for (let row = 0; row < KEY_SIZE; row++) {
    const from = level.grey + <usize>((top + row) * level.stride + left);
    const to = changetype<usize>(point) + KEY_PIXELS + <usize>(row * KEY_SIZE);
    v128.store(to, v128.load(from));
    store<u64>(to, load<u64>(from, 16), 16);
  }
  const eye = eyePosition();
  point.keyX = projected.u - <f32>left;
  point.keyY = projected.v - <f32>top;
  point.keyRight = f32x4.sub(onTangentPlane(point, eye, projected.u + 1, projected.v), point.position);
  point.keyDown = f32x4.sub(onTangentPlane(point, eye, projected.u, projected.v + 1), point.position);
  return true;
}

/** Warps the key-frame pixels to how they look from the working pose, at pixel (u, v). False if they run out. */
export function warpKey(point: SurfacePoint, patch: Patch, u: f32, v: f32): bool {
  const eye = eyePosition();
  const right = f32x4.sub(onTangentPlane(point, eye, u + 1, v), point.position);
  const down = f32x4.sub(onTangentPlane(point, eye, u, v + 1), point.position);
  const inverseArea: f32 = 1 / dot(point.normal, cross(point.keyRight, point.keyDown));
  const toKeyX = times(cross(point.keyDown, point.normal), inverseArea);
  const toKeyY = times(cross(point.normal, point.keyRight), inverseArea);
  const xPerColumn = dot(toKeyX, right);
  const xPerRow = dot(toKeyX, down);
  const yPerColumn = dot(toKeyY, right);
  const yPerRow = dot(toKeyY, down);
  const half = <f32>(WINDOW_SIZE - 1) / 2;
  const limit = <f32>(KEY_CENTRE - 2) / half;
  if (!(abs(xPerColumn) + abs(xPerRow) < limit && abs(yPerColumn) + abs(yPerRow) < limit)) return false;
  // Stretched to over twice its size, the key frame has too little detail left.
  if (abs(xPerColumn * yPerRow - xPerRow * yPerColumn) < 0.4) return false;

  const pixels = changetype<usize>(point) + KEY_PIXELS;
  const stepX = roundToInt(xPerColumn * 65536);
  const stepY = roundToInt(yPerColumn * 65536);
  for (let row = 0; row < WINDOW_SIZE; row++) {
    let x = roundToInt((point.keyX + (<f32>row - half) * xPerRow - half * xPerColumn) * 65536);
    let y = roundToInt((point.keyY + (<f32>row - half) * yPerRow - half * yPerColumn) * 65536);
    for (let column = 0; column < WINDOW_SIZE; column++, x += stepX, y += stepY) {
      const address = pixels + <usize>((y >> 16) * KEY_SIZE + (x >> 16));
      const shareX = (x >> 8) & 255;
      const upper = <i32>load<u8>(address) * (256 - shareX) + <i32>load<u8>(address, 1) * shareX;
      const lower = <i32>load<u8>(address, KEY_SIZE) * (256 - shareX) + <i32>load<u8>(address, KEY_SIZE + 1) * shareX;
      const value = (upper << 8) + (lower - upper) * ((y >> 8) & 255);
      store<i16>(window + <usize>row * WINDOW_ROW_BYTES + <usize>(column << 1), (value * <i32>GREY_UNIT) >> 16);
    }
  }
  finishPatch(patch);
  return true;
}

/** Keeps the points that have proved themselves. */
export function copySurfacePoints(source: SurfacePoints, target: SurfacePoints): void {
  target.count = 0;
  for (let index = 0; index < source.count; index++) {
    const point = surfacePointAt(source, index);
    if (point.age === 0) continue;
    memory.copy(changetype<usize>(surfacePointAt(target, target.count)), changetype<usize>(point), POINT_BYTES);
    target.count++;
  }
}
