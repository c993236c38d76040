// Accuracy on the footage benchmark, and speed as a ratio to a native tracker in the same run.
import { measureLearning } from "./learning.mjs";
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
  const finding = score("find");
  print("AutoInit", finding);
  print("AutoInit, on frames without the object", { all: { wrong: score("absent").all.wrong } });
  print("Learning", { housing: await measureLearning() });
  const peer = peerMilliseconds();
  if (peer) {
    const ours = score("track", { only: BOX_CLIPS }).all.medianMs;
    const versus = (ms) => ({ ms, peerMs: peer, ratio: ms / peer });
    print(`Median time, against ${PEER} on ${BOX_CLIPS}`, {
      tracking: versus(ours),
      AutoInit: versus(finding.all.medianMs),
    });
  }
} else {
  console.error(`The footage benchmark is not in ${BENCH_FOLDER}. Set MODEL_TRACKER_BENCH to its folder.`);
  process.exitCode = 1;
}
