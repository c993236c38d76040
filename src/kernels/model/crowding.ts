// Edges that lie close together or cross blur into one in a camera, so each says less than one that stands alone.
import { greater, roundToInt } from "../lanes";
import { RASTER_SIZE } from "../layout";
import { allocate } from "../memory";
import { raster } from "./raster";
import { EdgePoint } from "./view";

/** Raster pixels. A point is compared with the edges in the four cells around it. */
const CELL: f32 = 3;
const CELLS = RASTER_SIZE / 3 + 2;
/** What the four cells hold of a lone edge of full strength. */
const LONE_EDGE: f32 = 3;
const MIN_DISTINCTNESS: f32 = 0.1;

/** A cell sums strength times (cos 2θ, sin 2θ, 1). */
let cells: usize = 0;

export function clearCrowding(): void {
  if (!cells) cells = allocate(CELLS * CELLS * 16);
  memory.fill(cells, 0, (<i32>(<f32>raster.height / CELL) + 2) * CELLS * 16);
}

function cellAt(x: f32, y: f32): usize {
  return cells + <usize>((roundToInt(y / CELL) * CELLS + roundToInt(x / CELL)) << 4);
}

/** Borrows the point's room fields, and its position's spare lane, until `distinctness` has read them. */
export function noteEdge(point: EdgePoint, x: f32, y: f32, normalX: f32, normalY: f32): void {
  const cosine = normalX * normalX - normalY * normalY;
  const sine = normalX * normalY * 2;
  const cell = cellAt(x, y);
  v128.store(cell, f32x4.add(v128.load(cell), f32x4.mul(f32x4(cosine, sine, 1, 0), f32x4.splat(point.strength))));
  point.inside = cosine;
  point.outside = sine;
  point.position = i32x4.replace_lane(point.position, 3, <i32>cellAt(x - CELL / 2, y - CELL / 2));
}

/** From 0 to 1. */
export function distinctness(point: EdgePoint): f32 {
  const first = <usize>i32x4.extract_lane(point.position, 3);
  point.position = f32x4.replace_lane(point.position, 3, 0);
  const below = first + <usize>(CELLS << 4);
  const sums = f32x4.add(
    f32x4.add(v128.load(first), v128.load(first, 16)),
    f32x4.add(v128.load(below), v128.load(below, 16)),
  );
  const total = f32x4.extract_lane(sums, 2) + <f32>1e-6;
  const coherence = (f32x4.extract_lane(sums, 0) * point.inside + f32x4.extract_lane(sums, 1) * point.outside) / total;
  const alone = sqrt<f32>(LONE_EDGE / greater(total, LONE_EDGE));
  // A speck shorter than the cells is as likely a flaw of the mesh as an edge.
  const support = total / greater(total, 0.6 * LONE_EDGE * point.strength);
  return greater(MIN_DISTINCTNESS, coherence * abs(coherence) * alone * support);
}
