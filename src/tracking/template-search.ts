import { type Box, EVERYWHERE } from "../geometry/box.js";
import { unproject } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import {
  angleBetween,
  fromRotationVector,
  multiply,
  type Quaternion,
  rotationBetween,
} from "../geometry/quaternion.js";
import { distance, length, normalize, scale } from "../geometry/vector.js";
import { LEVELS, MATCH_COLUMN, MATCH_ROW, MATCH_SCORE, TEMPLATE_RADIUS } from "../kernels/layout.js";
import type { FramePyramid } from "./frame-pyramid.js";
import type { Address, Kernels } from "./kernels.js";
import type { Fit, PoseFitter, Round } from "./pose-fitter.js";
import { log, T } from "./tune.js";

/** A model view to look for, at several turns about the line of sight and several distances. */
export interface Template {
  readonly view: Address;
  /** Model to camera, for a camera that looks at the unit model's origin. */
  readonly rotation: Quaternion;
  /** In radians. */
  readonly rolls: readonly number[];
  /** In model radii. */
  readonly distances: readonly number[];
  /** Where the origin may be; anywhere when absent. */
  readonly area?: Box;
}

/** How many candidates get each stage of refinement. */
export interface SearchEffort {
  readonly rough: number;
  readonly fine: number;
}

interface Candidate {
  readonly pose: Pose;
  readonly view: Address;
  readonly score: number;
}

const ROUGH_POINTS = 48;
const ROUGH_ROUNDS: readonly Round[] = [
  { points: ROUGH_POINTS, segment: 3, level: 1, range: 5, spread: 4 },
  { points: ROUGH_POINTS, segment: 0, level: 1, range: 4, spread: 2.5 },
  { points: ROUGH_POINTS, segment: 0, level: 1, range: 3, spread: 1.5 },
];
const FINE_ROUNDS: readonly Round[] = [
  { points: 96, segment: 2, level: 1, range: 4, spread: 2.5 },
  { points: 96, segment: 0, level: 1, range: 3, spread: 1.5 },
  { points: 192, segment: 1, level: 0, range: 3, spread: 1 },
];

/** Finds the model with no pose to start from: matches templates, then lets the tracker's cues judge the best. */
export class TemplateSearch {
  constructor(
    private readonly kernels: Kernels,
    private readonly frame: FramePyramid,
    private readonly fitter: PoseFitter,
  ) {}

  /** The fits, best first. */
  find(templates: readonly Template[], effort: SearchEffort): Fit[] {
    const matches = templates.flatMap((template) => this.match(template));
    const rough = distinct(matches, effort.rough, T("d1", 0.25), 0.2).map(({ pose, view }): Candidate => {
      this.fitter.start(pose);
      this.fitter.refine(view, ROUGH_ROUNDS);
      const fit = this.fitter.assess(view, ROUGH_POINTS, 1, 1.5);
      return { pose: fit.pose, view, score: fit.quality };
    });
    const fits = distinct(rough, effort.fine, 0.15, 0.1).map(({ pose }) => {
      this.fitter.start(pose);
      this.fitter.refine(this.fitter.currentView(), FINE_ROUNDS);
      const view = this.fitter.currentView();
      this.fitter.refine(view, FINE_ROUNDS.slice(1));
      return this.fitter.assess(view);
    });
    log?.("search", matches, rough, fits);
    return fits.sort((a, b) => b.quality - a.quality);
  }

  private match({ view, rotation, rolls, distances, area = EVERYWHERE }: Template): Candidate[] {
    const { camera } = this.frame;
    const matches: Candidate[] = [];
    for (const roll of rolls) {
      const q = multiply(fromRotationVector([0, 0, roll]), rotation);
      for (const range of distances) {
        const radiusPixels = camera.fx / range;
        const level = Math.min(
          LEVELS - 1,
          Math.max(1, Math.ceil(Math.log2(radiusPixels / (T("tr", 0.85) * TEMPLATE_RADIUS)))),
        );
        this.frame.prepareResponses(level);
        this.kernels.pose = { t: [0, 0, range], q };
        const at = this.kernels.call.matchTemplate(view, level, area.left, area.top, area.right, area.bottom) / 4;
        const match = this.kernels.floats;
        if (!(match[at + MATCH_SCORE] > 0)) continue;
        const sight = unproject(camera, match[at + MATCH_COLUMN], match[at + MATCH_ROW]);
        const pose = { t: scale(sight, range), q: multiply(rotationBetween([0, 0, 1], normalize(sight)), q) };
        matches.push({
          pose,
          view,
          score: match[at + MATCH_SCORE] * (radiusPixels / 2 ** level / 40) ** T("sizePow", 0.25),
        });
      }
    }
    return matches;
  }
}

/**
 * The best few that differ from each other.
 * @param angle Radians of rotation that make two candidates different.
 * @param shift Model radii across the image that do; in depth it takes this share of half the distance.
 */
function distinct(candidates: Candidate[], count: number, angle: number, shift: number): Candidate[] {
  const chosen: Candidate[] = [];
  const isAlike = (a: Pose, b: Pose): boolean =>
    Math.abs(a.t[2] - b.t[2]) < (shift * a.t[2]) / 2 &&
    distance(normalize(a.t), normalize(b.t)) * length(a.t) < shift &&
    angleBetween(a.q, b.q) < angle;
  for (const candidate of candidates.sort((a, b) => b.score - a.score)) {
    if (chosen.length === count) break;
    if (!chosen.some(({ pose }) => isAlike(pose, candidate.pose))) chosen.push(candidate);
  }
  return chosen;
}
