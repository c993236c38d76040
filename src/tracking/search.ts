import type { Pose } from "../geometry/pose.js";
import { assessOnLevel } from "./agreement.js";
import type { Appearance } from "./appearance.js";
import { evidenceOf, examine, type Finding } from "./examination.js";
import { type Round, refine } from "./refinement.js";
import { type Candidate, matchTemplate, type Template } from "./template-match.js";
import type { Workbench } from "./workbench.js";

export interface SearchEffort {
  /** How many candidates get each stage of refinement. */
  readonly rough: number;
  readonly fine: number;
  /** The finest pyramid level that templates are matched on. */
  readonly level: number;
}

/** What makes two candidates different. */
interface Apart {
  /** Radians of rotation. */
  readonly angle: number;
  /** Model radii across the image; in depth it takes this share of half the distance. */
  readonly shift: number;
}
const MATCHES_APART: Apart = { angle: 0.25, shift: 0.2 };
const FITS_APART: Apart = { angle: 0.15, shift: 0.1 };

const ROUGH_POINTS = 48;
const ROUGH_ROUNDS: readonly Round[] = [
  { points: ROUGH_POINTS, segment: 3, level: 1, range: 5, spread: 4 },
  { points: ROUGH_POINTS, segment: 0, level: 1, range: 4, spread: 2.5 },
  { points: ROUGH_POINTS, segment: 0, level: 1, range: 3, spread: 1.5 },
];
/** The agreement that a brief refinement against clutter gives anyway. */
const ROUGH_BASELINE = 0.1;
/** Of colours known from tracking, beside agreement. */
const LEARNED_COLOUR_WEIGHT = 0.5;
/** As the log of a ratio. A candidate that changes its distance by more has let go of what its template matched. */
const MAX_DEPTH_DRIFT = 0.25;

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
  const matches = templates.flatMap((template) => matchTemplate(bench, template, effort.level));
  const chosen = distinct(matches, effort.rough, MATCHES_APART);
  const rough = chosen.map((candidate) => refineRoughly(bench, appearance, candidate));
  const findings = distinct(rough, effort.fine, FITS_APART).map(({ pose }) => examine(bench, appearance, pose));
  return findings.sort((a, b) => b.evidence - a.evidence);
}

function refineRoughly(bench: Workbench, appearance: Appearance, { pose, view }: Candidate): Candidate {
  // Matching has built the whole pyramid.
  bench.kernels.pose = pose;
  refine(bench, view, ROUGH_ROUNDS, { colours: appearance.colours });
  const fit = assessOnLevel(bench, view, ROUGH_POINTS, 1);
  if (!(Math.abs(Math.log(fit.pose.t[2] / pose.t[2])) < MAX_DEPTH_DRIFT)) return { pose, view, score: -1 };
  const excess = fit.agreement + LEARNED_COLOUR_WEIGHT * appearance.separation(view, ROUGH_POINTS) - ROUGH_BASELINE;
  return { pose: fit.pose, view, score: evidenceOf(bench, fit, excess) };
}

function isAlike({ t: a, q: p }: Pose, { t: b, q }: Pose, shift: number, halfAngleCosine: number): boolean {
  if (Math.abs(p[0] * q[0] + p[1] * q[1] + p[2] * q[2] + p[3] * q[3]) < halfAngleCosine) return false;
  const ratio = a[2] / b[2];
  return Math.abs(1 - ratio) < shift / 2 && Math.hypot(a[0] - ratio * b[0], a[1] - ratio * b[1]) < shift;
}

/** The best few that differ from each other. */
function distinct(candidates: Candidate[], count: number, { angle, shift }: Apart): Candidate[] {
  const chosen: Candidate[] = [];
  const halfAngleCosine = Math.cos(angle / 2);
  for (const candidate of candidates.sort((a, b) => b.score - a.score)) {
    if (chosen.length === count) break;
    if (!chosen.some(({ pose }) => isAlike(pose, candidate.pose, shift, halfAngleCosine))) chosen.push(candidate);
  }
  return chosen;
}
