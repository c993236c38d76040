// Projects a view's points onto a pyramid level four at a time, a point a lane.
import { camera, NEAR, pose } from "../camera";
import { Level } from "../image/pyramid";
import { plusProduct, roundLanes, times } from "../lanes";

@unmanaged
export class Quad {
  /** In the model. */
  x: v128;
  y: v128;
  z: v128;
  /** All bits set where the point exists and is in the image. In other lanes, only `column` and `row` can be used. */
  isSeen: v128;
  /** The nearest pixel of the level, as whole numbers. */
  column: v128;
  row: v128;
  /** Of an edge: see `projectEdge`. */
  normalU: v128;
  normalV: v128;
}

export const quad = changetype<Quad>(memory.data(offsetof<Quad>(), 16));

/** Level pixels from the border within which a point does not count. */
const QUAD_MARGIN: f32 = 3;

/** One coordinate, given by its byte offset, of four directions in camera axes. */
function rotated(x: v128, y: v128, z: v128, coordinate: usize): v128 {
  const axes = changetype<usize>(pose) + coordinate;
  const partial = plusProduct(f32x4.mul(x, v128.load32_splat(axes)), y, v128.load32_splat(axes, 16));
  return plusProduct(partial, z, v128.load32_splat(axes, 32));
}

function placed(coordinate: usize): v128 {
  const origin = v128.load32_splat(changetype<usize>(pose) + coordinate, 48);
  return f32x4.add(rotated(quad.x, quad.y, quad.z, coordinate), origin);
}

/** The x and y, or else the z, of the vectors in two records, interleaved. */
function pairOf(first: usize, recordBytes: usize, isDepth: bool): v128 {
  const a = v128.load(first);
  const b = v128.load(first + recordBytes);
  return isDepth ? v128.shuffle<f32>(a, b, 2, 6, 3, 7) : v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function isWithin(coordinates: v128, size: i32): v128 {
  const last = f32x4.splat(<f32>(size - 1) - QUAD_MARGIN);
  return v128.and(f32x4.ge(coordinates, f32x4.splat(QUAD_MARGIN)), f32x4.le(coordinates, last));
}

/**
 * Fills `quad` from the first four of `count` records that start with a position.
 * @param areEdges A tangent follows each position.
 */
export function projectQuad(first: usize, recordBytes: usize, count: i32, level: Level, areEdges: bool): void {
  const third = first + 2 * recordBytes;
  quad.x = v128.shuffle<i64>(pairOf(first, recordBytes, false), pairOf(third, recordBytes, false), 0, 2);
  quad.y = v128.shuffle<i64>(pairOf(first, recordBytes, false), pairOf(third, recordBytes, false), 1, 3);
  quad.z = v128.shuffle<i64>(pairOf(first, recordBytes, true), pairOf(third, recordBytes, true), 0, 2);
  const x = placed(0);
  const y = placed(4);
  const z = placed(8);
  const perDepth = f32x4.div(f32x4.splat(level.scale), z);
  const across = plusProduct(times(x, camera.fx), y, f32x4.splat(camera.skew));
  const u = plusProduct(f32x4.splat((camera.cx + 0.5) * level.scale - 0.5), across, perDepth);
  const v = plusProduct(f32x4.splat((camera.cy + 0.5) * level.scale - 0.5), times(y, camera.fy), perDepth);
  const exists = v128.and(i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count)), f32x4.gt(z, f32x4.splat(NEAR)));
  const isSeen = v128.and(exists, v128.and(isWithin(u, level.width), isWithin(v, level.height)));
  quad.isSeen = isSeen;
  quad.column = roundLanes(v128.bitselect(u, f32x4.splat(QUAD_MARGIN), isSeen));
  quad.row = roundLanes(v128.bitselect(v, f32x4.splat(QUAD_MARGIN), isSeen));
  if (!areEdges) return;

  const near = pairOf(first + 16, recordBytes, false);
  const far = pairOf(third + 16, recordBytes, false);
  const tangentX = v128.shuffle<i64>(near, far, 0, 2);
  const tangentY = v128.shuffle<i64>(near, far, 1, 3);
  const tangentZ = v128.shuffle<i64>(
    pairOf(first + 16, recordBytes, true),
    pairOf(third + 16, recordBytes, true),
    0,
    2,
  );
  const away = rotated(tangentX, tangentY, tangentZ, 8);
  const planeX = f32x4.sub(f32x4.mul(y, away), f32x4.mul(z, rotated(tangentX, tangentY, tangentZ, 4)));
  const planeY = f32x4.sub(f32x4.mul(z, rotated(tangentX, tangentY, tangentZ, 0)), f32x4.mul(x, away));
  const normalU = v128.and(times(planeX, camera.fy), isSeen);
  const normalV = v128.and(f32x4.sub(times(planeY, camera.fx), times(planeX, camera.skew)), isSeen);
  const squared = plusProduct(plusProduct(f32x4.splat(1e-20), normalU, normalU), normalV, normalV);
  const perLength = f32x4.div(f32x4.splat(1), f32x4.sqrt(squared));
  quad.normalU = f32x4.mul(normalU, perLength);
  quad.normalV = f32x4.mul(normalV, perLength);
}

/** The colours of four pixels of a level. */
export function pixelsAt(level: Level, columns: v128, rows: v128): v128 {
  const numbers = i32x4.add(i32x4.mul(rows, i32x4.splat(level.stride)), columns);
  const addresses = i32x4.add(i32x4.shl(numbers, 2), i32x4.splat(<i32>level.colour));
  let pixels = v128.load32_zero(<usize>i32x4.extract_lane(addresses, 0));
  pixels = v128.load32_lane(<usize>i32x4.extract_lane(addresses, 1), pixels, 1);
  pixels = v128.load32_lane(<usize>i32x4.extract_lane(addresses, 2), pixels, 2);
  return v128.load32_lane(<usize>i32x4.extract_lane(addresses, 3), pixels, 3);
}
