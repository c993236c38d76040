// The real clips made harder: with frames left out, and from start poses that are far off.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Pose, poseThrough, transformPoint } from "../src/geometry/pose.js";
import { fromRotationVector, multiply } from "../src/geometry/quaternion.js";
import { add, normalize, scale, type Vector3 } from "../src/geometry/vector.js";
import { clipFile, configurationOf, inScratchFolder, track } from "./clips.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

const STARTS_A_CLIP = 8;
const FRAMES_A_START = 5;
const START_TURN = (10 * Math.PI) / 180;
const START_PIXELS = 25;
/** In tolerances, as the footage's own scorer has it. */
const WRONG = 3;

interface Clip {
  readonly name: string;
  readonly kind: string;
  readonly tolerance: number;
  readonly camera: number[];
  readonly points: Vector3[];
  readonly poses: Pose[];
}

interface Run {
  readonly frames: number[];
  readonly initPose?: Pose;
}

function pixelError({ camera: [fx, fy], points }: Clip, pose: Pose, truth: Pose): number {
  const errors = points.map((point) => {
    const [a, b] = [transformPoint(pose, point), transformPoint(truth, point)];
    return Math.hypot(fx * (a[0] / a[2] - b[0] / b[2]), fy * (a[1] / a[2] - b[1] / b[2]));
  });
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

function everyNth(step: number): (clip: Clip) => Run[] {
  return ({ poses }) => [{ frames: [...poses.keys()].filter((frame) => frame % step === 0) }];
}

/** Each is turned about the object's middle and shifted, in a direction of its own. */
function poorStarts({ poses, points, camera: [fx] }: Clip): Run[] {
  const middle = scale(points.reduce(add), 1 / points.length);
  return Array.from({ length: STARTS_A_CLIP }, (_, start) => {
    const first = start * Math.floor(poses.length / STARTS_A_CLIP);
    const [angle, seen] = [2.4 * start, transformPoint(poses[first], middle)];
    const axis = normalize([Math.sin(1.7 * angle), Math.cos(1.7 * angle), Math.cos(0.6 * angle)]);
    const shift = scale([Math.cos(angle), Math.sin(angle), 0], (START_PIXELS * seen[2]) / fx);
    const rotation = multiply(fromRotationVector(scale(axis, START_TURN)), poses[first].q);
    return {
      frames: [...poses.keys()].slice(first, first + FRAMES_A_START),
      initPose: poseThrough(rotation, middle, add(seen, shift)),
    };
  });
}

function judge(scratch: string, clip: Clip, { frames, initPose }: Run) {
  const configuration = configurationOf(clip.name, "track");
  const { data } = configuration.input.imageSources[0];
  const folder = fileURLToPath(new URL(".", data.uri));
  const names = readdirSync(folder).sort();
  data.uri = frames.map((frame) => pathToFileURL(join(folder, names[frame])).href);
  if (initPose) configuration.tracker.parameters.initPose = initPose;
  return track(scratch, configuration).map((line, index) => {
    const error = line.t ? pixelError(clip, line, clip.poses[frames[index]]) / clip.tolerance : Infinity;
    return { isHit: error <= 1, isWrong: line.state === "tracked" && error > WRONG };
  });
}

export async function measureVariations() {
  const clips: Clip[] = readdirSync(join(BENCH_FOLDER, "clips"))
    .map((name) => ({ name, ...JSON.parse(readFileSync(clipFile(name, "reference.json"), "utf8")) }))
    .filter(({ kind }) => kind === "real");
  const measure = (runsOf: (clip: Clip) => Run[]) =>
    inScratchFolder((scratch) => {
      const frames = clips.flatMap((clip) => runsOf(clip).flatMap((run) => judge(scratch, clip, run)));
      return {
        frames: frames.length,
        hitPercent: (100 * frames.filter(({ isHit }) => isHit).length) / frames.length,
        wrong: frames.filter(({ isWrong }) => isWrong).length,
      };
    });
  return {
    "every second frame": await measure(everyNth(2)),
    "every third frame": await measure(everyNth(3)),
    "start 10° and 25 px off": await measure(poorStarts),
  };
}
