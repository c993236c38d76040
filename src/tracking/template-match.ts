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
/** Keeps the scores of a blank image finite. */
const MIN_NOISE = 0.01;

/** Most matches are never looked at, so their poses are worked out only on demand. */
class Match implements Candidate {
  constructor(
    readonly score: number,
    private readonly template: Template,
    private readonly rotation: Quaternion,
    private readonly range: number,
    private readonly sight: Vector3,
  ) {}

  get view(): Address {
    return this.template.view;
  }

  get pose(): Pose {
    const { sight, rotation, template, range } = this;
    return poseThrough(multiply(rotationBetween([0, 0, 1], sight), rotation), template.aim, scale(sight, range));
  }
}

/** The best place for each of a template's rolls and distances, scored against what it gives elsewhere. */
export function matchTemplate({ kernels, frame }: Workbench, template: Template, finestLevel: number): Candidate[] {
  const { view, aim, distances, area = EVERYWHERE } = template;
  const middle = distances[distances.length >> 1];
  const matches: Candidate[] = [];
  for (const roll of template.rolls) {
    const q = multiply(fromRotationVector([0, 0, roll]), template.rotation);
    kernels.pose = poseThrough(q, aim, [0, 0, middle]);
    if (!kernels.call.setTemplate(view)) break;
    for (const range of distances) {
      const radius = (Math.min(1, template.reach) * frame.camera.fx) / range;
      let level = Math.min(finestLevel, LEVELS - 1);
      while (level < LEVELS - 1 && radius > MAX_TEMPLATE_RADIUS << level) level++;
      const levelRadius = radius / (1 << level);
      if (levelRadius < MIN_TEMPLATE_RADIUS) continue;
      frame.prepareResponses(level);
      const at = kernels.call.matchTemplate(level, range - middle, area.left, area.top, area.right, area.bottom) / 4;
      const found = kernels.floats;
      if (!(found[at + MATCH_SCORE] > 0)) continue;
      // A larger template is further from the true shape, in pixels, and scores less for being right.
      const score =
        (found[at + MATCH_SCORE] / (found[at + MATCH_NOISE] + MIN_NOISE)) * Math.sqrt(Math.sqrt(levelRadius));
      matches.push(
        new Match(score, template, q, range, unproject(frame.camera, found[at + MATCH_COLUMN], found[at + MATCH_ROW])),
      );
    }
  }
  return matches;
}
