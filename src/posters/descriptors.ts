import type { Point } from "./homography.js";
import { DISC } from "./keypoints.js";
import { seededIndices } from "./random.js";

/** Samples are compared as whole numbers, whose sign bit needs no branch. */
const FIXED_POINT = 2 ** 20;
const WORDS = 8;
const BITS = 32 * WORDS;
/** Locality-sensitive hashing: descriptors are compared only if they share one of these runs of bits. */
const KEY_BITS = 14;
const KEYS_PER_WORD = 2;
const TABLES = WORDS * KEYS_PER_WORD;
/** A key that more descriptors share, as in a regular pattern, says too little for its cost. */
const FULLEST_BUCKET = 40;
/** Picture widths within which discs of different views show the same thing, and are no rivals. */
const SAME_PLACE = 0.03;
/** Bits added to both sides of the ratio: so few differ by noise alone. */
const NOISE_BITS = 10;

/** The two samples of the disc that each bit compares. */
const PAIRS: Uint8Array = (() => {
  const random = seededIndices();
  const pairs = new Uint8Array(2 * BITS);
  for (let at = 0; at < pairs.length; at += 2) {
    pairs[at] = random(DISC.length);
    pairs[at + 1] = (pairs[at] + 1 + random(DISC.length - 1)) % DISC.length;
  }
  return pairs;
})();

export interface Neighbour {
  readonly index: number;
  /** Its distance over that of the nearest rival from another place (Lowe's ratio). */
  readonly ratio: number;
  /** How many descriptors were compared. */
  readonly compared: number;
}

/** Binary descriptors in the manner of BRIEF (Calonder et al., 2010), and a fast way to the nearest. */
export class DescriptorIndex {
  /** Taken from each disc, since all have a bright side and would agree in many bits. */
  private readonly meanDisc = new Float32Array(DISC.length);
  private readonly centred = new Int32Array(DISC.length);
  private readonly words: Int32Array;
  /** The descriptors of bucket `b` are `entries` from `starts[b]` up to `starts[b + 1]`. */
  private readonly starts = new Int32Array((TABLES << KEY_BITS) + 1);
  private readonly entries: Int32Array;
  private readonly query = new Int32Array(WORDS);

  /** @param places Where in the picture each disc is from. */
  constructor(
    discs: readonly Float32Array[],
    private readonly places: readonly Point[],
  ) {
    for (const disc of discs) for (let at = 0; at < disc.length; at++) this.meanDisc[at] += disc[at] / discs.length;
    const { starts } = this;
    this.words = new Int32Array(WORDS * discs.length);
    this.entries = new Int32Array(TABLES * discs.length);
    for (const [index, disc] of discs.entries()) {
      this.describe(disc, this.words, WORDS * index);
      for (let table = 0; table < TABLES; table++) starts[bucketOf(this.words, WORDS * index, table)]++;
    }
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
    for (let index = 0; index < discs.length; index++) {
      for (let table = 0; table < TABLES; table++) {
        this.entries[--starts[bucketOf(this.words, WORDS * index, table)]] = index;
      }
    }
  }

  /** The most similar disc that is nearer than `limit`. Its index is -1 if there is none. */
  nearest(disc: Float32Array, limit: number): Neighbour {
    const { query, words, starts, entries } = this;
    this.describe(disc, query, 0);
    let index = -1;
    let distance = limit;
    let rival = limit;
    let compared = 0;
    for (let table = 0; table < TABLES; table++) {
      const bucket = bucketOf(query, 0, table);
      const end = starts[bucket + 1];
      if (end - starts[bucket] > FULLEST_BUCKET) continue;
      compared += end - starts[bucket];
      for (let entry = starts[bucket]; entry < end; entry++) {
        const other = entries[entry];
        if (other === index) continue;
        let bits = differingBits(query, 0, words, WORDS * other);
        if (bits >= rival) continue;
        bits += differingBits(query, WORDS / 2, words, WORDS * other + WORDS / 2);
        if (bits >= rival) continue;
        if (index >= 0 && !this.isSamePlace(index, other)) rival = Math.max(bits, distance);
        if (bits >= distance) continue;
        distance = bits;
        index = other;
      }
    }
    return { index, ratio: (distance + NOISE_BITS) / (rival + NOISE_BITS), compared };
  }

  distanceBetween(first: number, second: number): number {
    const { words } = this;
    const half = (from: number): number => differingBits(words, WORDS * first + from, words, WORDS * second + from);
    return half(0) + half(WORDS / 2);
  }

  private isSamePlace(first: number, second: number): boolean {
    const { places } = this;
    return (places[first].x - places[second].x) ** 2 + (places[first].y - places[second].y) ** 2 < SAME_PLACE ** 2;
  }

  private describe(disc: Float32Array, words: Int32Array, at: number): void {
    const { centred, meanDisc } = this;
    for (let at = 0; at < disc.length; at++) centred[at] = (disc[at] - meanDisc[at]) * FIXED_POINT;
    for (let word = 0, bit = 0; word < WORDS; word++) {
      let bits = 0;
      for (const end = bit + 32; bit < end; bit++) {
        bits = (bits << 1) | ((centred[PAIRS[2 * bit]] - centred[PAIRS[2 * bit + 1]]) >>> 31);
      }
      words[at + word] = bits;
    }
  }
}

function bucketOf(words: Int32Array, at: number, table: number): number {
  const key = words[at + (table % WORDS)] >>> (KEY_BITS * Math.floor(table / WORDS));
  return (table << KEY_BITS) | (key & ((1 << KEY_BITS) - 1));
}

/** In half a descriptor, which is enough to turn most down. */
function differingBits(a: Int32Array, inA: number, b: Int32Array, inB: number): number {
  const first = countBits(a[inA] ^ b[inB]) + countBits(a[inA + 1] ^ b[inB + 1]);
  return first + countBits(a[inA + 2] ^ b[inB + 2]) + countBits(a[inA + 3] ^ b[inB + 3]);
}

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
