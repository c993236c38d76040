// Fits the judge to what `collect` kept, and writes its weights into the source.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { OUTLINE_MEASURES } from "../../src/kernels/layout.js";
import { NETWORK_INPUTS, type NetworkName } from "../../src/tracking/judging/judge.js";
import { JUDGE_WEIGHTS } from "../../src/tracking/judging/judge-weights.js";
import { encodeNetwork, type Network } from "../../src/tracking/judging/network.js";
import { WRONG } from "./cases.js";
import { type Fitting, fitNetwork, type Samples } from "./network-fit.js";
import { evaluate } from "./network-in-script.js";

const WEIGHTS_FILE = "src/tracking/judging/judge-weights.ts";
/** Numbers before the measures in each of `collect`'s rows. */
const HEAD = 4;
const FITTINGS: Record<NetworkName, Fitting> = {
  matchShape: { units: 6, steps: 2500, decay: 0.1 },
  matchPaint: { units: 6, steps: 2500, decay: 0.1 },
  matchFineShape: { units: 8, steps: 2500, decay: 0.15 },
  matchFinePaint: { units: 8, steps: 2500, decay: 0.15 },
  screenShape: { units: 10, steps: 2000, decay: 0.15 },
  screenPaint: { units: 10, steps: 2000, decay: 0.3 },
  judgeShape: { units: 16, steps: 2500, decay: 0.3 },
  judgePaint: { units: 16, steps: 2500, decay: 0.7 },
  matchDetail: { units: 6, steps: 2500, decay: 0.03 },
  screenDetail: { units: 10, steps: 4000, decay: 0.05 },
};
/** Errors, in tolerances, up to which a pose is wholly right and from which it is wholly wrong. A screened one is not yet refined. */
const RIGHT_TO_WRONG: Record<string, number[]> = {
  matchDetail: [1, 2],
  screenDetail: [0.6, 1.6],
  match: [1.1, 2.8],
  matchFine: [0.9, WRONG],
  screen: [0.8, WRONG],
  judge: [0.6, 1.8],
};
/** One model in this many is kept from the fit, to check it on. */
const HELD_OUT = 10;
/** A planted pose may be of an object that no search could find, and a near miss is seldom shown as the best. */
const PLANTED_CHANCE = 0.2;
const NEAR_MISS = { from: 1.2, to: 8, chance: 0.5 };
/** People hold the camera nearer than the scenes do, so a right pose counts by this power of its area, up to a limit. */
const SIZE_PRIOR = { measure: 2 * OUTLINE_MEASURES, power: 0.4, fullAt: Math.log(16_000) };

function chanceOf(name: NetworkName, row: Float32Array, target: number): number {
  const [, , planted, error] = row;
  const asPlanted = target > 0 ? 1 - (1 - PLANTED_CHANCE) * planted : 1;
  if (!name.startsWith("judge")) return asPlanted;
  const bySize = Math.exp(
    SIZE_PRIOR.power * (Math.min(row[HEAD + SIZE_PRIOR.measure], SIZE_PRIOR.fullAt) - SIZE_PRIOR.fullAt),
  );
  const asNearMiss = error > NEAR_MISS.from && error < NEAR_MISS.to ? NEAR_MISS.chance : 1;
  return asPlanted * asNearMiss * (target > 0 ? bySize : 2 / 3);
}

function readSamples(folder: string, name: NetworkName, isHeldOut: boolean): Samples {
  const inputs = NETWORK_INPUTS[name];
  const width = HEAD + inputs;
  const files = readdirSync(folder).filter((file) => file.startsWith(`${name}.`));
  const values = new Float32Array(
    new Uint8Array(Buffer.concat(files.map((file) => readFileSync(join(folder, file))))).buffer,
  );
  const rows = Array.from({ length: values.length / width }, (_, row) =>
    values.subarray(row * width, (row + 1) * width),
  ).filter(([model]) => (model % HELD_OUT === 0) === isHeldOut);
  const [right, wrong] = RIGHT_TO_WRONG[name.replace(/Shape|Paint/, "")];
  const measures = new Float32Array(rows.length * inputs);
  for (const [index, row] of rows.entries()) measures.set(row.subarray(HEAD), index * inputs);
  const targets = Float32Array.from(rows, ([, , , error]) =>
    Math.max(0, Math.min(1, (wrong - error) / (wrong - right))),
  );
  return { inputs, measures, targets, chances: targets.map((target, row) => chanceOf(name, rows[row], target)) };
}

/** The mean cross-entropy, and the percentage of right poses that score above all but 1 % of the wrong ones. */
function check(network: Network, { inputs, measures, targets }: Samples): { loss: number; recall: number } {
  const scores = Array.from(targets, (_, row) => evaluate(network, measures.subarray(row * inputs)));
  const wrong = scores.filter((_, row) => targets[row] === 0).sort((a, b) => b - a);
  const right = scores.filter((_, row) => targets[row] === 1);
  const loss =
    scores.reduce((sum, score, row) => sum + Math.log1p(Math.exp(score)) - targets[row] * score, 0) / scores.length;
  const bar = wrong[Math.floor(wrong.length / 100)];
  return {
    loss: +loss.toFixed(4),
    recall: +((100 * right.filter((score) => score > bar).length) / right.length).toFixed(1),
  };
}

/** Networks whose name does not match `only` stay as they are. */
export function fitJudge(folder: string, only: RegExp): void {
  const weights: Record<string, string> = { ...JUDGE_WEIGHTS };
  const report: Record<string, object> = {};
  for (const name of (Object.keys(FITTINGS) as NetworkName[]).filter((each) => only.test(each))) {
    const [fitted, heldOut] = [false, true].map((isHeldOut) => readSamples(folder, name, isHeldOut));
    const network = fitNetwork(fitted, FITTINGS[name]);
    const linear = fitNetwork(fitted, { ...FITTINGS[name], units: 0, steps: 600 });
    weights[name] = encodeNetwork(network);
    const [own, unseen] = [fitted, heldOut].map((samples) => check(network, samples));
    report[name] = {
      poses: fitted.targets.length,
      ...own,
      unseenLoss: unseen.loss,
      unseenRecall: unseen.recall,
      linearRecall: check(linear, heldOut).recall,
    };
  }
  console.table(report);
  const lines = Object.entries(weights).map(([name, text]) => `  ${name}:\n    "${text}",\n`);
  writeFileSync(
    WEIGHTS_FILE,
    `// Written by bench/judge/run.mjs; see src/tracking/README.md.\nexport const JUDGE_WEIGHTS = {\n${lines.join("")}};\n`,
  );
}
