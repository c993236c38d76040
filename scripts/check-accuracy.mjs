// Fails when accuracy on the footage benchmark falls below what has been reached. Speed is not checked here.
import { score } from "../bench/scorer.mjs";

/** Task, row, column, and the least or most allowed. A frame or two of slack lets unrelated changes through. */
const LIMITS = [
  ["track", "all real", "hitPercent", { least: 99 }],
  ["track", "all rendered", "hitPercent", { least: 99 }],
  ["track", "all", "wrong", { most: 0 }],
  ["track", "all rendered", "medianPx", { most: 0.4 }],
  ["find", "all real", "hitPercent", { least: 91 }],
  ["find", "all rendered", "hitPercent", { least: 94 }],
  ["find", "all", "wrong", { most: 2 }],
  ["absent", "all", "wrong", { most: 2 }],
];

const results = Object.fromEntries([...new Set(LIMITS.map(([task]) => task))].map((task) => [task, score(task)]));
for (const [task, row, column, { least = -Infinity, most = Infinity }] of LIMITS) {
  const value = results[task][row][column];
  const holds = value !== null && value >= least && value <= most;
  const limit = Number.isFinite(least) ? `at least ${least}` : `at most ${most}`;
  console.log(`${holds ? "ok  " : "FAIL"} ${task}, ${row}: ${column} ${+value?.toFixed(2)} (${limit})`);
  if (!holds) process.exitCode = 1;
}
