// Scenes in the layout that bench/scenes writes, and how far a pose is from their truth.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { area, type Box, grow, intersect } from "../../src/geometry/box.js";
import { type Intrinsics, project } from "../../src/geometry/intrinsics.js";
import { compose, type Pose, transformPoint } from "../../src/geometry/pose.js";
import type { Vector3 } from "../../src/geometry/vector.js";

export interface Shot {
  readonly image: string;
  readonly pose?: Pose;
  /** Further copies of the object. */
  readonly others?: readonly Pose[];
  /** Left, top, right and bottom, where no pose is known. */
  readonly box?: readonly number[];
}

export interface Case {
  readonly task: string;
  readonly model: string;
  readonly camera: Intrinsics;
  readonly frames: readonly Shot[];
}

export interface ModelFacts {
  readonly points: readonly Vector3[];
  readonly symmetries: readonly Pose[];
  readonly printed: boolean;
}

export interface SceneSet {
  readonly folder: string;
  readonly models: Readonly<Record<string, ModelFacts>>;
  readonly cases: readonly Case[];
}

export const STILL_TASKS = ["photos", "absent", "lookalikes"];

export function readSceneSet(folder: string): SceneSet {
  const { models, cases } = JSON.parse(readFileSync(join(folder, "cases.json"), "utf8"));
  const withCamera = ({
    camera: [fx, fy, cx, cy, width, height],
    ...each
  }: Omit<Case, "camera"> & { camera: number[] }): Case => ({
    ...each,
    camera: { fx, fy, cx, cy, width, height, skew: 0 },
  });
  return { folder: resolve(folder), models, cases: cases.map(withCamera) };
}

/** Errors are in tolerances: a hit is within 1, and a wrong pose beyond this. */
export const WRONG = 2.5;
const POINTS = 24;

function boxAround(pixels: readonly (readonly number[])[]): Box {
  const [xs, ys] = [0, 1].map((axis) => pixels.map((pixel) => pixel[axis]));
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}

function isWithin({ left, top, right, bottom }: Box, u: number, v: number): boolean {
  return u > left && u < right && v > top && v < bottom;
}

/** A tolerance is 6 % of the object's size in the image, from 6 pixels to `mostPixels`. Only a print tells a symmetry apart. */
export function errorMeter(
  facts: ModelFacts,
  camera: Intrinsics,
  shot: Shot,
  mostPixels = 16,
): (pose: Pose, byPrint: boolean) => number {
  const pixelsOf = (pose: Pose, points: readonly Vector3[]): number[][] =>
    points.map((point) => project(camera, transformPoint(pose, point)));
  if (shot.box) {
    const [left, top, right, bottom] = shot.box;
    const truth = { left, top, right, bottom };
    return (pose) => {
      const box = intersect(boxAround(pixelsOf(pose, facts.points)), {
        left: 0,
        top: 0,
        right: camera.width,
        bottom: camera.height,
      });
      const both = area(intersect(box, truth));
      const overlap = both / (area(box) + area(truth) - both);
      return overlap >= 0.65 ? 0 : overlap >= 0.45 ? 2 : Infinity;
    };
  }
  const few = facts.points.filter((_, index) => index % Math.ceil(facts.points.length / POINTS) === 0);
  const truths = [...(shot.pose ? [shot.pose] : []), ...(shot.others ?? [])].map((pose) => {
    const { left, top, right, bottom } = boxAround(pixelsOf(pose, facts.points));
    const tolerance = Math.min(mostPixels, Math.max(6, 0.06 * Math.hypot(right - left, bottom - top)));
    const box = boxAround(pixelsOf(pose, few));
    return { tolerance, box, turns: facts.symmetries.map((turn) => pixelsOf(compose(pose, turn), few)) };
  });
  return (pose, byPrint) => {
    const [u, v] = project(camera, transformPoint(pose, few[0]));
    if (!truths.some(({ box }) => isWithin(grow(box, 60), u, v))) return Infinity;
    const pixels = pixelsOf(pose, few);
    const box = boxAround(pixels);
    let least = Infinity;
    for (const truth of truths) {
      if (!(area(intersect(box, truth.box)) > 0)) continue;
      for (const turn of byPrint && facts.printed ? truth.turns.slice(0, 1) : truth.turns) {
        const sum = turn.reduce(
          (total, [x, y], index) => total + Math.sqrt((x - pixels[index][0]) ** 2 + (y - pixels[index][1]) ** 2),
          0,
        );
        least = Math.min(least, sum / few.length / truth.tolerance);
      }
    }
    return least;
  };
}
