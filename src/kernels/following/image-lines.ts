// Sorts edge points by the straight image line that they lie on. A straight edge is one coincidence however long it
// is, so a rectangle, whose four sides any pose can meet, proves nothing, and a winding outline proves much.
import { projected, projectPoint } from "../camera";
import { sixteenths } from "../image/orientations";
import { roundToInt } from "../lanes";
import { LINES_COUNT, LINES_FLOATS, LINES_MATCHED } from "../layout";
import { intAt, recordAt, setFloatAt, setIntAt } from "../memory";

/** Lines are told apart by 16 directions and by their distance from the model's origin, in steps of these pixels. */
const LINE_SPACING: f32 = 8;
const DISTANCES = 64;
const DIRECTIONS = 16;
const LINES = DIRECTIONS * DISTANCES;
/** Pixels of edge on one line that count as half a line. */
const HALF_LINE: f32 = 20;
/** Walls, windows and screens offer parallel lines in plenty, so those of one direction count for little more than this. */
const PARALLEL_LINES: f32 = 2;

@unmanaged
class Line {
  length: f32;
  matched: f32;
}

const lines = memory.data(LINES * offsetof<Line>(), 16);
/** Lines, and matched lines, in each direction. */
const directions = memory.data(DIRECTIONS * offsetof<Line>(), 16);
const usedLines = memory.data(LINES * 4, 16);
const totals = memory.data(LINES_FLOATS * 4, 16);
let usedCount = 0;
let originU: f32 = 0;
let originV: f32 = 0;

export function clearLines(): void {
  for (let index = 0; index < usedCount; index++) {
    const line = recordAt<Line>(lines, intAt(usedLines, index));
    line.length = line.matched = 0;
  }
  usedCount = 0;
  if (!projectPoint(f32x4.splat(0))) return;
  originU = projected.u;
  originV = projected.v;
}

/** Adds the last projected edge point, which stands for `length` model units. */
export function addToLine(length: f32, matched: f32): void {
  const x = projected.normalU;
  const y = projected.normalV;
  const direction = i32x4.extract_lane(sixteenths(f32x4.splat(x * x - y * y), f32x4.splat(x * y * 2)), 0);
  const distance = x * (projected.u - originU) + y * (projected.v - originV);
  // The normal's sign is arbitrary, so it is settled by the half plane that suits this direction.
  const flipped = direction === 0 ? x < 0 : y < 0;
  const index = direction * DISTANCES + (roundToInt((flipped ? -distance : distance) / LINE_SPACING) & (DISTANCES - 1));
  const line = recordAt<Line>(lines, index);
  const pixels = length * projected.scale + <f32>1e-6;
  if (line.length === 0) setIntAt(usedLines, usedCount++, index);
  line.length += pixels;
  line.matched += pixels * matched;
}

/** Returns the address of the sums named in the layout, for the points measured since `clearLines`. */
export function sumLines(): usize {
  memory.fill(directions, 0, DIRECTIONS * offsetof<Line>());
  for (let used = 0; used < usedCount; used++) {
    const line = recordAt<Line>(lines, intAt(usedLines, used));
    const direction = recordAt<Line>(directions, intAt(usedLines, used) / DISTANCES);
    direction.length += line.length / (line.length + HALF_LINE);
    direction.matched += line.matched / (line.length + HALF_LINE);
  }
  let count: f32 = 0;
  let matched: f32 = 0;
  for (let index = 0; index < DIRECTIONS; index++) {
    const direction = recordAt<Line>(directions, index);
    const novelty: f32 = (PARALLEL_LINES + 1) / (PARALLEL_LINES + direction.length);
    count += novelty * direction.length;
    matched += novelty * direction.matched;
  }
  setFloatAt(totals, LINES_COUNT, count);
  setFloatAt(totals, LINES_MATCHED, matched);
  return totals;
}
