import { type Box, EVERYWHERE, grow } from "../../geometry/box.js";
import { type Intrinsics, project } from "../../geometry/intrinsics.js";
import type { Pose } from "../../geometry/pose.js";
import type { Quaternion } from "../../geometry/quaternion.js";
import type { Vector3 } from "../../geometry/vector.js";
import { LARGE_RADIUS, MATCH_TEMPLATE, MATCH_USES_PAINT, SEED_LOG_RADIUS } from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import { bestFirst } from "../judging/examination.js";
import { rank, rankFinely } from "../judging/judge.js";
import type { Address } from "../kernels.js";

/** Log odds for each e-fold of a large match's radius: people hold a camera nearer than the generated scenes do. */
const PER_LARGE_SIZE = 1.5;

/** The share of the seeds that is fitted finely, and the fewest. */
const FINE_SHARE = 0.25;
const LEAST_FINE = 40;

interface Seed {
  readonly index: number;
  readonly score: number;
}

/** A model view to look for, at several turns about the line of sight and several distances. */
export interface Template {
  readonly view: Address;
  /** Model to camera, for a camera that looks at `aim`. */
  readonly rotation: Quaternion;
  /** A point in the unit model. */
  readonly aim: Vector3;
  /** So many steps each way, of so many radians, from the middle one or from none. */
  readonly rolls: { readonly turns: number; readonly step: number; readonly middle?: number };
  /** To `aim`, in model radii. Each is `ratio` times the one before. */
  readonly distances: { readonly count: number; readonly nearest: number; readonly ratio: number };
  /** Where `aim` may be in the image; anywhere when absent. */
  readonly area?: Box;
}

/** See the kernels' `startSearch` and `chooseSeeds`. */
export interface Matching {
  readonly level: number;
  readonly round: number;
  readonly shapeDensity: number;
  readonly paintDensity: number;
  readonly shapeSeeds: number;
  readonly paintSeeds: number;
  readonly placeShare: number;
  readonly rematches: boolean;
}

export interface Match {
  readonly pose: Pose;
  readonly view: Address;
  readonly score: number;
}

/** The pixels within a reach of where a point before the camera is seen. */
export function areaAround(camera: Intrinsics, point: Vector3, reach: number): Box {
  const [u, v] = project(camera, point);
  return grow({ left: u, top: v, right: u, bottom: v }, reach);
}

/** Places for the templates, best first. They are valid until the next search. */
export function matchTemplates(
  context: FitContext,
  templates: readonly Template[],
  matching: Matching,
): (usesPaint: boolean) => Iterable<Match> {
  const { kernels, frame } = context;
  const { call } = kernels;
  frame.prepare(EVERYWHERE);
  const block = kernels.scratchTemplates(templates.length);
  call.startSearch(block, matching.level, matching.shapeDensity, matching.paintDensity, matching.round, false);
  for (const [index, { view, rotation, aim, rolls, distances, area = EVERYWHERE }] of templates.entries()) {
    const { count, nearest, ratio } = distances;
    const { left, top, right, bottom } = area;
    kernels.pose = { q: rotation, t: aim };
    call.takeTemplate(block, index, view, 2 * nearest);
    call.searchTemplate(
      index,
      rolls.middle ?? 0,
      rolls.turns,
      rolls.step,
      count,
      nearest,
      ratio,
      left,
      top,
      right,
      bottom,
    );
  }
  const count = call.chooseSeeds(matching.shapeSeeds, matching.paintSeeds, matching.placeShare, matching.rematches);
  return function* (usesPaint) {
    const rate = (index: number, measures: Address, network: typeof rank): Seed => {
      const size = Math.max(0, kernels.floats[measures / 4 + SEED_LOG_RADIUS] - Math.log(LARGE_RADIUS));
      return { index, score: network(context, measures, usesPaint) + PER_LARGE_SIZE * size };
    };
    const fieldOf = (index: number, field: number): number => kernels.floats[call.matchAddress(index) / 4 + field];
    const seeds: Seed[] = [];
    for (let index = 0; index < count; index++) {
      if (fieldOf(index, MATCH_USES_PAINT) > 0 === usesPaint) seeds.push(rate(index, call.fitSeed(index), rank));
    }
    const finer = bestFirst(seeds)
      .slice(0, Math.max(LEAST_FINE, FINE_SHARE * seeds.length))
      .map(({ index }) => rate(index, call.fitSeedFinely(index), rankFinely));
    for (const { index, score } of bestFirst(finer)) {
      call.moveToSeed(index);
      yield { pose: kernels.pose, view: templates[fieldOf(index, MATCH_TEMPLATE)].view, score };
    }
  };
}
