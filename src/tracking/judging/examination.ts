import { compose, type Pose } from "../../geometry/pose.js";
import { angleBetween, fromRotationVector, multiply } from "../../geometry/quaternion.js";
import { scale, type Vector3 } from "../../geometry/vector.js";
import type { FitContext } from "../fit-context.js";
import { assess, type Fit } from "../following/agreement.js";
import type { Appearance } from "../following/appearance.js";
import type { Round } from "../following/cues/cue.js";
import { refine, thorough } from "../following/refinement.js";
import type { Address } from "../kernels.js";
import { distinct, FITS_APART } from "../model/distinct.js";
import type { Symmetry } from "../model/symmetries.js";
import { judge, screen, type Verdict } from "./judge.js";

export interface Finding extends Fit, Verdict {
  /** Whether the pose was fitted to the model's colours. */
  readonly usesPaint: boolean;
  /** The verdict by paint if so, and otherwise the one by shape. */
  readonly logOdds: number;
}

/** A pose that has been screened. */
export interface Candidate {
  readonly pose: Pose;
  readonly score: number;
}

/** What a pose is fitted with, besides the model's shape. */
export interface Clues {
  readonly appearance: Appearance;
  readonly usesPaint: boolean;
}

const FINE_ROUNDS = thorough(
  { points: 96, segment: 2, level: 1, range: 4, spread: 2.5 },
  { points: 96, segment: 0, level: 1, range: 3, spread: 1.5 },
  { points: 160, segment: 1, level: 0, range: 3, spread: 1 },
);
/** Level pixels of radius up to which a view is fitted roughly on a level. */
const ROUGH_RADIUS = 56;
/** Radians by which the view may be off that a finding is judged with. */
const VIEW_TOLERANCE = 0.08;
/** Log odds for each factor of e in the length of the matched edges. */
const PER_EXPLAINED = 4;
const POLISH_PASSES = 2;
/** Log odds by which a rival may be screened worse than the pose that it comes from, and still be judged. */
const WORTH_A_VERDICT = { turned: 0.8, nudged: 0.4 };
/** Log odds that an exact fit may lose against a rough one and still be taken. */
const WORTH_OF_EXACTNESS = 1;
/** Radians. */
const NUDGE = 0.16;
const SIZE_NUDGE = 1.08;
const AXES: readonly Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function roundOn(level: number, points: number, range: number, spread: number, segment = 0): Round {
  return { points, segment: segment * 2 ** level, level, range, spread: spread * 2 ** level, isThorough: true };
}

export function bestFirst<Scored extends { readonly score: number }>(candidates: Scored[]): Scored[] {
  return candidates.sort((a, b) => b.score - a.score);
}

export function likeliestFirst(findings: Finding[]): Finding[] {
  return findings.sort((a, b) => b.logOdds - a.logOdds);
}

/**
 * The log odds of one pose against another in its place. The judge allows for print and clutter, so it hardly
 * minds edges that a pose leaves unexplained, as when a mug's closed base is laid over its mouth.
 */
export function leadInPlace(a: Finding, b: Finding): number {
  const explained = Math.log((1 + a.correspondences) / (1 + b.correspondences));
  return a.logOdds - b.logOdds + PER_EXPLAINED * explained;
}

/** Pulls a pose onto the nearest edges, coarse to fine. The pixels around it must be ready. */
export function fitRoughly(context: FitContext, { usesPaint }: Clues, pose: Pose, view: Address): Candidate {
  context.kernels.pose = pose;
  const level = context.levelFor(view, ROUGH_RADIUS);
  const rounds = [roundOn(level, 32, 6, 3), roundOn(level, 32, 3, 1.3)];
  refine(context, view, rounds, { usesPaint });
  return { pose: context.pose, score: screen(context, view, usesPaint) };
}

/** Goes on with a view from nearer the pose, and lets the colours on both sides of the outline move it too. */
export function fitClosely(context: FitContext, { appearance, usesPaint }: Clues, pose: Pose): Candidate {
  context.moveTo(pose);
  const view = context.roughView();
  const level = context.levelFor(view, ROUGH_RADIUS);
  const colours = appearance.colours ?? appearance.supposeColours(view);
  const rounds = [roundOn(level, 48, 4, 1.5, 1.5), roundOn(Math.max(0, level - 1), 64, 3, 1)];
  refine(context, view, rounds, { colours, usesPaint });
  return { pose: context.pose, score: screen(context, view, usesPaint) };
}

/** Judges a fit as it is. */
export function weigh(context: FitContext, fit: Fit, usesPaint: boolean): Finding {
  context.moveTo(fit.pose);
  const verdict = judge(context, fit);
  const byPaint = usesPaint ? verdict.byPaint : undefined;
  return { ...fit, ...verdict, usesPaint: byPaint !== undefined, logOdds: byPaint ?? verdict.byShape };
}

/** Refines a pose that is roughly right in full, and judges it. */
export function examine(context: FitContext, { appearance, usesPaint }: Clues, pose: Pose): Finding {
  context.moveTo(pose);
  let view = context.view(VIEW_TOLERANCE);
  const colours = appearance.colours ?? appearance.supposeColours(view);
  const isSmall = context.levelFor(view, ROUGH_RADIUS) === 0;
  const rounds = isSmall ? [roundOn(0, 96, 4, 1.5, 1), roundOn(0, 96, 3, 1, 1)] : FINE_ROUNDS;
  refine(context, view, rounds, { colours, usesPaint });
  const drawn = view;
  view = context.view(VIEW_TOLERANCE);
  if (view !== drawn) refine(context, view, rounds.slice(1), { colours, usesPaint });
  return weigh(context, assess(context, view), usesPaint);
}

/** Like `examine`, with a view that is at hand. That saves most of the time, and the pose is a little less exact. */
export function examineRoughly(context: FitContext, { usesPaint }: Clues, pose: Pose): Finding {
  context.moveTo(pose);
  const view = context.roughView();
  refine(context, view, [roundOn(0, 64, 3, 1.2)], { usesPaint });
  return weigh(context, assess(context, view, 64), usesPaint);
}

/** The poses in which the model would look much as it does in this one, roughly fitted and best first. */
export function turnedRound(
  context: FitContext,
  clues: Clues,
  pose: Pose,
  symmetries: readonly Symmetry[],
): Candidate[] {
  return bestFirst(
    symmetries.map(({ motion }) => {
      const turned = compose(pose, motion);
      context.moveTo(turned);
      return fitRoughly(context, clues, turned, context.roughView());
    }),
  );
}

export function screenAt(context: FitContext, { usesPaint }: Clues, pose: Pose): number {
  context.moveTo(pose);
  return screen(context, context.roughView(), usesPaint);
}

/** The best few of those, judged. */
export function rivalsOf(
  context: FitContext,
  clues: Clues,
  pose: Pose,
  symmetries: readonly Symmetry[],
  count: number,
): Finding[] {
  if (symmetries.length === 0) return [];
  const least = screenAt(context, clues, pose) - WORTH_A_VERDICT.turned;
  const promising = turnedRound(context, clues, pose, symmetries).filter(({ score }) => score > least);
  return distinct(promising, count, FITS_APART).map((rival) => examineRoughly(context, clues, rival.pose));
}

/** The neighbouring rotations and distances, so many nudges away, roughly fitted and best first. */
export function nudged(context: FitContext, clues: Clues, { t, q }: Pose, nudges: number): Candidate[] {
  context.moveTo({ t, q });
  const view = context.roughView();
  const turns = AXES.flatMap((axis) => [1, -1].map((sign) => fromRotationVector(scale(axis, sign * nudges * NUDGE))));
  // About the model's axes, which its symmetries follow, and about the camera's.
  const rotations = turns.flatMap((turn) => [multiply(q, turn), multiply(turn, q)]);
  const moved = [1, -1].map((sign) => ({ t: scale(t, SIZE_NUDGE ** (sign * nudges)), q }));
  const poses = [...rotations.map((rotation) => ({ t, q: rotation })), ...moved];
  return bestFirst(poses.map((pose) => fitRoughly(context, clues, pose, view)));
}

/** Fits a finding exactly, and tries its neighbours, as a fit often rests one ridge away from the right one. */
export function polish(context: FitContext, clues: Clues, start: Finding): Finding {
  const exact = examine(context, clues, start.pose);
  let best = exact.logOdds > start.logOdds - WORTH_OF_EXACTNESS ? exact : start;
  for (let pass = 0; pass < POLISH_PASSES; pass++) {
    const { t, q } = best.pose;
    const isOther = ({ pose }: Candidate): boolean =>
      angleBetween(pose.q, q) > NUDGE / 3 || Math.abs(pose.t[2] / t[2] - 1) > (SIZE_NUDGE - 1) / 3;
    const rival = nudged(context, clues, best.pose, 1).find(isOther);
    if (!rival || rival.score < screenAt(context, clues, best.pose) - WORTH_A_VERDICT.nudged) break;
    const finding = examine(context, clues, rival.pose);
    if (finding.logOdds <= best.logOdds) break;
    best = finding;
  }
  return best;
}
