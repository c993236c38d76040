import { DISC } from "./keypoints.js";
import { seededIndices } from "./random.js";

const WORDS = 8;
const BITS = 32 * WORDS;
/** Locality-sensitive hashing: descriptors are compared only if they share one of these runs of bits. */
const KEY_BITS = 10;
const KEYS_PER_WORD = 3;
const TABLES = WORDS * KEYS_PER_WORD;
/** Discs from which each bit's threshold is taken. */
const MEDIAN_SAMPLES = 200;
/** A key that more descriptors share, as in a regular pattern, says too little for its cost. */
const FULLEST_BUCKET = 200;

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
  /** Bits that differ, of 256. */
  readonly distance: number;
  /** How many descriptors were compared. */
  readonly compared: number;
}

/** Binary descriptors in the manner of BRIEF (Calonder et al., 2010), with each bit balanced on the picture's discs. */
export class DescriptorIndex {
  private readonly thresholds = new Float32Array(BITS);
  private readonly words: Int32Array;
  /** The descriptors of bucket `b` are `entries` from `starts[b]` up to `starts[b + 1]`. */
  private readonly starts = new Int32Array((TABLES << KEY_BITS) + 1);
  private readonly entries: Int32Array;
  private readonly query = new Int32Array(WORDS);

  constructor(discs: readonly Float32Array[]) {
    const some = discs.filter((_, index) => index % Math.ceil(discs.length / MEDIAN_SAMPLES) === 0);
    for (let bit = 0; bit < BITS; bit++) {
      const differences = new Float32Array(some.map((disc) => disc[PAIRS[2 * bit]] - disc[PAIRS[2 * bit + 1]]));
      this.thresholds[bit] = differences.sort()[some.length >> 1];
    }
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
    let compared = 0;
    for (let table = 0; table < TABLES; table++) {
      const bucket = bucketOf(query, 0, table);
      const end = starts[bucket + 1];
      if (end - starts[bucket] > FULLEST_BUCKET) continue;
      compared += end - starts[bucket];
      for (let entry = starts[bucket]; entry < end; entry++) {
        const at = WORDS * entries[entry];
        let bits = 0;
        for (let word = 0; word < WORDS && bits < distance; word++) bits += countBits(query[word] ^ words[at + word]);
        if (bits >= distance) continue;
        distance = bits;
        index = entries[entry];
      }
    }
    return { index, distance, compared };
  }

  distanceBetween(first: number, second: number): number {
    let bits = 0;
    for (let word = 0; word < WORDS; word++) {
      bits += countBits(this.words[WORDS * first + word] ^ this.words[WORDS * second + word]);
    }
    return bits;
  }

  private describe(disc: Float32Array, words: Int32Array, at: number): void {
    const { thresholds } = this;
    for (let word = 0, bit = 0; word < WORDS; word++) {
      let bits = 0;
      for (const end = bit + 32; bit < end; bit++) {
        bits = (bits << 1) | +(disc[PAIRS[2 * bit]] - disc[PAIRS[2 * bit + 1]] > thresholds[bit]);
      }
      words[at + word] = bits;
    }
  }
}

function bucketOf(words: Int32Array, at: number, table: number): number {
  const key = words[at + (table % WORDS)] >>> (KEY_BITS * Math.floor(table / WORDS));
  return (table << KEY_BITS) | (key & ((1 << KEY_BITS) - 1));
}

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
