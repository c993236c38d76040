import { mkdtemp, readdir, readFile, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openTracker } from "../dist/node/index.js";
import { BENCH_FOLDER } from "./scorer.mjs";

/** Learns the housing's half sphere into an empty cache, then loads it from there with a new tracker. */
export async function measureLearning() {
  const clip = join(BENCH_FOLDER, "clips/housing-plain");
  const param = JSON.parse(await readFile(join(clip, "workspaces.json"), "utf8"));
  const storage = await mkdtemp(join(tmpdir(), "model-tracker-"));
  process.env.MODEL_TRACKER_STORAGE = storage;
  const time = async () => {
    const tracker = await openTracker(join(clip, "find.vl"));
    const start = performance.now();
    await tracker.command({ name: "setWorkSpaces", param });
    const milliseconds = performance.now() - start;
    await tracker.close();
    return milliseconds;
  };
  const learnMs = await time();
  const loadMs = await time();
  const file = (await readdir(storage, { recursive: true })).find((name) => name.endsWith(".binz"));
  const { size } = await stat(join(storage, file));
  await rm(storage, { recursive: true });
  return { learnMs, loadMs, ratio: learnMs / loadMs, kilobytes: size / 1000 };
}
