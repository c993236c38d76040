import type { FitContext } from "../fit-context.js";
import {
  bestFirst,
  type Candidate,
  type Clues,
  examineRoughly,
  type Finding,
  fitClosely,
  fitRoughly,
  likeliestFirst,
} from "../judging/examination.js";
import { isBeyondDoubt } from "../judging/proof.js";
import { distinct, FITS_APART, MATCHES_APART } from "../model/distinct.js";
import { type Match, matchTemplates, type Template } from "./template-match.js";

/** How many candidates each stage of a search takes. */
export interface SearchEffort {
  /** Template matches that are fitted to the ridges of a finer level. */
  readonly seeds: number;
  readonly rough: number;
  readonly close: number;
  readonly judged: number;
  /** No candidate is dropped for its screening alone: the caller knows things that the screen does not. */
  readonly keepsAll?: boolean;
}

/** Which of the templates' rolls and distances are tried; see the kernels' `startSearch`. */
export interface Sampling {
  readonly level?: number;
  readonly density?: number;
  readonly round?: number;
  readonly placeShare?: number;
  /** See the kernels' `chooseSeeds`. */
  readonly rematches?: boolean;
}

const EVERY_ROLL = 4;
/** Matches that a probe screens, and its log odds where there are none. */
const PROBED = 4;
const NOTHING_TO_PROBE = -5;
/** A candidate goes on to the next stage within these log odds of the best, and above these. The best two always do. */
const WORTH_A_CLOSE_FIT = { behind: 3, least: -3 };
const WORTH_A_VERDICT = { behind: 2, least: -3 };
/** The share of the candidates that one place gets, where there are few templates. */
const PLACE_SHARE = 0.25;
/** The later stages have few candidates, and must still be able to compare the sides of one object. */
const LATER_PLACE_SHARES = { close: 0.3, judged: 0.4 };

/** The share of the matches that is fitted first, and the log odds at which the best of them is judged at once. */
const LEADERS = { share: 0.15, promising: 0 };

export function scaled(effort: SearchEffort, factor: number): SearchEffort {
  const part = (count: number, least: number): number => Math.max(least, Math.round(factor * count));
  return {
    seeds: part(effort.seeds, 1),
    rough: part(effort.rough, 1),
    close: part(effort.close, 6),
    judged: part(effort.judged, 2),
  };
}

function placeShareOf(templates: readonly Template[]): number {
  return templates.every(({ area }) => area) ? 1 : PLACE_SHARE;
}

function contenders(
  candidates: Candidate[],
  { behind, least }: typeof WORTH_A_VERDICT,
  effort: SearchEffort,
): Candidate[] {
  const [best] = bestFirst(candidates);
  if (effort.keepsAll) return candidates;
  return candidates.filter(({ score }, place) => place < 2 || score > Math.max(least, best.score - behind));
}

/**
 * Turns template matches into findings, likeliest first. The best match is often wrong in clutter, so many are
 * fitted roughly and screened, fewer fitted closely, and a handful rendered and judged.
 * @param placeShare The share of each stage's candidates that one place in the image may get.
 */
export function verifyMatches(
  context: FitContext,
  clues: Clues,
  matches: Iterable<Match>,
  effort: SearchEffort,
  placeShare: number,
): Finding[] {
  const chosen = distinct(matches, effort.rough, MATCHES_APART, placeShare);
  const fit = ({ pose, view }: Match): Candidate => fitRoughly(context, clues, pose, view);
  const leaders = bestFirst(chosen.splice(0, Math.ceil(LEADERS.share * effort.rough)).map(fit));
  const early =
    leaders[0]?.score > LEADERS.promising &&
    examineRoughly(context, clues, fitClosely(context, clues, leaders[0].pose).pose);
  if (early && isBeyondDoubt(early)) return [early];
  const rough = [...leaders, ...chosen.map(fit)];
  const close = distinct(
    contenders(rough, WORTH_A_CLOSE_FIT, effort),
    effort.close,
    FITS_APART,
    Math.max(placeShare, LATER_PLACE_SHARES.close),
  ).map(({ pose }) => fitClosely(context, clues, pose));
  const finalists = distinct(
    contenders(close, WORTH_A_VERDICT, effort),
    effort.judged,
    FITS_APART,
    Math.max(placeShare, LATER_PLACE_SHARES.judged),
  );
  return likeliestFirst(finalists.map(({ pose }) => examineRoughly(context, clues, pose)));
}

/** A search's first stages alone: the best of its few screened fits. */
export function probeMatches(context: FitContext, clues: Clues, matches: Iterable<Match>): number {
  const scores = distinct(matches, PROBED, MATCHES_APART).map(
    ({ pose, view }) => fitRoughly(context, clues, pose, view).score,
  );
  return Math.max(NOTHING_TO_PROBE, ...scores);
}

export function matchAll(
  context: FitContext,
  clues: Clues,
  templates: readonly Template[],
  seeds: number,
  { level = 0, density = EVERY_ROLL, round = 0, placeShare = placeShareOf(templates), rematches = true }: Sampling = {},
): Iterable<Match> {
  const [shape, paint] = clues.usesPaint ? [0, 1] : [1, 0];
  return matchTemplates(context, templates, {
    level,
    round,
    shapeDensity: shape * density,
    paintDensity: paint * density,
    shapeSeeds: shape * seeds,
    paintSeeds: paint * seeds,
    placeShare,
    rematches,
  })(clues.usesPaint);
}

/** Looks for templates either by paint or by shape. */
export function search(
  context: FitContext,
  clues: Clues,
  templates: readonly Template[],
  effort: SearchEffort,
  sampling: Sampling = {},
): Finding[] {
  const matches = matchAll(context, clues, templates, effort.seeds, sampling);
  return verifyMatches(context, clues, matches, effort, sampling.placeShare ?? placeShareOf(templates));
}
