// A software rasteriser: inverse depth and face number of the mesh at the working pose.
import { NEAR, toCamera } from "../camera";
import { cross, dot, plusProduct, roundLanes, roundToInt, times, vector, xOf, yOf, zOf } from "../lanes";
import { FACE_ONE_SIDED, RASTER_SIZE } from "../layout";
import { allocate, floatAt, intAt } from "../memory";
import { Face, faceAt, isLeftOut, Mesh, rasterVertexAt, vertexAt } from "./mesh";

/** Pixel (x, y) looks along ((x − cx) / focal, (y − cy) / focal, 1). */
@unmanaged
export class Raster {
  focal: f32;
  cx: f32;
  cy: f32;
  width: i32;
  height: i32;
  stride: i32;
  /** 0 where there is no face. */
  inverseDepths: usize;
  faces: usize;
}

export const NO_FACE = -1;
export const raster = changetype<Raster>(memory.data(offsetof<Raster>(), 16));

/** Spans are filled four pixels at a time, so rows end in spare ones. */
const ROW_PADDING = 4;

export function isInRaster(x: i32, y: i32): bool {
  return <u32>x < <u32>raster.width && <u32>y < <u32>raster.height;
}

export function inverseDepthAt(x: i32, y: i32): f32 {
  return floatAt(raster.inverseDepths, y * raster.stride + x);
}

export function faceSeenAt(x: i32, y: i32): i32 {
  return inverseDepthAt(x, y) > 0 ? intAt(raster.faces, y * raster.stride + x) : NO_FACE;
}

/** x, y and inverse depth of a point in camera coordinates. Inverse depth is negative for a clipped one. */
export function toRaster(point: v128): v128 {
  if (zOf(point) < NEAR) return vector(0, 0, -1);
  const scaled = f32x4.mul(f32x4.replace_lane(point, 2, 1), vector(raster.focal, raster.focal, 1));
  return plusProduct(vector(raster.cx, raster.cy, 0), scaled, f32x4.splat(1 / zOf(point)));
}

export function rasterize(mesh: Mesh, focal: f32, cx: f32, cy: f32, width: i32, height: i32): void {
  if (!raster.faces) {
    raster.inverseDepths = allocate((RASTER_SIZE + ROW_PADDING) * RASTER_SIZE * 4);
    raster.faces = allocate((RASTER_SIZE + ROW_PADDING) * RASTER_SIZE * 4);
  }
  raster.focal = focal;
  raster.cx = cx;
  raster.cy = cy;
  raster.width = width;
  raster.height = height;
  raster.stride = width + ROW_PADDING;
  memory.fill(raster.inverseDepths, 0, raster.stride * height * 4);
  for (let index = 0; index < mesh.vertexCount; index++) {
    v128.store(mesh.rasterVertices + ((<usize>index) << 4), toRaster(toCamera(vertexAt(mesh, index))));
  }
  for (let index = 0; index < mesh.faceCount; index++) drawFace(mesh, index);
}

function drawFace(mesh: Mesh, index: i32): void {
  const face = faceAt(mesh, index);
  if (isLeftOut(mesh, face)) return;
  const a = rasterVertexAt(mesh, face.a);
  const b = rasterVertexAt(mesh, face.b);
  const c = rasterVertexAt(mesh, face.c);
  const lowest = f32x4.pmin(f32x4.pmin(a, b), c);
  if (zOf(lowest) < 0) {
    drawFaceAcrossNearPlane(mesh, face, index);
    return;
  }
  const plane = cross(f32x4.sub(b, a), f32x4.sub(c, a));
  const area = zOf(plane);
  store<u8>(mesh.facing + <usize>index, area < 0 ? 1 : 0);
  if (area === 0 || (area > 0 && (face.flags & FACE_ONE_SIDED) !== 0)) return;

  const first = f32x4.ceil(f32x4.pmax(lowest, f32x4.splat(0)));
  const limit = vector(<f32>(raster.width - 1), <f32>(raster.height - 1), 0);
  const last = f32x4.floor(f32x4.pmin(f32x4.pmax(f32x4.pmax(a, b), c), limit));
  if (i32x4.bitmask(f32x4.gt(first, last)) & 3) return;

  // Edge functions (Pineda), one in each lane, positive inside and measured from the box's first pixel.
  const xs = f32x4.sub(vector(xOf(a), xOf(b), xOf(c)), f32x4.splat(xOf(first)));
  const ys = f32x4.sub(vector(yOf(a), yOf(b), yOf(c)), f32x4.splat(yOf(first)));
  const sign: f32 = area > 0 ? 1 : -1;
  const stepX = times(f32x4.sub(ys, v128.shuffle<f32>(ys, ys, 1, 2, 0, 3)), sign);
  const stepY = times(f32x4.sub(v128.shuffle<f32>(xs, xs, 1, 2, 0, 3), xs), sign);
  const atFirst = f32x4.neg(plusProduct(f32x4.mul(stepX, xs), stepY, ys));
  const slopeX = -xOf(plane) / area;
  const slopeY = -yOf(plane) / area;
  const depth = vector(slopeX, slopeY, zOf(a) - slopeX * xOf(xs) - slopeY * xOf(ys));
  fill(index, roundLanes(first), roundLanes(last), stepX, stepY, atFirst, depth);
}

/** Homogeneous rasterisation (Olano and Greer, 1997) needs no clipping, at the price of visiting every row. */
function drawFaceAcrossNearPlane(mesh: Mesh, face: Face, index: i32): void {
  const a = toCamera(vertexAt(mesh, face.a));
  const b = toCamera(vertexAt(mesh, face.b));
  const c = toCamera(vertexAt(mesh, face.c));
  const volume = dot(a, cross(b, c));
  store<u8>(mesh.facing + <usize>index, volume < 0 ? 1 : 0);
  if (abs(volume) < 1e-12 || zOf(f32x4.pmax(f32x4.pmax(a, b), c)) < NEAR) return;
  const first = times(cross(b, c), 1 / volume);
  const second = times(cross(c, a), 1 / volume);
  const third = times(cross(a, b), 1 / volume);
  const stepX = times(vector(xOf(first), xOf(second), xOf(third)), 1 / raster.focal);
  const stepY = times(vector(yOf(first), yOf(second), yOf(third)), 1 / raster.focal);
  const atCentre = vector(zOf(first), zOf(second), zOf(third));
  const atFirst = f32x4.sub(atCentre, f32x4.add(times(stepX, raster.cx), times(stepY, raster.cy)));
  const ones = vector(1, 1, 1);
  const depth = vector(dot(stepX, ones), dot(stepY, ones), dot(atFirst, ones));
  fill(index, i32x4.splat(0), i32x4(raster.width - 1, raster.height - 1, 0, 0), stepX, stepY, atFirst, depth);
}

/** Pixels by which a span may overreach, so that rounding leaves no crack between neighbours. */
const SPAN_TOLERANCE: f32 = 0.002;

/** @param depth Inverse depth's step in x, step in y, and value at the first pixel. */
function fill(index: i32, first: v128, last: v128, stepX: v128, stepY: v128, atFirst: v128, depth: v128): void {
  const zero = f32x4.splat(0);
  const left = i32x4.extract_lane(first, 0);
  const widest = f32x4.splat(<f32>(i32x4.extract_lane(last, 0) - left));
  const opens = f32x4.gt(stepX, zero);
  // A level edge counts as one that closes the span, far to the right or far to the left.
  const toCrossing = f32x4.div(f32x4.splat(-1), v128.bitselect(f32x4.splat(-1e-12), stepX, f32x4.eq(stepX, zero)));
  const offsets = f32x4(0, 1, 2, 3);
  const slopeX = f32x4.splat(xOf(depth));
  const number = i32x4.splat(index);
  let sides = f32x4.replace_lane(atFirst, 3, 1);
  let rowDepth = zOf(depth);
  for (let y = i32x4.extract_lane(first, 1), bottom = i32x4.extract_lane(last, 1); y <= bottom; y++) {
    const crossings = f32x4.mul(sides, toCrossing);
    let starts = f32x4.pmax(v128.and(crossings, opens), zero);
    starts = f32x4.pmax(starts, v128.shuffle<f32>(starts, starts, 2, 3, 0, 1));
    starts = f32x4.pmax(starts, v128.shuffle<f32>(starts, starts, 1, 0, 3, 2));
    let ends = f32x4.pmin(v128.bitselect(widest, crossings, opens), widest);
    ends = f32x4.pmin(ends, v128.shuffle<f32>(ends, ends, 2, 3, 0, 1));
    ends = f32x4.pmin(ends, v128.shuffle<f32>(ends, ends, 1, 0, 3, 2));
    starts = f32x4.ceil(f32x4.sub(starts, f32x4.splat(SPAN_TOLERANCE)));
    ends = f32x4.add(ends, f32x4.splat(SPAN_TOLERANCE));
    if (xOf(starts) <= xOf(ends)) {
      let offset = <usize>((y * raster.stride + left + roundToInt(xOf(starts))) << 2);
      let xs = f32x4.add(starts, offsets);
      do {
        const values = plusProduct(f32x4.splat(rowDepth), slopeX, xs);
        const old = v128.load(raster.inverseDepths + offset);
        const wins = v128.and(f32x4.gt(values, old), f32x4.le(xs, ends));
        v128.store(raster.inverseDepths + offset, v128.bitselect(values, old, wins));
        v128.store(raster.faces + offset, v128.bitselect(number, v128.load(raster.faces + offset), wins));
        xs = f32x4.add(xs, f32x4.splat(4));
        offset += 16;
      } while (xOf(xs) <= xOf(ends));
    }
    sides = f32x4.add(sides, stepY);
    rowDepth += yOf(depth);
  }
}
