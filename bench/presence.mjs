// Declares one more brick than the real `lego` clip has, in several places, and counts the verdicts. See docs/parts.md.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { openTracker } from "../dist/node/index.js";
import { importTypeScript } from "./import-typescript.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

const { apply } = await importTypeScript("scenes/math");

const CLIP = resolve(BENCH_FOLDER, "clips/lego");
const [ALONG_X, ALONG_Z] = [
  [Math.SQRT1_2, 0, 0, -Math.SQRT1_2],
  [0.5, -0.5, -0.5, -0.5],
];
/** In metres. The real bricks form a ring from (0, 0, 0) to (0.048, 0.0096, -0.048). */
const PLACES = {
  "on the first": { t: [0, 0.0096, 0], q: ALONG_X },
  "on the second": { t: [0.048, 0.0096, 0], q: ALONG_Z },
  "on the third": { t: [0.016, 0.0096, -0.032], q: ALONG_X },
  "on the fourth": { t: [0.016, 0.0096, -0.016], q: ALONG_Z },
  "across the hole": { t: [0.008, 0.0096, -0.016], q: ALONG_X },
  "beside, +z": { t: [0.008, 0, 0.016], q: ALONG_X },
  "beside, -z": { t: [0.008, 0, -0.048], q: ALONG_X },
  "beside, +x": { t: [0.064, 0, -0.008], q: ALONG_Z },
  "beside, -x": { t: [0, 0, -0.008], q: ALONG_Z },
};

async function track(extra) {
  const file = JSON.parse(readFileSync(join(CLIP, "track.vl"), "utf8").replaceAll("project-dir:", `${CLIP}/`));
  const { models } = file.tracker.parameters;
  if (extra) models.push({ ...models[0], name: "extra", transform: extra });
  const folder = mkdtempSync(join(tmpdir(), "model-tracker-"));
  writeFileSync(join(folder, "track.vl"), JSON.stringify(file));
  const tracker = await openTracker(join(folder, "track.vl"));
  const frames = [];
  for (let objects = await tracker.nextFrame(); objects; objects = await tracker.nextFrame()) frames.push(objects[0]);
  await tracker.close();
  rmSync(folder, { recursive: true });
  return frames;
}

function pixelsApart(a, b, { camera, points }) {
  if (!a.t || !b.t) return Infinity;
  const gaps = points.map((point) => {
    const [one, other] = [a, b].map((pose) => apply(pose, point));
    return Math.hypot(...[0, 1].map((axis) => camera[axis] * (one[axis] / one[2] - other[axis] / other[2])));
  });
  return gaps.reduce((sum, gap) => sum + gap) / gaps.length;
}

/** For each place, the shares of all frames in percent. Of the real bricks, the worst one counts. */
export async function measurePresence() {
  const reference = JSON.parse(readFileSync(join(CLIP, "reference.json"), "utf8"));
  const plain = await track();
  const rows = {};
  for (const [place, transform] of Object.entries({ nowhere: undefined, ...PLACES })) {
    const frames = transform ? await track(transform) : plain;
    const share = (part, presence) =>
      Math.round((1000 * frames.filter(({ models }) => models?.[part]?.presence === presence).length) / frames.length) /
      10;
    const real = (presence) => [0, 1, 2, 3].map((part) => share(part, presence));
    const gaps = frames.map((frame, index) => pixelsApart(frame, plain[index], reference));
    rows[place] = {
      realPresent: Math.min(...real("present")),
      realAbsent: Math.max(...real("absent")),
      ...(transform && { extraAbsent: share(4, "absent"), extraPresent: share(4, "present") }),
      meanShiftPx: +(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toFixed(2),
      worstShiftPx: +Math.max(...gaps).toFixed(2),
    };
  }
  const worstOf = (column) => {
    const values = Object.values(rows).flatMap((row) => row[column] ?? []);
    return [column, ["realPresent", "extraAbsent"].includes(column) ? Math.min(...values) : Math.max(...values)];
  };
  return { ...rows, worst: Object.fromEntries(Object.keys(rows["on the first"]).map(worstOf)) };
}
