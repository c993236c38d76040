import { assessOnLevel } from "./agreement.js";
import type { Appearance } from "./appearance.js";
import { distinct, FITS_APART, isInOnePlace, MATCHES_APART } from "./distinct.js";
import { evidenceOf, examine, type Finding } from "./examination.js";
import { refine, thorough } from "./refinement.js";
import { type Candidate, matchTemplates, type Template } from "./template-match.js";
import type { Workbench } from "./workbench.js";

export interface SearchEffort {
  /** How many candidates get each stage of refinement. */
  readonly rough: number;
  readonly fine: number;
  /** The finest pyramid level that templates are matched on. */
  readonly level: number;
  /** The share of the candidates that one place in the image may get. */
  readonly placeShare?: number;
}

const ROUGH_POINTS = 48;
const ROUGH_ROUNDS = thorough(
  { points: ROUGH_POINTS, segment: 3, level: 1, range: 5, spread: 4 },
  { points: ROUGH_POINTS, segment: 0, level: 1, range: 4, spread: 2.5 },
  { points: ROUGH_POINTS, segment: 0, level: 1, range: 3, spread: 1.5 },
);
const COLOUR_POINTS = 64;
const COLOUR_ROUNDS = thorough(
  { points: COLOUR_POINTS, segment: 3, level: 1, range: 4, spread: 2.5 },
  { points: COLOUR_POINTS, segment: 0, level: 1, range: 3, spread: 1.5 },
);
const COLOURED_FOR_EACH_FINE = 6;
const COLOUR_WEIGHT = 0.4;
const COLOUR_BASELINE = 0.25;
/** No one place in the image gets more than this share of the candidates, however well it matches. */
const PLACE_SHARE = 0.25;
/** The agreement that a brief refinement against clutter gives anyway. */
const ROUGH_BASELINE = 0.1;
/** A score after the brief refinement that clutter does not reach. */
const DECISIVE_SCORE = 1.1;
/** Shares of the best score that a candidate needs to go on from each stage. */
const ROUGH_CONTENDER = 0.3;
const COLOURED_CONTENDER = 0.6;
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
  const { placeShare = PLACE_SHARE } = effort;
  const matches = matchTemplates(bench, templates, effort.level);
  const chosen = distinct(matches, effort.rough, MATCHES_APART, placeShare);
  const rough: Candidate[] = [];
  let decisive: Candidate | undefined;
  for (const candidate of chosen) {
    // Once the place is sure, what is left to settle is which way the object is turned.
    if (decisive && !isInOnePlace(decisive.pose, candidate.pose)) continue;
    const refined = refineRoughly(bench, appearance, candidate);
    if (refined.score > (decisive?.score ?? DECISIVE_SCORE)) decisive = refined;
    rough.push(refined);
  }
  const coloured = distinct(
    contenders(rough, ROUGH_CONTENDER),
    COLOURED_FOR_EACH_FINE * effort.fine,
    FITS_APART,
    placeShare,
  ).map((candidate) => refineByColour(bench, appearance, candidate));
  const findings = distinct(contenders(coloured, COLOURED_CONTENDER), effort.fine, FITS_APART, placeShare).map(
    ({ pose }) => examine(bench, appearance, pose),
  );
  return findings.sort((a, b) => b.evidence - a.evidence);
}

function refineRoughly(bench: Workbench, appearance: Appearance, { pose, view }: Candidate): Candidate {
  // Matching has built the whole pyramid.
  bench.kernels.pose = pose;
  refine(bench, view, ROUGH_ROUNDS, { colours: appearance.colours });
  const fit = assessOnLevel(bench, view, ROUGH_POINTS, 1);
  if (!(Math.abs(Math.log(fit.pose.t[2] / pose.t[2])) < MAX_DEPTH_DRIFT)) return { pose, view, score: -1 };
  const bonus = LEARNED_COLOUR_WEIGHT * appearance.separation(view, ROUGH_POINTS) - ROUGH_BASELINE;
  return { pose: fit.pose, view, score: evidenceOf(fit, bonus) };
}

/** Sees whether the inside of a candidate differs from its surroundings, and lets that move it. */
function refineByColour(bench: Workbench, appearance: Appearance, { pose, view }: Candidate): Candidate {
  bench.kernels.pose = pose;
  const colours = appearance.colours ?? appearance.supposeColours(view);
  refine(bench, view, COLOUR_ROUNDS, { colours });
  const fit = assessOnLevel(bench, view, COLOUR_POINTS, 1);
  const separation = bench.kernels.call.measureSeparation(colours, view, COLOUR_POINTS);
  return { pose: fit.pose, view, score: evidenceOf(fit, COLOUR_WEIGHT * separation - COLOUR_BASELINE) };
}

/** Best first. */
function contenders(candidates: Candidate[], shareOfBest: number): Candidate[] {
  const best = candidates.sort((a, b) => b.score - a.score)[0]?.score;
  // A doubtful winner is judged against the others, so they must stay.
  return best < DECISIVE_SCORE ? candidates : candidates.filter(({ score }) => score >= shareOfBest * best);
}
