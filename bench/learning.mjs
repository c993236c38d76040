import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { openTracker } from "../dist/node/index.js";
import { clipFile, inScratchFolder, median } from "./clips.mjs";

/** Learns the housing's half sphere into an empty cache, then loads it from there with new trackers. */
export function measureLearning() {
  const param = JSON.parse(readFileSync(clipFile("housing-plain", "workspaces.json"), "utf8"));
  const time = async () => {
    const tracker = await openTracker(clipFile("housing-plain", "find.vl"));
    // Otherwise the garbage from opening the model is collected on this clock.
    globalThis.gc();
    const start = performance.now();
    await tracker.command({ name: "setWorkSpaces", param });
    const milliseconds = performance.now() - start;
    await tracker.close();
    return milliseconds;
  };
  return inScratchFolder(async (storage) => {
    process.env.MODEL_TRACKER_STORAGE = storage;
    const learnMs = await time();
    const loadMs = median([await time(), await time(), await time()]);
    const file = readdirSync(storage, { recursive: true }).find((name) => name.endsWith(".binz"));
    return {
      housing: { learnMs, loadMs, ratio: learnMs / loadMs, kilobytes: statSync(join(storage, file)).size / 1000 },
    };
  });
}
