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
/** In deviations. A measure far outside what the fit saw must not decide alone. */
const LIMIT = 3;

const standardised = new Float32Array(128);

/** @param text Whole numbers between commas, which gzip packs better than base64. */
export function decodeNetwork(inputs: number, text: string): Network {
  return { inputs, weights: Float32Array.from(text.split(","), (weight) => Number(weight) * WEIGHT_STEP) };
}

/** The first of the measures, in deviations from their means. Valid until the next call. */
export function standardise({ inputs, weights }: Network, measures: Float32Array): Float32Array {
  for (let input = 0; input < inputs; input++) {
    const value = (measures[input] - weights[input]) * weights[inputs + input];
    standardised[input] = Math.max(-LIMIT, Math.min(LIMIT, value));
  }
  return standardised;
}

/** The log of the odds. */
export function evaluate(network: Network, measures: Float32Array): number {
  const { inputs, weights } = network;
  const values = standardise(network, measures);
  let total = 0;
  for (let at = 2 * inputs; at < weights.length; at += inputs + 2) {
    let sum = weights[at + inputs];
    for (let input = 0; input < inputs; input++) sum += weights[at + input] * values[input];
    if (at === 2 * inputs || sum > 0) total += sum * weights[at + inputs + 1];
  }
  return total;
}
