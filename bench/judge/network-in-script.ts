// The kernels' `evaluate`, for networks that are still being fitted.
import { MOST_DEVIATIONS, MOST_MEASURES } from "../../src/kernels/layout.js";
import type { Network } from "../../src/tracking/judging/network.js";

const standardised = new Float32Array(MOST_MEASURES);

/** The first of the measures, in deviations from their means. Valid until the next call. */
export function standardise({ inputs, weights }: Network, measures: Float32Array): Float32Array {
  for (let input = 0; input < inputs; input++) {
    const value = (measures[input] - weights[input]) * weights[inputs + input];
    standardised[input] = Math.max(-MOST_DEVIATIONS, Math.min(MOST_DEVIATIONS, value));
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
