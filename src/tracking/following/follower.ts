import type { Pose } from "../../geometry/pose.js";
import { fromRotationVector, multiply } from "../../geometry/quaternion.js";
import type { FitContext } from "../fit-context.js";
import type { Clues } from "../judging/examination.js";
import { assess, type Fit } from "./agreement.js";
import type { Appearance } from "./appearance.js";
import type { LearnedCues, Round } from "./cues/cue.js";
import { followSurface, refine } from "./refinement.js";

/** Pixels each way that the wide rounds search, and the most that the kernels can. */
const SEARCH_PIXELS = 20;
const MAX_SEARCH_PIXELS = 56;

function wideRounds(context: FitContext): Round[] {
  const { trackingSearch = { pixels: SEARCH_PIXELS } } = context.settings;
  const pixels = Math.min(context.toPixels(trackingSearch), MAX_SEARCH_PIXELS);
  return [
    { points: 96, segment: 0.3 * pixels, level: 2, range: Math.round(pixels / 4), spread: 0.4 * pixels },
    { points: 96, segment: 3, level: 1, range: 5, spread: 4 },
  ].filter(({ level }) => pixels > 5 * level);
}
const CLOSE_ROUNDS: readonly Round[] = [
  { points: 96, segment: 2, level: 1, range: 3, spread: 2 },
  { points: 192, segment: 1, level: 0, range: 3, spread: 0.8 },
];
const LAST_ROUND = CLOSE_ROUNDS.slice(-1);
/** Surface support above which the pose is close enough to skip the wide rounds. */
const FIRM_SUPPORT = 0.4;
/** Many points on flat faces are print, not shading. They leave one round to do, and it takes a deeper dip to ask the edges alone. */
const PINNED = { support: 0.4, curved: 0.15, wobbles: 3 };
/** Radians. The wide rounds do not need an exact view. */
const WIDE_TOLERANCE = 0.15;
/** Share of the usual agreement below which other starts are tried. */
const RETRY_BELOW = 0.8;
/** By how much another start must beat the first; up to three times this when the surface points support that. */
const RETRY_MARGIN = 0.05;
/** By how much the edges alone must do better than with the surface points. */
const EDGES_ALONE_MARGIN = 0.01;
/** The agreement that full surface support is worth, between two fits. */
const SUPPORT_MERIT = 0.3;
const TILT = 0.2;
/** False minima are mostly rotations out of the image plane (Tian et al., arXiv 2207.12620). */
const RETRY_TILTS = [
  fromRotationVector([TILT, 0, 0]),
  fromRotationVector([-TILT, 0, 0]),
  fromRotationVector([0, TILT, 0]),
  fromRotationVector([0, -TILT, 0]),
];

export interface Step extends Fit {
  /** See `SurfaceFlow`. */
  readonly support: number;
  /** See `Appearance.separation`. */
  readonly separation: number;
}

/**
 * Shading and reflections stand still while a round object turns under them, and the surface points on them can
 * outvote the one small feature that shows the turn. So the edges are asked alone, from a wider range, and from
 * where the pose was before those points moved it.
 */
function refitByEdges(context: FitContext, first: Fit, predicted: Pose, cues: LearnedCues): Fit {
  context.moveTo(predicted);
  refine(context, first.view, [...wideRounds(context).slice(-1), ...CLOSE_ROUNDS], cues);
  const second = assess(context, first.view);
  const gain = (second.agreement - first.agreement + second.lineAgreement - first.lineAgreement) / 2;
  return gain > EDGES_ALONE_MARGIN ? second : first;
}

/** Pulls a pose towards an object that has moved on, with nothing known of its surface. */
export function reachFor(context: FitContext, { appearance, usesPaint }: Clues, start: Pose): Pose {
  context.moveTo(start);
  refine(context, context.view(WIDE_TOLERANCE), wideRounds(context), { colours: appearance.colours, usesPaint });
  return context.pose;
}

/** Carries the pose over from one frame to the next. */
export function follow(context: FitContext, appearance: Appearance, predicted: Pose, usesPaint: boolean): Step {
  const looks = { colours: appearance.colours, usesPaint };
  context.moveTo(predicted);
  const { constraints, support } = followSurface(context, appearance.surface);
  const cues = { ...looks, surfaceConstraints: constraints };
  if (support < FIRM_SUPPORT) refine(context, context.view(WIDE_TOLERANCE), wideRounds(context), cues);
  const view = context.view();
  const isPinned = support > PINNED.support && context.kernels.call.curvedShare(appearance.surface) < PINNED.curved;
  refine(context, view, isPinned ? LAST_ROUND : CLOSE_ROUNDS, cues);
  const first = assess(context, view);

  let best = appearance.isDip(first.agreement, isPinned ? PINNED.wobbles : 1)
    ? refitByEdges(context, first, predicted, looks)
    : first;
  const margin = RETRY_MARGIN * (1 + 2 * Math.min(1, support));
  const starts = [
    predicted,
    ...(support < FIRM_SUPPORT / 2 ? RETRY_TILTS : []).map((tilt) => ({
      t: first.pose.t,
      q: multiply(tilt, first.pose.q),
    })),
  ];
  for (const start of starts) {
    if (best.agreement >= RETRY_BELOW * appearance.usualAgreement) break;
    context.moveTo(start);
    refine(context, context.view(2 * WIDE_TOLERANCE), wideRounds(context), looks);
    const near = context.view(WIDE_TOLERANCE / 2);
    refine(context, near, CLOSE_ROUNDS, looks);
    const retry = assess(context, near);
    if (retry.agreement > Math.max(best.agreement, first.agreement + margin)) best = retry;
  }
  context.moveTo(best.pose);
  return { ...best, support, separation: appearance.separation(best.view) };
}

/**
 * Follows from the likelier prediction, and from the other too if that goes badly. So a wrong sensor costs only time.
 * @param predictions See `Motion.predictions`.
 */
export function followEither(
  context: FitContext,
  appearance: Appearance,
  predictions: readonly Pose[],
  usesPaint: boolean,
): Step {
  const [likelier, other] = predictions;
  const first = follow(context, appearance, likelier, usesPaint);
  if (!other || (first.support >= FIRM_SUPPORT && !appearance.isDip(first.agreement))) return first;
  const second = follow(context, appearance, other, usesPaint);
  const meritOf = ({ agreement, support }: Step): number => agreement + SUPPORT_MERIT * Math.min(1, support);
  // The surface points keep what the last try found.
  return meritOf(second) > meritOf(first) ? second : follow(context, appearance, likelier, usesPaint);
}
