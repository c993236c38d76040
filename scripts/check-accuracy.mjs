// Fails when accuracy on the footage benchmarks falls below what has been reached. Speed is not checked here.
import { measurePresence } from "../bench/presence.mjs";
import { FIELD_TASKS, score, scoreField } from "../bench/scorer.mjs";

/** Task (for the field benchmark, the kind of models), row, column, and the least or most allowed. A frame or two of slack lets unrelated changes through. */
const LIMITS = [
  ["track", "all real", "hitPercent", { least: 99 }],
  ["track", "all rendered", "hitPercent", { least: 99 }],
  ["track", "all", "wrong", { most: 0 }],
  ["track", "all rendered", "medianPx", { most: 0.4 }],
  ["find", "all real", "hitPercent", { least: 91 }],
  ["find", "all rendered", "hitPercent", { least: 95 }],
  ["find", "all", "wrong", { most: 2 }],
  ["absent", "all", "wrong", { most: 2 }],
  ["painted", "photos", "hitPercent", { least: 65 }],
  ["painted", "photos", "wrongPercent", { most: 3 }],
  ["painted", "absent", "wrongPercent", { most: 1 }],
  ["painted", "lookalikes", "wrongPercent", { most: 6 }],
  ["painted", "closeups", "hitPercent", { least: 75 }],
  ["painted", "closeups", "wrongPercent", { most: 3.4 }],
  ["painted", "starts", "hitPercent", { least: 97 }],
  ["painted", "starts", "wrongPercent", { most: 0 }],
  ["painted", "videos", "hitPercent", { least: 85 }],
  ["painted", "videos", "wrongPercent", { most: 3.5 }],
  ["painted", "empty", "wrongPercent", { most: 1 }],
  ["bare", "photos", "hitPercent", { least: 47 }],
  ["bare", "photos", "wrongPercent", { most: 4 }],
  ["bare", "absent", "wrongPercent", { most: 3.5 }],
  ["bare", "starts", "hitPercent", { least: 97 }],
  ["bare", "starts", "wrongPercent", { most: 0 }],
  ["bare", "videos", "hitPercent", { least: 88 }],
  ["bare", "videos", "wrongPercent", { most: 4 }],
  ["bare", "empty", "wrongPercent", { most: 1 }],
  ["repainted", "starts", "hitPercent", { least: 97 }],
  ["repainted", "videos", "hitPercent", { least: 83 }],
  ["repainted", "videos", "wrongPercent", { most: 4 }],
  ["presence", "worst", "realPresent", { least: 90 }],
  ["presence", "worst", "realAbsent", { most: 2 }],
  ["presence", "worst", "extraAbsent", { least: 90 }],
  ["presence", "worst", "extraPresent", { most: 2 }],
  ["presence", "worst", "meanShiftPx", { most: 0.3 }],
];

const tasks = [...new Set(LIMITS.map(([task]) => task))];
const measure = (task) =>
  task === "presence" ? measurePresence() : task in FIELD_TASKS ? scoreField(task) : score(task);
const results = {};
for (const task of tasks) results[task] = await measure(task);
for (const [task, row, column, { least = -Infinity, most = Infinity }] of LIMITS) {
  const value = results[task][row][column];
  const holds = value !== null && value >= least && value <= most;
  const limit = Number.isFinite(least) ? `at least ${least}` : `at most ${most}`;
  console.log(`${holds ? "ok  " : "FAIL"} ${task}, ${row}: ${column} ${+value?.toFixed(2)} (${limit})`);
  if (!holds) process.exitCode = 1;
}
