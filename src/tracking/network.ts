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

/** @param text Whole numbers between commas, which gzip packs better than base64. */
export function decodeNetwork(inputs: number, text: string): Network {
  return { inputs, weights: Float32Array.from(text.split(","), (weight) => Number(weight) * WEIGHT_STEP) };
}
