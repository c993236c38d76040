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
import { LEVELS, MATCH_COLUMN, MATCH_NOISE, MATCH_ROW, MATCH_SCORE } from "../kernels/layout.js";
import { assess, assessOnLevel, type Fit } from "./agreement.js";
import type { Appearance } from "./appearance.js";
import type { Address } from "./kernels.js";
import { EDGE_POINTS } from "./model-views.js";
import { type Round, refine } from "./refinement.js";
import type { Workbench } from "./workbench.js";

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

export interface Finding extends Fit {
  /** How unlikely the fit is to be an accident. Clutter seldom gives more than 1. */
  readonly evidence: number;
}

interface Candidate {
  readonly pose: Pose;
  readonly view: Address;
  readonly score: number;
}

/** Level pixels of model radius above which a template moves to the next coarser level. */
const MAX_TEMPLATE_RADIUS = 75;
/** A larger template is further from the true shape, in pixels, and scores less for being right. */
const SIZE_POWER = 0.25;
/** Keeps the scores of a blank image finite. */
const MIN_NOISE = 0.01;

/** What makes two candidates different. */
interface Apart {
  /** Radians of rotation. */
  readonly angle: number;
  /** Model radii across the image; in depth it takes this share of half the distance. */
  readonly shift: number;
}
const MATCHES_APART: Apart = { angle: 0.25, shift: 0.2 };
const FITS_APART: Apart = { angle: 0.15, shift: 0.1 };

/** Image lines that fitting a pose meets for free, and how evidence grows with the rest. */
const FREE_LINES = 2;
const LINES_POWER = 0.4;
/** The agreement that refining against clutter gives anyway. */
const ROUGH_BASELINE = 0.1;
const FINE_BASELINE = 0.2;
/** Beside agreement: colours known from tracking, and colours that merely differ across the contour. */
const LEARNED_COLOUR_WEIGHT = 0.5;
const SUPPOSED_COLOUR_WEIGHT = 0.2;
/** As the log of a ratio. A candidate that changes its distance by more has let go of what its template matched. */
const MAX_DEPTH_DRIFT = 0.25;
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

/**
 * Finds the model with no pose to start from. The best template match is often wrong in clutter, so many different
 * ones are refined briefly, and the best of those in full. Returns the findings, best first.
 */
export function search(
  bench: Workbench,
  appearance: Appearance,
  templates: readonly Template[],
  effort: SearchEffort,
): Finding[] {
  const matches = templates.flatMap((template) => match(bench, template));
  const chosen = distinct(matches, effort.rough, MATCHES_APART);
  const rough = chosen.map((candidate) => refineRoughly(bench, appearance, candidate));
  const findings = distinct(rough, effort.fine, FITS_APART).map(({ pose }) => examine(bench, appearance, pose));
  return findings.sort((a, b) => b.evidence - a.evidence);
}

function match(bench: Workbench, { view, rotation, rolls, distances, area = EVERYWHERE }: Template): Candidate[] {
  const { kernels, frame } = bench;
  const matches: Candidate[] = [];
  for (const roll of rolls) {
    const q = multiply(fromRotationVector([0, 0, roll]), rotation);
    for (const range of distances) {
      const radius = frame.camera.fx / range;
      const level = Math.min(LEVELS - 1, Math.max(1, Math.ceil(Math.log2(radius / MAX_TEMPLATE_RADIUS))));
      frame.prepareResponses(level);
      kernels.pose = { t: [0, 0, range], q };
      const at = kernels.call.matchTemplate(view, level, area.left, area.top, area.right, area.bottom) / 4;
      const found = kernels.floats;
      if (!(found[at + MATCH_SCORE] > 0)) continue;
      const sight = unproject(frame.camera, found[at + MATCH_COLUMN], found[at + MATCH_ROW]);
      const pose = { t: scale(sight, range), q: multiply(rotationBetween([0, 0, 1], sight), q) };
      const score =
        (found[at + MATCH_SCORE] / (found[at + MATCH_NOISE] + MIN_NOISE)) * (radius / 2 ** level) ** SIZE_POWER;
      matches.push({ pose, view, score });
    }
  }
  return matches;
}

/** Grows with how far an agreement is above what fitting to clutter gives, and with how much there was to match. */
function evidenceOf(bench: Workbench, fit: Fit, excess: number): number {
  const lines = bench.kernels.call.measureIntricacy(fit.view);
  return excess * fit.visible * Math.max(0, lines - FREE_LINES) ** LINES_POWER;
}

function refineRoughly(bench: Workbench, appearance: Appearance, { pose, view }: Candidate): Candidate {
  bench.moveTo(pose);
  refine(bench, view, ROUGH_ROUNDS, { colours: appearance.colours });
  const fit = assessOnLevel(bench, view, ROUGH_POINTS, 1);
  const strayed = !(Math.abs(Math.log(fit.pose.t[2] / pose.t[2])) < MAX_DEPTH_DRIFT);
  const colourBonus = appearance.colours ? LEARNED_COLOUR_WEIGHT * appearance.separation(view, ROUGH_POINTS) : 0;
  return {
    pose: fit.pose,
    view,
    score: strayed ? -1 : evidenceOf(bench, fit, fit.agreement + colourBonus - ROUGH_BASELINE),
  };
}

/** Refines a pose that is roughly right, and weighs the evidence for it. */
export function examine(bench: Workbench, appearance: Appearance, pose: Pose): Finding {
  bench.moveTo(pose);
  let view = bench.view(0.1);
  refine(bench, view, FINE_ROUNDS, { colours: appearance.colours ?? appearance.supposeColours(view) });
  view = bench.view();
  const supposed = appearance.supposeColours(view);
  refine(bench, view, FINE_ROUNDS.slice(1), { colours: appearance.colours ?? supposed });
  const fit = assess(bench, view, EDGE_POINTS);
  const separation = bench.kernels.call.measureSeparation(supposed, view, EDGE_POINTS);
  return {
    ...fit,
    evidence: evidenceOf(bench, fit, fit.agreement + SUPPOSED_COLOUR_WEIGHT * separation - FINE_BASELINE),
  };
}

/** The best few that differ from each other. */
function distinct(candidates: Candidate[], count: number, { angle, shift }: Apart): Candidate[] {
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
