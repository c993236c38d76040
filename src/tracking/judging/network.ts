/** One hidden layer of rectified units beside a direct path. `bench/judge` fits the weights. */
export interface Network {
  readonly inputs: number;
  /**
   * Each input's mean, then the inverse of each one's deviation. Then, for the direct path and for each unit: a weight
   * for each input, a bias, and its weight in the sum.
   */
  readonly weights: Float32Array;
}

/** Weights are stored as whole numbers of this size. */
export const WEIGHT_STEP = 1 / 512;
/**
 * As text, each is doubled (a negative one to an odd number) and written in base 32. Its last digit counts from another
 * character than the others do, which spares the separators: gzip packs that better than decimals or base64.
 */
const BASE = 32;
const LAST_ZERO = 40;
const LEADING_ZERO = 93;

export function encodeNetwork({ weights }: Network): string {
  const digits = (value: number, zero: number): string =>
    (value >= BASE ? digits(Math.floor(value / BASE), LEADING_ZERO) : "") + String.fromCharCode(zero + (value % BASE));
  return Array.from(weights, (weight) => {
    const steps = Math.round(weight / WEIGHT_STEP);
    return digits((steps << 1) ^ (steps >> 31), LAST_ZERO);
  }).join("");
}

export function decodeNetwork(inputs: number, text: string): Network {
  const weights: number[] = [];
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    value = value * BASE + code - (code < LEADING_ZERO ? LAST_ZERO : LEADING_ZERO);
    if (code >= LEADING_ZERO) continue;
    weights.push(((value >> 1) ^ -(value & 1)) * WEIGHT_STEP);
    value = 0;
  }
  return { inputs, weights: Float32Array.from(weights) };
}
