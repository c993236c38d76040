// Two objects tracked in one configuration, and three told apart by a recognition group.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { clipFile, configurationOf, inScratchFolder, node, track } from "./clips.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

const DESK = ["desk-dragon", "desk-cube"];
const DATABASE = ["housing", "motor", "bunny"];
/** Hands the scorer lines that are already there. */
const REPLAY = "process.stdout.write(require('node:fs').readFileSync(process.argv[1]))";

const totalMs = (lines) => lines.reduce((sum, { ms }) => sum + ms, 0);

function hitPercent(scratch, clip, lines) {
  const path = join(scratch, "lines.jsonl");
  writeFileSync(path, lines.map((line) => JSON.stringify(line)).join("\n"));
  const scorer = [join(BENCH_FOLDER, "score.mjs"), "track", "--only", `^${clip}$`, "--json"];
  return JSON.parse(node(scratch, ...scorer, "--", process.execPath, "-e", REPLAY, path))[clip].hitPercent;
}

function withAnchors(configuration, parameters) {
  return { ...configuration, tracker: { type: "multiModelTracker", parameters } };
}

function measureDesk(scratch) {
  const singles = DESK.map((clip) => configurationOf(clip, "track"));
  const anchors = DESK.map((name, i) => ({ name, parameters: singles[i].tracker.parameters }));
  const together = track(scratch, withAnchors(singles[0], { anchors }));
  const alone = singles.map((configuration) => track(scratch, configuration));
  const linesOf = (clip) => together.filter(({ name }) => name === clip);
  const rows = DESK.map((clip, i) => [
    clip,
    { hitPercent: hitPercent(scratch, clip, linesOf(clip)), aloneHitPercent: hitPercent(scratch, clip, alone[i]) },
  ]);
  // Every line of a frame has the whole frame's time.
  const [ms, aloneMs] = [linesOf(DESK[0]), alone.flat()].map((lines) => totalMs(lines) / alone[0].length);
  return { ...Object.fromEntries(rows), "desk, both": { ms, aloneMs } };
}

function measureRecognition(scratch) {
  const anchors = DATABASE.map((name) => ({
    name,
    parameters: configurationOf(`${name}-plain`, "find").tracker.parameters,
    workSpaceDefinitionURI: pathToFileURL(clipFile(`${name}-plain`, "workspaces.json")).href,
  }));
  const clips = readdirSync(join(BENCH_FOLDER, "clips")).filter((clip) => DATABASE.includes(clip.split("-")[0]));
  const frames = clips.flatMap((clip) => {
    const configuration = withAnchors(configurationOf(clip, "find"), { anchors, recognition: true });
    const { poses } = JSON.parse(readFileSync(clipFile(clip, "reference.json"), "utf8"));
    const lines = track(scratch, configuration, "--reset-every", "1");
    return lines
      .filter(({ name }) => name === DATABASE[0])
      .map(({ frame, ms }) => ({
        ms,
        // `find` takes every tenth frame.
        shown: poses[10 * frame] ? clip.split("-")[0] : undefined,
        named: lines.find((line) => line.frame === frame && line.state !== "lost")?.name,
      }));
  });
  const showing = frames.filter(({ shown }) => shown);
  const right = showing.filter(({ shown, named }) => named === shown);
  const wrong = frames.filter(({ shown, named }) => named && named !== shown);
  return {
    rightPercent: (100 * right.length) / showing.length,
    wrongPercent: (100 * wrong.length) / frames.length,
    ms: totalMs(frames) / frames.length,
  };
}

/** Rows by name. Times are the mean of a frame; `aloneMs` adds up the two single runs. */
export function measureSeveralObjects() {
  return inScratchFolder((scratch) => ({ ...measureDesk(scratch), recognition: measureRecognition(scratch) }));
}
