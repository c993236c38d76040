// Response maps for template matching, after LINE-2D (Hinterstoisser et al., 2012). Here a response is what an edge
// near a place gives over what that neighbourhood gives anyway, so that clutter scores no better than a blank wall.
import { NAMES } from "../image/colour-names";
import { measureGradients, ORIENTATIONS, poolEdges, toOpponentColours } from "../image/orientations";
import { Level, levelAt } from "../image/pyramid";
import { Ridges, ridgesOf } from "../image/ridges";
import { LEVELS, TEMPLATE_RADIUS, TEMPLATE_STEP } from "../layout";
import { allocate, recordAt, release } from "../memory";

/** One plane of bytes for each orientation or colour name and each of the four cells within a step, so that rows match in SIMD. */
@unmanaged
export class Responses {
  planes: usize;
  planeBytes: i32;
  /** In steps. */
  columns: i32;
  rows: i32;
  stride: i32;
  /** Of its level. */
  scale: f32;
  hasEdges: bool;
  hasColours: bool;
  /** Its edges come from the next finer level. */
  isKeen: bool;
  padding: i8;
}

/** The first plane of colour names, after those of the orientations. */
export const COLOUR_PLANES = ORIENTATIONS;

/** Steps around each plane that a template may reach into. */
const MARGIN = TEMPLATE_RADIUS / TEMPLATE_STEP + 1;
/** The response that says nothing, out of 15. */
export const NEUTRAL = 5;
/** Cells each way over which chance is averaged. */
const CHANCE_RADIUS = 5;
/** The response to a clear edge in a blank neighbourhood, before it is capped. */
const GAIN = 26;
const CELL_BYTES = 8;

const maps = memory.data(LEVELS * offsetof<Responses>());

export function mapsOf(levelIndex: i32): Responses {
  return recordAt<Responses>(maps, levelIndex);
}

export function forgetResponses(): void {
  for (let index = 0; index < LEVELS; index++) {
    mapsOf(index).hasEdges = mapsOf(index).hasColours = ridgesOf(index).isBuilt = false;
  }
}

/** Every cell is written again for each frame, so the planes last as long as the size does. */
function layOutPlanes(responses: Responses, level: Level): void {
  const columns = level.width / TEMPLATE_STEP;
  const rows = level.height / TEMPLATE_STEP;
  if (responses.planes && responses.columns === columns && responses.rows === rows) return;
  responses.columns = columns;
  responses.rows = rows;
  responses.scale = level.scale;
  responses.stride = columns + MARGIN;
  responses.planeBytes = responses.stride * (rows + 2 * MARGIN + 6);
  release(responses.planes);
  const bytes = 4 * (ORIENTATIONS + NAMES) * responses.planeBytes;
  responses.planes = allocate(bytes);
  memory.fill(responses.planes, <u8>NEUTRAL, bytes);
}

/** The address of a row's first even or odd cell in a plane. */
export function rowOfCells(responses: Responses, y: i32, parity: i32, plane: i32): usize {
  const offsets = responseOffsets(responses, i32x4.splat(parity), i32x4.splat(y), i32x4.splat(plane));
  return responses.planes + <usize>i32x4.extract_lane(offsets, 0);
}

/** A block that holds a word for each pixel: see `measureGradients`. */
function gradientsOf(level: Level): usize {
  const gradients = allocate(level.stride * (level.height + 1) * 4);
  const colours = allocate(level.stride * (level.height + 1) * 8);
  toOpponentColours(level, colours);
  measureGradients(level, colours, gradients);
  release(colours);
  return gradients;
}

function buildRidges(levelIndex: i32): void {
  const gradients = gradientsOf(levelAt(levelIndex));
  poolEdges(levelIndex, gradients, 0, 0, false);
  release(gradients);
}

/** Built on first use, unless the level's responses have left them. */
export function ridgesAt(levelIndex: i32): Ridges {
  if (!ridgesOf(levelIndex).isBuilt) buildRidges(levelIndex);
  return ridgesOf(levelIndex);
}

/** @param sourceIndex Where the edges are found: that level, or the next finer one. */
export function buildEdgeResponses(levelIndex: i32, sourceIndex: i32): void {
  const responses = mapsOf(levelIndex);
  const level = levelAt(levelIndex);
  layOutPlanes(responses, level);
  const border = CHANCE_RADIUS + 2;
  const stride = ((level.width + 1) >> 1) + 2 * border;
  const cellCount = stride * (((level.height + 1) >> 1) + 2 * border);
  const firstCell = border * stride + border;
  const gradients = gradientsOf(levelAt(sourceIndex));
  const cells = allocate(cellCount * CELL_BYTES);
  const spread = allocate(cellCount * CELL_BYTES);
  const sums = allocate(cellCount * 2 * CELL_BYTES);
  poolEdges(sourceIndex, gradients, cells + <usize>(firstCell * CELL_BYTES), stride, sourceIndex < levelIndex);
  spreadCells(cells, spread, stride, cellCount);
  sumAreas(spread, sums, stride, cellCount);
  for (let y = 0; y < 2 * responses.rows; y++) {
    const even = rowOfCells(responses, y, 0, 0);
    const odd = rowOfCells(responses, y, 1, 0);
    for (let x = 0; x < 2 * responses.columns; x++) {
      const cell = firstCell + y * stride + x;
      const values = v128.load8x8_u(spread + <usize>(cell * CELL_BYTES));
      writeCell(
        (x & 1 ? odd : even) + <usize>(x >> 1),
        <usize>responses.planeBytes,
        values,
        chanceAt(sums, cell, stride),
      );
    }
  }
  release(sums);
  release(spread);
  release(cells);
  release(gradients);
}

/** Lets each edge reach the neighbouring cells, to allow for the step between positions and between templates. */
function spreadCells(cells: usize, target: usize, stride: i32, cellCount: i32): void {
  const row = <usize>(stride * CELL_BYTES);
  for (let offset = row + 8, end = <usize>(cellCount * CELL_BYTES) - row - 24; offset < end; offset += 16) {
    const at = cells + offset;
    const sides = i8x16.max_u(
      i8x16.max_u(v128.load(at - 8), v128.load(at + 8)),
      i8x16.max_u(v128.load(at - row), v128.load(at + row)),
    );
    const corners = i8x16.max_u(
      i8x16.max_u(v128.load(at - row - 8), v128.load(at - row + 8)),
      i8x16.max_u(v128.load(at + row - 8), v128.load(at + row + 8)),
    );
    const near = i8x16.max_u(sides, v128.load(at));
    v128.store(target + offset, i8x16.avgr_u(near, i8x16.max_u(near, corners)));
  }
}

/** A summed-area table in 16 bits: it wraps around, but no box that is read from it does. */
function sumAreas(cells: usize, sums: usize, stride: i32, cellCount: i32): void {
  let rowSum = i16x8.splat(0);
  for (let cell = stride; cell < cellCount; cell++) {
    rowSum = i16x8.add(rowSum, v128.load8x8_u(cells + <usize>(cell * CELL_BYTES)));
    v128.store(sums + <usize>(cell << 4), i16x8.add(rowSum, v128.load(sums + <usize>((cell - stride) << 4))));
  }
}

function chanceAt(sums: usize, cell: i32, stride: i32): v128 {
  const side = 2 * CHANCE_RADIUS + 1;
  const last = sums + <usize>((cell + CHANCE_RADIUS * (stride + 1)) << 4);
  const above = last - <usize>((side * stride) << 4);
  const lower = i16x8.sub(v128.load(last), v128.load(last - <usize>(side << 4)));
  const upper = i16x8.sub(v128.load(above), v128.load(above - <usize>(side << 4)));
  return i16x8.q15mulr_sat_s(i16x8.sub(lower, upper), i16x8.splat(<i16>(32768 / (side * side))));
}

export function writeCell(address: usize, planeBytes: usize, values: v128, chance: v128): void {
  const excess = i16x8.q15mulr_sat_s(i16x8.sub(values, chance), i16x8.splat(<i16>((GAIN * 32768) / 255)));
  const levels = i16x8.min_s(
    i16x8.max_s(i16x8.add(excess, i16x8.splat(<i16>NEUTRAL)), i16x8.splat(0)),
    i16x8.splat(15),
  );
  v128.store8_lane(address, levels, 0);
  v128.store8_lane(address + planeBytes, levels, 2);
  v128.store8_lane(address + 2 * planeBytes, levels, 4);
  v128.store8_lane(address + 3 * planeBytes, levels, 6);
  v128.store8_lane(address + 4 * planeBytes, levels, 8);
  v128.store8_lane(address + 5 * planeBytes, levels, 10);
  v128.store8_lane(address + 6 * planeBytes, levels, 12);
  v128.store8_lane(address + 7 * planeBytes, levels, 14);
}

/** Of four cells' responses within the planes. Moving a cell by a step moves its offset by a byte, or by a row. */
export function responseOffsets(responses: Responses, cellX: v128, cellY: v128, kind: v128): v128 {
  const one = i32x4.splat(1);
  const phase = v128.or(i32x4.shl(v128.and(cellY, one), 1), v128.and(cellX, one));
  const plane = i32x4.add(i32x4.mul(phase, i32x4.splat(ORIENTATIONS + NAMES)), kind);
  const row = i32x4.add(i32x4.shr_s(cellY, 1), i32x4.splat(MARGIN + 1));
  const start = i32x4.add(
    i32x4.mul(plane, i32x4.splat(responses.planeBytes)),
    i32x4.mul(row, i32x4.splat(responses.stride)),
  );
  return i32x4.add(start, i32x4.shr_s(cellX, 1));
}
