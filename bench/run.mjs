// Runs the benchmarks named on the command line, or all of them. docs/performance.md explains the figures.
import { measureBrowser } from "./browser.mjs";
import { measureCalibration } from "./calibration.mjs";
import { measureGroup } from "./group.mjs";
import { importTypeScript } from "./import-typescript.mjs";
import { measureLearning } from "./learning.mjs";
import { measureJitter, measureMemory } from "./long-run.mjs";
import { measurePosters } from "./posters.mjs";
import { measurePresence } from "./presence.mjs";
import { measureIdling, measureResponsiveness } from "./responsiveness.mjs";
import { measureFrameSizes, measureModelSizes } from "./scaling.mjs";
import { BENCH_FOLDER, FIELD_TASKS, hasFootage, score, scoreField } from "./scorer.mjs";
import { measureSeveralObjects } from "./several-objects.mjs";
import { measureSpeed } from "./speed.mjs";

function measureField() {
  const rowsOf = (models) => Object.entries(scoreField(models)).map(([task, row]) => [`${task}, ${models}`, row]);
  return Object.fromEntries(Object.keys(FIELD_TASKS).flatMap(rowsOf));
}

const WITH_FOOTAGE = {
  field: measureField,
  tracking: () => score("track"),
  autoinit: () => ({ ...score("find"), absent: { wrong: score("absent").all.wrong } }),
  presence: measurePresence,
  calibration: measureCalibration,
  speed: measureSpeed,
  learning: measureLearning,
  objects: measureSeveralObjects,
  group: measureGroup,
  frames: measureFrameSizes,
  models: measureModelSizes,
  memory: measureMemory,
  jitter: measureJitter,
  variations: async () => (await importTypeScript("variations")).measureVariations(),
};
const BENCHMARKS = {
  ...WITH_FOOTAGE,
  conditions: async () => (await importTypeScript("conditions")).measureConditions(),
  posters: measurePosters,
  browser: measureBrowser,
  responsiveness: measureResponsiveness,
  idling: measureIdling,
};

function print(rows) {
  const rounded = (row) => Object.entries(row).map(([key, value]) => [key, value?.toFixed ? +value.toFixed(2) : value]);
  console.table(
    Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, Object.fromEntries(rounded(row))])),
  );
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS)) {
  console.log(`\n${name}`);
  if (!Object.hasOwn(BENCHMARKS, name)) {
    console.error(`There is no such benchmark. Choose from: ${Object.keys(BENCHMARKS).join(", ")}.`);
    process.exitCode = 1;
  } else if (name in WITH_FOOTAGE && !hasFootage()) {
    console.log(`Skipped: the footage is not in ${BENCH_FOLDER}. Set MODEL_TRACKER_BENCH to its folder.`);
  } else print(await BENCHMARKS[name]());
}
