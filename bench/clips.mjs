// Runs the command line on variations of the benchmark's clips.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { BENCH_FOLDER } from "./scorer.mjs";

export const clipFile = (clip, name) => resolve(BENCH_FOLDER, "clips", clip, name);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Of the middle half. A page's clock ticks in tenths of a millisecond, which is too coarse for a median. */
export function typical(values) {
  const middle = values.toSorted((a, b) => a - b).slice(values.length >> 2, (3 * values.length) >> 2);
  return middle.reduce((sum, value) => sum + value) / middle.length;
}

/** A clip's configuration, in a form that can be saved elsewhere. */
export function configurationOf(clip, task) {
  const text = readFileSync(clipFile(clip, `${task}.vl`), "utf8");
  return JSON.parse(text.replaceAll("project-dir:", `${pathToFileURL(clipFile(clip, ""))}/`));
}

export async function inScratchFolder(work) {
  const scratch = mkdtempSync(join(tmpdir(), "model-tracker-"));
  try {
    return await work(scratch);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export function node(scratch, ...args) {
  const env = { ...process.env, MODEL_TRACKER_STORAGE: scratch };
  return execFileSync(process.execPath, args, { env, encoding: "utf8", maxBuffer: 1 << 28 });
}

export function save(scratch, configuration) {
  const path = join(scratch, "configuration.vl");
  writeFileSync(path, JSON.stringify(configuration));
  return path;
}

/** The lines that `model-tracker track` prints. */
export function track(scratch, configuration, ...options) {
  const lines = node(scratch, "dist/node/cli.js", "track", save(scratch, configuration), ...options);
  return lines
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
