import { type Box, EVERYWHERE, grow, intersect } from "../geometry/box.js";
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
  /** In radians, in order. */
  readonly rolls: readonly number[];
  /** To `aim`, in model radii, in order. */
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
/** Of a template's rolls and distances, one in this many is tried all over the image. */
const SPARSENESS = 3;
/** The best of those matches are seeds: the rolls and distances next to theirs are tried near their place. */
const SEED_SHARE = 0.4;
const MIN_SEEDS = 48;
/** Level pixels each way from a seed. */
const SEED_REACH = 8;
const NEIGHBOURS: readonly Variant[] = [
  { roll: 0, distance: -1 },
  { roll: 0, distance: 1 },
  { roll: -1, distance: 0 },
  { roll: 1, distance: 0 },
];

/** Indices into a template's lists. */
interface Variant {
  readonly roll: number;
  readonly distance: number;
}

interface Match extends Variant {
  readonly template: Template;
  /** Where the template's aim lies in the image. */
  readonly column: number;
  readonly row: number;
  /** What the template gives all over the image. */
  readonly noise: number;
  readonly score: number;
}

function rolled({ rotation, rolls }: Template, roll: number): Quaternion {
  return multiply(fromRotationVector([0, 0, rolls[roll]]), rotation);
}

/** Finds the best place for one variant of a template at a time. */
class Matcher {
  /** What the kernels hold, which serves every distance. */
  private loaded: { template: Template; roll: number; hasEdges: boolean } | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly finestLevel: number,
  ) {}

  match(template: Template, roll: number, distance: number, seed?: Match): Match | undefined {
    const { kernels, frame } = this.bench;
    const { distances, area: allowed = EVERYWHERE } = template;
    const middle = distances[distances.length >> 1];
    const radius = (Math.min(1, template.reach) * frame.camera.fx) / distances[distance];
    let level = Math.min(this.finestLevel, LEVELS - 1);
    while (level < LEVELS - 1 && radius > MAX_TEMPLATE_RADIUS << level) level++;
    const levelRadius = radius / (1 << level);
    if (levelRadius < MIN_TEMPLATE_RADIUS) return undefined;
    if (this.loaded?.template !== template || this.loaded.roll !== roll) {
      kernels.pose = poseThrough(rolled(template, roll), template.aim, [0, 0, middle]);
      this.loaded = { template, roll, hasEdges: Boolean(kernels.call.setTemplate(template.view)) };
    }
    if (!this.loaded.hasEdges) return undefined;
    frame.prepareResponses(level);
    const { left, top, right, bottom } = seed ? intersect(allowed, around(seed, SEED_REACH << level)) : allowed;
    const at = kernels.call.matchTemplate(level, distances[distance] - middle, left, top, right, bottom) / 4;
    const found = kernels.floats;
    if (!(found[at + MATCH_SCORE] > 0)) return undefined;
    const noise = seed?.noise ?? found[at + MATCH_NOISE] + MIN_NOISE;
    // A larger template is further from the true shape, in pixels, and scores less for being right.
    const score = (found[at + MATCH_SCORE] / noise) * Math.sqrt(Math.sqrt(levelRadius));
    return { template, roll, distance, column: found[at + MATCH_COLUMN], row: found[at + MATCH_ROW], noise, score };
  }
}

function around({ column, row }: Match, reach: number): Box {
  return grow({ left: column, top: row, right: column, bottom: row }, reach);
}

function matchSparsely(matcher: Matcher, templates: readonly Template[]): Match[] {
  const matches: Match[] = [];
  for (const [index, template] of templates.entries()) {
    const step = Math.min(SPARSENESS, template.distances.length);
    for (let roll = 0; roll < template.rolls.length; roll++) {
      // Staggered, so that what one roll or view leaves out, the next one has.
      for (let distance = (index + roll) % step; distance < template.distances.length; distance += step) {
        const match = matcher.match(template, roll, distance);
        if (match) matches.push(match);
      }
    }
  }
  return matches;
}

function matchNeighbours(matcher: Matcher, matches: readonly Match[]): Match[] {
  const scores = Float64Array.from(matches, ({ score }) => score).sort();
  const bar = scores.at(-Math.max(MIN_SEEDS, Math.round(SEED_SHARE * scores.length))) ?? 0;
  // A template with one distance has been tried in full.
  const seeds = matches.filter(({ score, template }) => score >= bar && template.distances.length > 1);
  const neighbours: Match[] = [];
  for (const step of NEIGHBOURS) {
    for (const seed of seeds) {
      const { template } = seed;
      const roll = seed.roll + step.roll;
      const distance = seed.distance + step.distance;
      if (!(roll in template.rolls && distance in template.distances)) continue;
      const match = matcher.match(template, roll, distance, seed);
      if (match) neighbours.push(match);
    }
  }
  return neighbours;
}

/** Places for the templates, best first. Most are never asked for, so their poses are worked out only on demand. */
export function* matchTemplates(
  bench: Workbench,
  templates: readonly Template[],
  finestLevel: number,
): Generator<Candidate> {
  const matcher = new Matcher(bench, finestLevel);
  const sparse = matchSparsely(matcher, templates);
  const matches = sparse.concat(matchNeighbours(matcher, sparse)).sort((a, b) => b.score - a.score);
  for (const { template, roll, distance, column, row, score } of matches) {
    const sight = unproject(bench.frame.camera, column, row);
    const rotation = multiply(rotationBetween([0, 0, 1], sight), rolled(template, roll));
    const pose = poseThrough(rotation, template.aim, scale(sight, template.distances[distance]));
    yield { pose, view: template.view, score };
  }
}
