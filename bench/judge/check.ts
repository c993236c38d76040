// Searches the still frames of a scene set, and says apart how often the right pose is proposed and how it is judged.

import { isGoodStart } from "../../src/tracking/following/state-rules.js";
import { bestOf, foundAnywhere } from "../../src/tracking/judging/proof.js";
import type { AppearanceMode } from "../../src/tracking/types.js";
import { errorMeter, readSceneSet, STILL_TASKS, WRONG } from "./cases.js";
import { openSearcher } from "./searcher.js";

export interface Outcome {
  readonly task: string;
  readonly model: string;
  readonly image: string;
  /** Of the best find. It is shown from 0. */
  readonly margin: number;
  /** In tolerances: of that find, and the least among the poses that were screened and among those that were judged. */
  readonly error: number;
  readonly screened: number;
  readonly judged: number;
}

/** Takes the models whose number leaves `part` when divided by `parts`. */
export async function searchStills(scenes: string, mode: AppearanceMode, part = 0, parts = 1): Promise<Outcome[]> {
  const set = readSceneSet(scenes);
  const byPrint = mode !== "shape";
  const cases = set.cases.filter(({ task }) => STILL_TASKS.includes(task) && (byPrint || task !== "lookalikes"));
  const outcomes: Outcome[] = [];
  for (const [number, [model, facts]] of Object.entries(set.models).entries()) {
    const own = cases.filter((each) => each.model === model);
    if (number % parts !== part || own.length === 0) continue;
    const searcher = await openSearcher(set, model);
    const { bench, appearance, autoInit } = searcher;
    for (const each of own) {
      for (const shot of each.frames) {
        await searcher.show(each, shot, mode);
        const meter = errorMeter(facts, each.camera, shot);
        const least = { screened: Infinity, judged: Infinity };
        bench.onMeasured = (network) => {
          if (network.startsWith("match")) return;
          const stage = network.startsWith("judge") ? "judged" : "screened";
          least[stage] = Math.min(least[stage], meter(bench.model.fromUnitPose(bench.pose), byPrint));
        };
        autoInit.searches = 0;
        const findings = autoInit.find(appearance).filter((finding) => isGoodStart(bench, finding));
        const best = bestOf(findings.map((finding) => foundAnywhere(bench, finding)));
        const error = best ? meter(bench.model.fromUnitPose(best.finding.pose), byPrint) : Infinity;
        outcomes.push({
          task: each.task,
          model,
          image: shot.image,
          margin: best?.margin ?? -Infinity,
          error,
          ...least,
        });
      }
    }
    searcher.dispose();
  }
  return outcomes;
}

/** Percentages for each task. */
export function summarise(outcomes: readonly Outcome[]): Record<string, object> {
  const rows = STILL_TASKS.map((task) => {
    const own = outcomes.filter((outcome) => outcome.task === task);
    const percent = (counts: (outcome: Outcome) => boolean): number =>
      +((100 * own.filter(counts).length) / own.length).toFixed(1);
    const found = task === "photos" && {
      screened: percent(({ screened }) => screened <= 1),
      judged: percent(({ judged }) => judged <= 1),
      best: percent(({ error }) => error <= 1),
      hits: percent(({ margin, error }) => margin >= 0 && error <= 1),
    };
    return [
      task,
      { frames: own.length, ...found, wrong: percent(({ margin, error }) => margin >= 0 && error > WRONG) },
    ] as const;
  });
  return Object.fromEntries(rows.filter(([, { frames }]) => frames > 0));
}
