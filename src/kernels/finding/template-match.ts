// Slides placed features over a level's response maps: a few all over an area, or all of them near one place.
import { roundToInt, sumIntLanes, xOf, yOf, zOf } from "../lanes";
import { TEMPLATE_STEP } from "../layout";
import { allocate, intAt, release } from "../memory";
import { NEUTRAL, Responses } from "./responses";
import { COLOUR_GROUP, GROUP, offsets, TEXTURE_GROUP } from "./template-features";

const BLANK_SCORE = GROUP * NEUTRAL;
const PERFECT_EXCESS = <f32>(GROUP * (15 - NEUTRAL));
/** Scores are worked out in blocks of 16 columns by 4 rows, a byte each. */
const BLOCK_BYTES: usize = 64;
/** The spread of scores that is assumed before any is seen, and how many places that counts for. */
const USUAL_NOISE: f32 = 0.1;
const USUAL_NOISE_PLACES: f32 = 64;
/** Share of the best colour score below which a block's edges are not tried. */
const LEAST_COLOURS: f32 = 0.45;

@unmanaged
export class Placement {
  /** A perfect one is about 1. */
  score: f32;
  /** After `matchNear`: the same for the shape's edges, the texture's and the colours alone. */
  byEdges: f32;
  byTexture: f32;
  byColours: f32;
  /** In full-size pixels. */
  column: f32;
  row: f32;
}

export const placement = changetype<Placement>(memory.data(offsetof<Placement>(), 16));

const near = memory.data(4 * <i32>BLOCK_BYTES, 16);
/** The last scan: its blocks row by row, the best score in each, and the steps that they cover. */
let blocks: usize = 0;
let peaks: usize = 0;
let blockCapacity = 0;
let blocksAcross = 0;
let blockCount = 0;
let firstColumn = 0;
let firstRow = 0;
let lastColumn = 0;
let lastRow = 0;

/** Writes a block of one group's sums, or their mean with what the block holds. */
function sumGroup(group: i32, base: usize, stride: usize, block: usize, averages: bool): void {
  let a = i8x16.splat(0);
  let b = a;
  let c = a;
  let d = a;
  const second = base + stride;
  const third = second + stride;
  const fourth = third + stride;
  for (let feature = group * GROUP, end = feature + GROUP; feature < end; feature += 2) {
    const one = <usize>intAt(offsets, feature);
    const other = <usize>intAt(offsets, feature + 1);
    a = i8x16.add(a, i8x16.add(v128.load(base + one), v128.load(base + other)));
    b = i8x16.add(b, i8x16.add(v128.load(second + one), v128.load(second + other)));
    c = i8x16.add(c, i8x16.add(v128.load(third + one), v128.load(third + other)));
    d = i8x16.add(d, i8x16.add(v128.load(fourth + one), v128.load(fourth + other)));
  }
  v128.store(block, averages ? i8x16.avgr_u(a, v128.load(block)) : a);
  v128.store(block, averages ? i8x16.avgr_u(b, v128.load(block, 16)) : b, 16);
  v128.store(block, averages ? i8x16.avgr_u(c, v128.load(block, 32)) : c, 32);
  v128.store(block, averages ? i8x16.avgr_u(d, v128.load(block, 48)) : d, 48);
}

function sumPair(group: i32, base: usize, stride: usize, block: usize): void {
  for (let half = 0; half < 2; half++) sumGroup(group + half, base, stride, block, half === 1);
}

function average(target: usize, block: usize, other: usize): void {
  for (let at: usize = 0; at < BLOCK_BYTES; at += 16) {
    v128.store(target + at, i8x16.avgr_u(v128.load(block + at), v128.load(other + at)));
  }
}

function peakOf(block: usize): i32 {
  let best = i8x16.max_u(
    i8x16.max_u(v128.load(block), v128.load(block, 16)),
    i8x16.max_u(v128.load(block, 32), v128.load(block, 48)),
  );
  best = i8x16.max_u(best, v128.shuffle<i64>(best, best, 1, 0));
  best = i8x16.max_u(best, i64x2.shr_u(best, 32));
  best = i8x16.max_u(best, i64x2.shr_u(best, 16));
  return i8x16.extract_lane_u(i8x16.max_u(best, i64x2.shr_u(best, 8)), 0);
}

/** Sets the columns from `columns` on, and the rows from `rows` on, to nothing. */
function trim(block: usize, columns: i32, rows: i32): void {
  const numbers = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let line = 0; line < 4; line++) {
    const kept = i8x16.lt_s(numbers, i8x16.splat(<i8>(line < rows ? min(columns, 16) : 0)));
    v128.store(block + <usize>(line << 4), v128.and(v128.load(block + <usize>(line << 4)), kept));
  }
}

/** Fills `placement` with where a block has this score, and returns that byte's offset. */
function locate(responses: Responses, block: usize, score: i32, column: i32, row: i32): usize {
  let line = 0;
  let lanes = 0;
  for (; !lanes; line++) lanes = i8x16.bitmask(i8x16.eq(v128.load(block + <usize>(line << 4)), i8x16.splat(<i8>score)));
  // A step's first cell is centred one pixel into it.
  placement.column = <f32>((column + ctz(lanes)) * TEMPLATE_STEP + 1) / responses.scale - 0.5;
  placement.row = <f32>((row + line - 1) * TEMPLATE_STEP + 1) / responses.scale - 0.5;
  placement.score = <f32>(score - BLANK_SCORE) / PERFECT_EXCESS;
  return <usize>(((line - 1) << 4) + ctz(lanes));
}

function scoreAt(address: usize): f32 {
  return <f32>(<i32>load<u8>(address) - BLANK_SCORE) / PERFECT_EXCESS;
}

/** Readies `scan` for a box of full-size pixels. */
export function setScanArea(responses: Responses, area: v128): void {
  const toSteps = responses.scale / <f32>TEMPLATE_STEP;
  firstColumn = max(0, roundToInt(xOf(area) * toSteps));
  firstRow = max(0, roundToInt(yOf(area) * toSteps));
  lastColumn = min(responses.columns - 1, roundToInt(zOf(area) * toSteps));
  lastRow = min(responses.rows - 1, roundToInt(f32x4.extract_lane(area, 3) * toSteps));
  blocksAcross = max(0, (lastColumn - firstColumn + 16) >> 4);
  blockCount = blocksAcross * max(0, (lastRow - firstRow + 4) >> 2);
  if (blockCount <= blockCapacity) return;
  release(blocks);
  blockCapacity = blockCount;
  blocks = allocate(<usize>blockCount * (BLOCK_BYTES + 1));
  peaks = blocks + <usize>blockCount * BLOCK_BYTES;
}

/**
 * Scores the area by the first two groups of edges, and returns the root mean square of the scores.
 * @param withColours Adds the first group of colours, and skips the edges in blocks where that finds too little.
 */
export function scan(responses: Responses, withColours: bool): f32 {
  const stride = <usize>responses.stride;
  let squares = i32x4.splat(0);
  let index = 0;
  let bestColours = 0;
  for (let row = firstRow; row <= lastRow && withColours; row += 4) {
    for (let column = firstColumn; column <= lastColumn; column += 16, index++) {
      const block = blocks + <usize>index * BLOCK_BYTES;
      sumGroup(COLOUR_GROUP, responses.planes + <usize>row * stride + <usize>column, stride, block, false);
      const peak = peakOf(block);
      store<u8>(peaks + <usize>index, peak);
      bestColours = max(bestColours, peak);
    }
  }
  const leastColours = BLANK_SCORE + roundToInt(LEAST_COLOURS * <f32>(bestColours - BLANK_SCORE));
  index = 0;
  for (let row = firstRow; row <= lastRow; row += 4) {
    for (let column = firstColumn; column <= lastColumn; column += 16, index++) {
      const block = blocks + <usize>index * BLOCK_BYTES;
      const isSkipped = withColours && <i32>load<u8>(peaks + <usize>index) <= leastColours;
      if (isSkipped) v128.store(near, i8x16.splat(<i8>BLANK_SCORE));
      else sumPair(0, responses.planes + <usize>row * stride + <usize>column, stride, withColours ? near : block);
      if (withColours) average(block, block, near);
      const excess = i16x8.sub(v128.and(v128.load(block), i16x8.splat(255)), i16x8.splat(<i16>BLANK_SCORE));
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(excess, excess));
      if (column + 15 > lastColumn || row + 3 > lastRow) trim(block, lastColumn - column + 1, lastRow - row + 1);
      store<u8>(peaks + <usize>index, isSkipped ? 0 : peakOf(block));
    }
  }
  const total = sumIntLanes(squares) / (PERFECT_EXCESS * PERFECT_EXCESS);
  return sqrt<f32>((total + USUAL_NOISE_PLACES * USUAL_NOISE * USUAL_NOISE) / (<f32>(index * 8) + USUAL_NOISE_PLACES));
}

/** Fills `placement` with the last scan's best block that has not been taken. False if none is better than a blank. */
export function takePeak(responses: Responses): bool {
  let best = 0;
  let score = BLANK_SCORE;
  for (let index = 0; index < blockCount; index++) {
    const peak = <i32>load<u8>(peaks + <usize>index);
    best = peak > score ? index : best;
    score = max(score, peak);
  }
  if (score === BLANK_SCORE) return false;
  store<u8>(peaks + <usize>best, 0);
  const column = firstColumn + 16 * (best % blocksAcross);
  locate(responses, blocks + <usize>best * BLOCK_BYTES, score, column, firstRow + 4 * (best / blocksAcross));
  return true;
}

/** Fills `placement` with the best of the 4×4 steps around a full-size pixel, by every group that applies. */
export function matchNear(responses: Responses, u: f32, v: f32, usesPaint: bool): void {
  const toSteps = responses.scale / <f32>TEMPLATE_STEP;
  const column = min(max(0, roundToInt(u * toSteps - 1.75)), responses.columns);
  const row = min(max(0, roundToInt(v * toSteps - 1.75)), responses.rows);
  const stride = <usize>responses.stride;
  const base = responses.planes + <usize>row * stride + <usize>column;
  const edges = near + BLOCK_BYTES;
  const texture = edges + BLOCK_BYTES;
  const colours = texture + BLOCK_BYTES;
  sumPair(0, base, stride, edges);
  sumPair(2, base, stride, near);
  average(edges, edges, near);
  if (usesPaint) {
    sumPair(TEXTURE_GROUP, base, stride, texture);
    sumPair(COLOUR_GROUP, base, stride, colours);
    average(near, texture, colours);
  }
  average(near, edges, usesPaint ? near : edges);
  trim(near, 4, 4);
  const at = locate(responses, near, peakOf(near), column, row);
  placement.byEdges = scoreAt(edges + at);
  placement.byTexture = usesPaint ? scoreAt(texture + at) : 0;
  placement.byColours = usesPaint ? scoreAt(colours + at) : 0;
}
