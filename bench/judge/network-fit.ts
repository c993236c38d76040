// Fits one of the judge's networks by Adam on the cross-entropy, with weight decay and noise on the inputs.
import { type Network, WEIGHT_STEP } from "../../src/tracking/judging/network.js";
import { standardise } from "./network-in-script.js";

export interface Samples {
  readonly inputs: number;
  /** Row by row. */
  readonly measures: Float32Array;
  /** From 0 to 1: how right each row's pose is. */
  readonly targets: Float32Array;
  /** Up to 1: how likely each row is to be drawn. */
  readonly chances: Float32Array;
}

export interface Fitting {
  readonly units: number;
  readonly steps: number;
  /** Times the learning rate: the share of each weight that a step takes away. */
  readonly decay: number;
}

const BATCH = 256;
const RATE = 0.008;
/** In standard deviations. Real cameras differ from generated ones, so no measure should be trusted finely. */
const INPUT_NOISE = 0.35;
const AVERAGING = 0.005;

/** Repeatable numbers from 0 up to 1 (Mulberry32). */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** The first part of a network's weights, as they will be stored. */
function scalesOf({ inputs, measures, targets }: Samples): Float32Array {
  const meanOf = (input: number, power: number): number =>
    targets.reduce((sum, _, row) => sum + measures[row * inputs + input] ** power, 0) / targets.length;
  const means = Array.from({ length: inputs }, (_, input) => meanOf(input, 1));
  const inverses = means.map((mean, input) => 1 / (Math.sqrt(Math.abs(meanOf(input, 2) - mean ** 2)) + 0.016));
  return Float32Array.from([...means, ...inverses], (value) => Math.round(value / WEIGHT_STEP) * WEIGHT_STEP);
}

export function fitNetwork(samples: Samples, { units, steps, decay }: Fitting): Network {
  const { inputs, measures, targets, chances } = samples;
  const scaling = { inputs, weights: scalesOf(samples) };
  const random = seededRandom(1);
  const width = inputs + 2;
  const weights = Float64Array.from({ length: (units + 1) * width }, () => (2 * random() - 1) / Math.sqrt(inputs));
  weights[inputs + 1] = 1;
  const [gradient, momentum, energy, average] = [0, 1, 2, 3].map(() => new Float64Array(weights.length));
  const row = new Float64Array(inputs + 1).fill(1);
  const sums = new Float64Array(units + 1);
  for (let step = 1; step <= steps; step++) {
    gradient.fill(0);
    for (let drawn = 0; drawn < BATCH; drawn++) {
      let sample: number;
      do sample = Math.floor(random() * targets.length);
      while (random() > chances[sample]);
      const values = standardise(scaling, measures.subarray(sample * inputs));
      for (let input = 0; input < inputs; input++)
        row[input] = values[input] + Math.sqrt(12) * INPUT_NOISE * (random() - 0.5);
      let total = 0;
      for (let unit = 0, at = 0; unit <= units; unit++, at += width) {
        let sum = 0;
        for (let input = 0; input <= inputs; input++) sum += weights[at + input] * row[input];
        sums[unit] = unit === 0 ? sum : Math.max(0, sum);
        total += sums[unit] * weights[at + inputs + 1];
      }
      const miss = 1 / (1 + Math.exp(-total)) - targets[sample];
      for (let unit = 0, at = 0; unit <= units; unit++, at += width) {
        if (sums[unit] === 0) continue;
        if (unit > 0) gradient[at + inputs + 1] += miss * sums[unit];
        const pull = miss * weights[at + inputs + 1];
        for (let input = 0; input <= inputs; input++) gradient[at + input] += pull * row[input];
      }
    }
    const rate = RATE * Math.min(step / 100, 1.05 - step / steps);
    for (let at = 0; at < weights.length; at++) {
      if (at !== inputs + 1) {
        momentum[at] += 0.1 * (gradient[at] - momentum[at]);
        energy[at] += Math.max(0.01, 1 / step) * (gradient[at] ** 2 - energy[at]);
        const loss = at % width === inputs ? 0 : decay * weights[at];
        weights[at] -= rate * (momentum[at] / (Math.sqrt(energy[at]) + 1e-6) + loss);
      }
      average[at] += Math.max(AVERAGING, 1 / step) * (weights[at] - average[at]);
    }
  }
  return { inputs, weights: Float32Array.from([...scaling.weights, ...average]) };
}
