// Accuracy on the footage benchmark, and speed as a ratio to a native tracker in the same run.
import { BENCH_FOLDER, hasFootage, score } from "./scorer.mjs";

/** The clips that the peer can track. */
const BOX_CLIPS = "cube|teabox";
const PEER = "visp-hybrid";

function print(title, rows) {
  const rounded = (row) => Object.entries(row).map(([key, value]) => [key, value?.toFixed ? +value.toFixed(2) : value]);
  console.log(`\n${title}`);
  console.table(
    Object.fromEntries(Object.entries(rows).map(([clip, row]) => [clip, Object.fromEntries(rounded(row))])),
  );
}

function peerMilliseconds() {
  try {
    return score("track", { only: BOX_CLIPS, peer: PEER }).all.medianMs;
  } catch (error) {
    console.log(`\nNo speed ratio: ${PEER} did not run (it needs libvisp-dev and python3-opencv).\n${error.stderr}`);
    return undefined;
  }
}

if (hasFootage()) {
  print("Tracking", score("track"));
  const peer = peerMilliseconds();
  if (peer) {
    const ours = score("track", { only: BOX_CLIPS }).all.medianMs;
    print(`Median time on ${BOX_CLIPS}`, { tracking: { ms: ours, peerMs: peer, ratio: ours / peer } });
  }
} else {
  console.error(`The footage benchmark is not in ${BENCH_FOLDER}. Set MODEL_TRACKER_BENCH to its folder.`);
  process.exitCode = 1;
}
