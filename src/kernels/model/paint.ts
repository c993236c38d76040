// The model's own colours, as sparse voxels at several sizes. They are looked up by position, so they outlast the
// welding and simplifying of the mesh, and textures, vertex colours and materials all come out alike.
import { dot, plusProduct, roundLanes, times, vector } from "../lanes";
import { allocate, recordAt } from "../memory";

/** Followed by a hash table of voxels. */
@unmanaged
export class Paint {
  /** Of the finest voxels. */
  voxelsPerUnit: f32;
  capacity: i32;
  count: i32;
}

@unmanaged
class Voxel {
  /** Nine bits of x, y and z, the side, and the size plus one; 0 for a free place. */
  key: i32;
  /** Red, green, blue, and how many colours these are the mean of. */
  colour: i32;
}

const HEADER_BYTES: usize = 16;
/** Each has voxels twice as wide as the one before. */
const SIZES = 4;
const SIDE_BIT = 1 << 27;
const SIZE_SHIFT = 28;
/** Puts the unit model at positive coordinates, with no voxel border on a plane that models favour. */
const ORIGIN: f32 = 1.0371;

/** @param capacity A power of two. */
export function createPaint(voxelsPerUnit: f32, capacity: i32): Paint {
  const paint = changetype<Paint>(allocate(HEADER_BYTES + <usize>capacity * offsetof<Voxel>()));
  paint.voxelsPerUnit = voxelsPerUnit;
  paint.capacity = capacity;
  return paint;
}

function voxelAt(paint: Paint, index: i32): Voxel {
  return recordAt<Voxel>(changetype<usize>(paint) + HEADER_BYTES, index);
}

/** The voxel with this key, or the free place where it belongs. */
function find(paint: Paint, key: i32): Voxel {
  let index = <i32>((<u32>key * 0x9e3779b1) >> (clz(paint.capacity) + 1));
  while (voxelAt(paint, index).key !== key && voxelAt(paint, index).key !== 0)
    index = (index + 1) & (paint.capacity - 1);
  return voxelAt(paint, index);
}

/** The two faces of a thin wall share voxels, so each is filed under the side that it looks to. */
function keyOf(paint: Paint, position: v128, normal: v128): i32 {
  const scaled = times(f32x4.add(position, f32x4.splat(ORIGIN)), paint.voxelsPerUnit);
  const cell = v128.and(roundLanes(scaled), i32x4.splat(511));
  const place = i32x4.extract_lane(cell, 0) | (i32x4.extract_lane(cell, 1) << 9) | (i32x4.extract_lane(cell, 2) << 18);
  return place | (dot(normal, vector(0.53, 0.67, 0.41)) > 0 ? SIDE_BIT : 0) | (1 << SIZE_SHIFT);
}

function coarser(key: i32): i32 {
  const eightBitsEach = 255 | (255 << 9) | (255 << 18);
  return ((key >> 1) & eightBitsEach) | ((key & -SIDE_BIT) + (1 << SIZE_SHIFT));
}

/** Four bytes as four floats. */
export function unpackColour(colour: i32): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(colour))));
}

function mixIn(paint: Paint, key: i32, colour: v128): void {
  const voxel = find(paint, key);
  if (voxel.key === 0) {
    // A nearly full table would be slow, and a full one would never answer.
    if (paint.count > paint.capacity - (paint.capacity >> 3)) return;
    paint.count++;
    voxel.key = key;
  }
  const count = min((voxel.colour >>> 24) + 1, 64);
  const old = unpackColour(voxel.colour);
  const mean = roundLanes(plusProduct(old, f32x4.sub(colour, old), f32x4.splat(<f32>1 / <f32>count)));
  const words = i16x8.narrow_i32x4_u(mean, mean);
  voxel.colour = (i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0) & 0xffffff) | (count << 24);
}

/** Adds a point of the unit model's surface, with its normal and its colour from 0 to 255. */
export function addPaint(
  paint: Paint,
  x: f32,
  y: f32,
  z: f32,
  nx: f32,
  ny: f32,
  nz: f32,
  r: f32,
  g: f32,
  b: f32,
): void {
  mixIn(paint, keyOf(paint, vector(x, y, z), vector(nx, ny, nz)), vector(r, g, b));
}

/** Call once, after the last `addPaint`. */
export function finishPaint(paint: Paint): void {
  for (let size = 1; size < SIZES; size++) {
    for (let index = 0; index < paint.capacity; index++) {
      const voxel = voxelAt(paint, index);
      if (voxel.key >> SIZE_SHIFT === size) mixIn(paint, coarser(voxel.key), unpackColour(voxel.colour));
    }
  }
}

/** The bytes of the colour at a point, averaged over about `width` model units; 0 where none is known. */
export function paintAt(paint: Paint, position: v128, normal: v128, width: f32): i32 {
  let key = keyOf(paint, position, normal);
  let size = 1;
  for (let voxels = width * paint.voxelsPerUnit; voxels > 2 && size < SIZES - 1; voxels /= 2, size++)
    key = coarser(key);
  // The simplified surface may pass beside the finest voxels.
  for (const last = min(size + 2, SIZES); size <= last; size++, key = coarser(key)) {
    let colour = find(paint, key).colour;
    if (!colour) colour = find(paint, key ^ SIDE_BIT).colour;
    if (colour) return colour;
  }
  return 0;
}
