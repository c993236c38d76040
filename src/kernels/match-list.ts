// The matches of one search, which are then taken out best first.
import { lesser, roundToInt } from "./lanes";
import { allocate, intAt, recordAt, release, setIntAt } from "./memory";

/** Starts with the fields named in the layout. */
@unmanaged
export class Match {
  score: f32;
  /** Its place in the order of the search. */
  template: f32;
  roll: i32;
  distance: i32;
  /** The full-size pixel of the template's aim. */
  column: f32;
  row: f32;
  /** The root mean square of the template's scores all over the image. */
  noise: f32;
}

const FIRST_CAPACITY = 4096;
const BINS = 1024;
const BINS_PER_SCORE: f32 = 32;

const histogram = memory.data(BINS * 4, 16);
const spare = memory.data(offsetof<Match>(), 16);
let matches: usize = 0;
let capacity = 0;
let count = 0;
let isHeap = false;

export function clearMatches(): void {
  count = 0;
  isHeap = false;
}

export function matchCount(): i32 {
  return count;
}

/** Valid until the next is added or taken. */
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

/** A score that about this many matches reach. */
export function scoreOfRank(rank: i32): f32 {
  memory.fill(histogram, 0, BINS * 4);
  for (let index = 0; index < count; index++) {
    const bin = roundToInt(lesser(matchAt(index).score * BINS_PER_SCORE, <f32>(BINS - 1)));
    setIntAt(histogram, bin, intAt(histogram, bin) + 1);
  }
  let bin = BINS;
  for (let reached = 0; bin > 0 && reached < rank; ) reached += intAt(histogram, --bin);
  return (<f32>bin - 0.5) / BINS_PER_SCORE;
}

/** Few of the matches are ever taken, so they are kept in a heap and not sorted. */
export function takeBestMatch(): Match {
  if (!isHeap) for (let index = count >> 1; index >= 0; index--) siftDown(index);
  isHeap = true;
  swap(0, --count);
  siftDown(0);
  return matchAt(count);
}

function swap(a: i32, b: i32): void {
  memory.copy(spare, changetype<usize>(matchAt(a)), offsetof<Match>());
  memory.copy(changetype<usize>(matchAt(a)), changetype<usize>(matchAt(b)), offsetof<Match>());
  memory.copy(changetype<usize>(matchAt(b)), spare, offsetof<Match>());
}

function siftDown(first: i32): void {
  for (let parent = first, child = 2 * first + 1; child < count; parent = child, child = 2 * child + 1) {
    if (child + 1 < count && matchAt(child + 1).score > matchAt(child).score) child++;
    if (matchAt(child).score <= matchAt(parent).score) return;
    swap(parent, child);
  }
}
