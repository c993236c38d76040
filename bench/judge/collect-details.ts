// Runs the close-up search on generated machines, and keeps what it measures of each detail beside how far off that is.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { type Pose, transformPoint } from "../../src/geometry/pose.js";
import { angleBetween } from "../../src/geometry/quaternion.js";
import type { Vector3 } from "../../src/geometry/vector.js";
import { readSceneSet } from "./cases.js";
import { seededRandom } from "./network-fit.js";
import { openSearcher } from "./searcher.js";

/** What makes an error of 1: radians of rotation, radians across the image, and a share of the distance. */
const TOLERANCE = { turn: 0.25, across: 0.04, depth: 0.15 };
/** From this error on, only these shares of the poses are kept. */
const MISS = 2;
const KEPT_MISSES: Record<string, number> = { matchDetail: 0.012, screenDetail: 0.04 };

/** A detail says little of the rest of the model, so only the error at its aim counts. */
function errorAt(aim: Vector3, pose: Pose, truth: Pose): number {
  const [a, b] = [pose, truth].map((each) => transformPoint(each, aim));
  return Math.max(
    angleBetween(pose.q, truth.q) / TOLERANCE.turn,
    Math.hypot(a[0] / a[2] - b[0] / b[2], a[1] / a[2] - b[1] / b[2]) / TOLERANCE.across,
    Math.abs(a[2] / b[2] - 1) / TOLERANCE.depth,
  );
}

/** Appends rows in the form that `collect` does. */
export async function collectDetails(
  scenes: string,
  output: string,
  { part, parts, seed }: Record<string, number>,
): Promise<void> {
  const set = readSceneSet(scenes);
  const random = seededRandom(seed * parts + part);
  for (const [number, each] of set.cases.filter(({ task }) => task === "closeups").entries()) {
    if (number % parts !== part) continue;
    const searcher = await openSearcher(set, each.model);
    const { bench, autoInit } = searcher;
    const rows: Record<string, number[]> = { matchDetail: [], screenDetail: [] };
    for (const [search, shot] of each.frames.entries()) {
      await searcher.show(each, shot, "shape");
      const truth = bench.model.toUnitPose(shot.pose as Pose);
      bench.onMeasured = (network, measures, aim) => {
        if (!aim) return;
        const error = errorAt(aim, bench.pose, truth);
        if (error < MISS || random() < KEPT_MISSES[network]) rows[network].push(number, search, 0, error, ...measures);
      };
      // As after the first search, which takes y for up.
      autoInit.searches = 1;
      autoInit.findCloseUp();
    }
    for (const [network, values] of Object.entries(rows))
      appendFileSync(join(output, `${network}.${seed}-${part}.f32`), Float32Array.from(values));
    searcher.dispose();
  }
}
