// Runs the search on generated scenes, and keeps what the judge measured of each pose beside that pose's error.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { compose, type Pose } from "../../src/geometry/pose.js";
import { turnBy } from "../../src/geometry/quaternion.js";
import { add, scale, type Vector3 } from "../../src/geometry/vector.js";
import { examine, examineRoughly, fitClosely, fitRoughly } from "../../src/tracking/judging/examination.js";
import { type Case, errorMeter, readSceneSet, STILL_TASKS, WRONG } from "./cases.js";
import { seededRandom } from "./network-fit.js";
import { openSearcher, type Searcher } from "./searcher.js";
import { weather } from "./weathering.js";

/** Of the wrong poses that are screened, which far outnumber all others. */
const KEPT_MISSES = 0.12;
const KEPT_MATCHES = 0.2;
/** Poses that are planted turned round. */
const TURNED = 4;
/** The share of the models that get a scan's flaws. */
const WEATHERED = 0.75;
/** The shares of the searches that use the model's colours, and of the others that are of a monochrome frame. */
const PAINTED = 0.6;
const GREY = 0.25;

/** Poses near the truth, and turned round: the search alone would show the judge few of the hard ones. */
function tryNearTruth({ bench, appearance }: Searcher, truth: Pose, random: () => number): void {
  const clues = { appearance, usesPaint: bench.seesPaint };
  const jitter = (size: number): Vector3 => scale([random() - 0.5, random() - 0.5, random() - 0.5], 2 * size);
  const { symmetries } = bench.model;
  const turned = Array.from({ length: Math.min(TURNED, symmetries.length) }, () =>
    compose(truth, symmetries[Math.floor(random() * symmetries.length)].motion),
  );
  for (const [index, { t, q }] of [truth, truth, ...turned].entries()) {
    const start = { t: add(t, jitter(index === 1 ? 0.08 : 0.02)), q: turnBy(q, jitter(index === 1 ? 0.25 : 0.05)) };
    bench.moveTo(start);
    const rough = fitRoughly(bench, clues, start, bench.roughView());
    (random() < 0.5 ? examine : examineRoughly)(
      bench,
      clues,
      index === 0 ? start : fitClosely(bench, clues, rough.pose).pose,
    );
  }
}

/**
 * Appends to a file for each network: rows of 32-bit floats with the model's number, the search's, whether the
 * pose was planted near the truth, its error, and the measures.
 * @param share Takes the models whose number leaves `part` when divided by `parts`, and one in `oneIn` of their cases.
 */
export async function collect(
  scenes: string,
  output: string,
  { part, parts, oneIn, seed }: Record<string, number>,
): Promise<void> {
  const set = readSceneSet(scenes);
  const random = seededRandom(seed * parts + part);
  let searches = 0;
  for (const [number, [name, facts]] of Object.entries(set.models).entries()) {
    if (number % parts !== part) continue;
    const searcher = await openSearcher(set, name, (mesh) => random() < WEATHERED && weather(mesh, random));
    const { bench, appearance, autoInit } = searcher;
    const rows = new Map<string, number[]>();
    const chosen = set.cases.filter(
      ({ task, model }) => model === name && STILL_TASKS.includes(task) && random() * oneIn < 1,
    );
    const byPaint = new Set(chosen.filter(({ task }) => task === "lookalikes" || random() < PAINTED));
    const run = async (each: Case): Promise<void> => {
      const [shot] = each.frames;
      await searcher.show(each, shot, byPaint.has(each) ? "auto" : "shape", !byPaint.has(each) && random() < GREY);
      let isPlanted = false;
      searches++;
      const exactErrorOf = errorMeter(facts, each.camera, shot);
      // The first stages work on a coarse level, where a large object is as small as any.
      const roughErrorOf = errorMeter(facts, each.camera, shot, Infinity);
      bench.onMeasured = (network, measures) => {
        const isOfPaint = network.endsWith("Paint");
        // A lookalike is the right shape.
        if (!isOfPaint && each.task === "lookalikes") return;
        if (network.startsWith("match") && (!shot.pose || random() > KEPT_MATCHES)) return;
        const errorOf = network.startsWith("judge") ? exactErrorOf : roughErrorOf;
        const error = errorOf(bench.model.fromUnitPose(bench.pose), isOfPaint);
        if (!network.startsWith("judge") && error > WRONG && random() > KEPT_MISSES) return;
        if (!rows.has(network)) rows.set(network, []);
        rows.get(network)?.push(number, searches, isPlanted ? 1 : 0, error, ...measures);
      };
      const [found] = autoInit.find(appearance);
      isPlanted = true;
      // What tracking and a start from an init pose meet when the object is not there.
      if (found)
        examine(
          bench,
          { appearance, usesPaint: bench.seesPaint },
          { t: add(found.pose.t, [4 * random() - 2, 4 * random() - 2, 0]), q: found.pose.q },
        );
      if (shot.pose) tryNearTruth(searcher, bench.model.toUnitPose(shot.pose), random);
    };
    for (const each of [...byPaint, ...chosen.filter((other) => !byPaint.has(other))]) await run(each);
    for (const [network, values] of rows)
      appendFileSync(join(output, `${network}.${seed}-${part}.f32`), Float32Array.from(values));
    searcher.dispose();
  }
}
