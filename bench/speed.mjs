// Frame times against a native tracker's, which is measured right before each, as a machine's speed drifts.
import { median } from "./clips.mjs";
import { hasFootage, score, scoreField } from "./scorer.mjs";

/** The clips that the peer can track. */
const BOX_CLIPS = "cube|teabox";
const PEER = "visp-hybrid";
const RUNS = 3;

/** Not a number where the peer cannot run. */
export function peerFrameMs() {
  if (!hasFootage()) return Number.NaN;
  try {
    return score("track", { only: BOX_CLIPS, peer: PEER }).all.medianMs;
  } catch (error) {
    console.log(`No ratio: ${PEER} did not run (it needs libvisp-dev and python3-opencv).\n${error.stderr}`);
    return Number.NaN;
  }
}

function versusPeer(measure) {
  const runs = Array.from({ length: RUNS }, () => ({ peerMs: peerFrameMs(), ms: measure() }));
  const ratios = runs.map(({ ms, peerMs }) => ms / peerMs);
  return {
    ms: median(runs.map(({ ms }) => ms)),
    ratio: median(ratios),
    least: Math.min(...ratios),
    most: Math.max(...ratios),
  };
}

export function measureSpeed() {
  return {
    tracking: versusPeer(() => score("track", { only: BOX_CLIPS }).all.medianMs),
    "AutoInit, half sphere": versusPeer(() => score("find").all.medianMs),
    "AutoInit, every side and roll": versusPeer(() => scoreField("painted", ["photos"], 1).photos.medianMs),
  };
}
