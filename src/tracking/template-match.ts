import { type Box, EVERYWHERE } from "../geometry/box.js";
import { unproject } from "../geometry/intrinsics.js";
import { type Pose, poseThrough } from "../geometry/pose.js";
import { fromRotationVector, multiply, type Quaternion, rotationBetween } from "../geometry/quaternion.js";
import { scale, type Vector3 } from "../geometry/vector.js";
import { LEVELS, MATCH_COLUMN, MATCH_NOISE, MATCH_ROW, MATCH_SCORE } from "../kernels/layout.js";
import type { Address } from "./kernels.js";
import type { Workbench } from "./workbench.js";

/** A model view to look for, at several turns about the line of sight and several distances. */
export interface Template {
  readonly view: Address;
  /** Model to camera, for a camera that looks at `aim`. */
  readonly rotation: Quaternion;
  /** A point in the unit model, and how far from it the view's points lie at most. */
  readonly aim: Vector3;
  readonly reach: number;
  /** In radians. */
  readonly rolls: readonly number[];
  /** To `aim`, in model radii. */
  readonly distances: readonly number[];
  /** Where `aim` may be in the image; anywhere when absent. */
  readonly area?: Box;
}

export interface Candidate {
  readonly pose: Pose;
  readonly view: Address;
  readonly score: number;
}

/** Level pixels of radius above which a template moves to the next coarser level, and below which it is no use. */
const MAX_TEMPLATE_RADIUS = 75;
const MIN_TEMPLATE_RADIUS = 10;
/** A larger template is further from the true shape, in pixels, and scores less for being right. */
const SIZE_POWER = 0.25;
/** Keeps the scores of a blank image finite. */
const MIN_NOISE = 0.01;

/** The best place for each of a template's rolls and distances, scored against what it gives elsewhere. */
export function matchTemplate({ kernels, frame }: Workbench, template: Template, finestLevel: number): Candidate[] {
  const { view, aim, area = EVERYWHERE } = template;
  const matches: Candidate[] = [];
  for (const roll of template.rolls) {
    const q = multiply(fromRotationVector([0, 0, roll]), template.rotation);
    for (const range of template.distances) {
      const radius = (Math.min(1, template.reach) * frame.camera.fx) / range;
      const level = Math.min(LEVELS - 1, Math.max(finestLevel, Math.ceil(Math.log2(radius / MAX_TEMPLATE_RADIUS))));
      const levelRadius = radius / 2 ** level;
      if (levelRadius < MIN_TEMPLATE_RADIUS) continue;
      frame.prepareResponses(level);
      kernels.pose = poseThrough(q, aim, [0, 0, range]);
      const at = kernels.call.matchTemplate(view, level, area.left, area.top, area.right, area.bottom) / 4;
      const found = kernels.floats;
      if (!(found[at + MATCH_SCORE] > 0)) continue;
      const sight = unproject(frame.camera, found[at + MATCH_COLUMN], found[at + MATCH_ROW]);
      const pose = poseThrough(multiply(rotationBetween([0, 0, 1], sight), q), aim, scale(sight, range));
      const score = (found[at + MATCH_SCORE] / (found[at + MATCH_NOISE] + MIN_NOISE)) * levelRadius ** SIZE_POWER;
      matches.push({ pose, view, score });
    }
  }
  return matches;
}
