// The matches of one search.
import { roughLog } from "../image/colour-space";
import { greater, lesser, roundToInt } from "../lanes";
import { allocate, intAt, recordAt, release, setIntAt } from "../memory";

/** Starts with the fields named in the layout. */
@unmanaged
export class Match {
  /** Its place in the order of the search. */
  template: f32;
  /** 1 if the model's colours found it, and 0 if its shape alone did. */
  usesPaint: f32;
  /** The measures start here. This is the score on the coarse level, over its noise. */
  score: f32;
  /** The root mean square of the template's scores all over that level. */
  noise: f32;
  /** The rest are of the fine level: see `Placement`. */
  byEdges: f32;
  byTexture: f32;
  byColours: f32;
  overNoise: f32;
  logRadius: f32;
  logLevelRadius: f32;
  /** Full-size pixels from the template's aim to its rim. */
  radius: f32;
  /** Radians, and model units to the aim. */
  roll: f32;
  range: f32;
  /** The full-size pixel of the template's aim. */
  column: f32;
  row: f32;
}

const FIRST_CAPACITY = 4096;
const BINS = 2048;
const BINS_PER_SCORE: f32 = 64;
const PLACES = 4096;
/** Radii across one place in the image. */
const PLACE_SIZE: f32 = 0.7;

const histogram = memory.data((BINS + 1) * 4, 16);
const placeCounts = memory.data(PLACES * 4, 16);
let matches: usize = 0;
let capacity = 0;
let count = 0;

export function clearMatches(): void {
  count = 0;
}

export function matchCount(): i32 {
  return count;
}

/** Valid until the next is added. */
export function matchAt(index: i32): Match {
  return recordAt<Match>(matches, index);
}

export function addMatch(): Match {
  if (count === capacity) {
    capacity = max(FIRST_CAPACITY, 2 * capacity);
    const larger = allocate(<usize>capacity * offsetof<Match>());
    memory.copy(larger, matches, <usize>count * offsetof<Match>());
    release(matches);
    matches = larger;
  }
  return matchAt(count++);
}

/** Counted from the best. */
function binOf(match: Match): i32 {
  return BINS - 1 - roundToInt(greater(0, lesser(match.score * BINS_PER_SCORE, <f32>(BINS - 1))));
}

/** A hash of where the match lies, at about which size, and what found it. */
function placeOf(match: Match): i32 {
  const octave = roundToInt(roughLog(match.radius) / Mathf.LN2);
  const cellsPerPixel: f32 = 1 / (PLACE_SIZE * <f32>(1 << octave));
  const cell = roundToInt(match.column * cellsPerPixel) + 67 * roundToInt(match.row * cellsPerPixel);
  return (cell + 1237 * octave + 2053 * roundToInt(match.usesPaint)) & (PLACES - 1);
}

/** Keeps the best few of each kind in their order, with at most `placeShare` of them in one place. */
export function keepBestMatches(byShape: i32, byPaint: i32, placeShare: f32): void {
  const ranking = allocate(<usize>count * 5);
  const isKept = ranking + <usize>count * 4;
  memory.fill(histogram, 0, (BINS + 1) * 4);
  memory.fill(placeCounts, 0, PLACES * 4);
  for (let index = 0; index < count; index++) increment(histogram, binOf(matchAt(index)) + 1);
  for (let bin = 1; bin < BINS; bin++) setIntAt(histogram, bin, intAt(histogram, bin) + intAt(histogram, bin - 1));
  for (let index = 0; index < count; index++) setIntAt(ranking, increment(histogram, binOf(matchAt(index))), index);
  let shapeLeft = byShape;
  let paintLeft = byPaint;
  for (let rank = 0; rank < count && shapeLeft + paintLeft > 0; rank++) {
    const match = matchAt(intAt(ranking, rank));
    const usesPaint = match.usesPaint > 0;
    if ((usesPaint ? paintLeft : shapeLeft) === 0) continue;
    if (<f32>increment(placeCounts, placeOf(match)) >= placeShare * <f32>(usesPaint ? byPaint : byShape)) continue;
    store<u8>(isKept + <usize>intAt(ranking, rank), 1);
    if (usesPaint) paintLeft--;
    else shapeLeft--;
  }
  let kept = 0;
  for (let index = 0; index < count; index++) {
    if (!load<u8>(isKept + <usize>index)) continue;
    memory.copy(changetype<usize>(matchAt(kept++)), changetype<usize>(matchAt(index)), offsetof<Match>());
  }
  count = kept;
  release(ranking);
}

/** Returns the count as it was. */
function increment(counts: usize, index: i32): i32 {
  setIntAt(counts, index, intAt(counts, index) + 1);
  return intAt(counts, index) - 1;
}
