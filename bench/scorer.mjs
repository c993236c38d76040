// Runs the footage benchmark, which lives outside this repository because of its licences.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";

export const BENCH_FOLDER = process.env.MODEL_TRACKER_BENCH ?? "../shared/bench";

export const FIELD_TASKS = {
  painted: ["photos", "absent", "lookalikes", "closeups", "starts", "videos", "empty"],
  bare: ["photos", "absent", "starts", "videos", "empty"],
  repainted: ["starts", "videos"],
};

export function hasFootage() {
  return existsSync(join(BENCH_FOLDER, "score.mjs"));
}

/** The scorer's rows, by clip. `peer` names a native tracker to score instead of ours. */
export function score(task, { only = "", peer } = {}) {
  const command = peer ? ["--", join(BENCH_FOLDER, "peers/peer.py"), peer] : [];
  return runScorer([join(BENCH_FOLDER, "score.mjs"), task, "--only", only, "--json", ...command]);
}

/** The field benchmark's rows, by task, for models that are `"painted"`, `"bare"` or `"repainted"`. */
export function scoreField(models, tasks = FIELD_TASKS[models], jobs = availableParallelism()) {
  const flags = models === "painted" ? [] : [`--${models}`];
  return runScorer([join(BENCH_FOLDER, "field/score.mjs"), ...tasks, ...flags, "--jobs", String(jobs), "--json"]);
}

function runScorer(args) {
  // An empty cache, so that the figures are those of this build's learning.
  const storage = mkdtempSync(join(tmpdir(), "model-tracker-"));
  const env = { ...process.env, MODEL_TRACKER_STORAGE: storage };
  try {
    return JSON.parse(
      execFileSync(process.execPath, args, { env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] }),
    );
  } finally {
    rmSync(storage, { recursive: true });
  }
}
