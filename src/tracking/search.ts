import { distinct, FITS_APART, MATCHES_APART } from "./distinct.js";
import {
  bestFirst,
  type Candidate,
  type Clues,
  examineRoughly,
  type Finding,
  fitClosely,
  fitRoughly,
  likeliestFirst,
} from "./examination.js";
import { isBeyondDoubt } from "./proof.js";
import { type Match, matchTemplates, type Template } from "./template-match.js";
import type { Workbench } from "./workbench.js";

/** How many candidates each stage of a search takes. */
export interface SearchEffort {
  /** Template matches that are tried again on a finer level. */
  readonly seeds: number;
  readonly rough: number;
  readonly close: number;
  readonly judged: number;
}

/** Log odds behind the best at which a candidate is no longer worth the next stage. */
const HOPELESS = 7;
/** The share of the candidates that one place gets, where there are few templates. */
const PLACE_SHARE = 0.25;
/** The later stages have few candidates, and must still be able to compare the sides of one object. */
const LATER_PLACE_SHARES = { close: 0.3, judged: 0.4 };

/** The share of the matches that is fitted first, and the log odds at which the best of them is judged at once. */
const LEADERS = { share: 0.25, promising: 0 };

function contenders<Scored extends { readonly score: number }>(candidates: Scored[]): Scored[] {
  const [best] = bestFirst(candidates);
  return candidates.filter(({ score }) => score > best.score - HOPELESS);
}

/**
 * Turns template matches into findings, likeliest first. The best match is often wrong in clutter, so many are
 * fitted roughly and screened, fewer fitted closely, and a handful rendered and judged.
 * @param placeShare The share of each stage's candidates that one place in the image may get.
 */
export function verifyMatches(
  bench: Workbench,
  clues: Clues,
  matches: Iterable<Match>,
  effort: SearchEffort,
  placeShare: number,
): Finding[] {
  const chosen = distinct(matches, effort.rough, MATCHES_APART, placeShare);
  const fit = ({ pose, view }: Match): Candidate => fitRoughly(bench, clues, pose, view);
  const leaders = bestFirst(chosen.splice(0, Math.ceil(LEADERS.share * effort.rough)).map(fit));
  const early =
    leaders[0]?.score > LEADERS.promising &&
    examineRoughly(bench, clues, fitClosely(bench, clues, leaders[0].pose).pose);
  if (early && isBeyondDoubt(early)) return [early];
  const rough = [...leaders, ...chosen.map(fit)];
  const close = distinct(
    contenders(rough),
    effort.close,
    FITS_APART,
    Math.max(placeShare, LATER_PLACE_SHARES.close),
  ).map(({ pose }) => fitClosely(bench, clues, pose));
  const finalists = distinct(
    contenders(close),
    effort.judged,
    FITS_APART,
    Math.max(placeShare, LATER_PLACE_SHARES.judged),
  );
  return likeliestFirst(finalists.map(({ pose }) => examineRoughly(bench, clues, pose)));
}

/** Looks for a few templates, at every one of their rolls and distances. */
export function search(
  bench: Workbench,
  clues: Clues,
  templates: readonly Template[],
  effort: SearchEffort,
  level = 0,
  density = 4,
): Finding[] {
  const [shapeSeeds, paintSeeds] = clues.usesPaint ? [0, effort.seeds] : [effort.seeds, 0];
  const placeShare = templates.every(({ area }) => area) ? 1 : PLACE_SHARE;
  const matches = matchTemplates(bench, templates, {
    level,
    round: 0,
    shapeDensity: density * (clues.usesPaint ? 0 : 1),
    paintDensity: density * (clues.usesPaint ? 1 : 0),
    shapeSeeds,
    paintSeeds,
    placeShare,
  });
  return verifyMatches(bench, clues, matches(clues.usesPaint), effort, placeShare);
}
