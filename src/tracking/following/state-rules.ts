import type { FitContext } from "../fit-context.js";
import type { Finding } from "../judging/examination.js";
import { type Attempt, bestOf } from "../judging/proof.js";
import type { Review } from "../judging/review.js";
import type { TrackingState } from "../types.js";
import { type Fit, qualityOf } from "./agreement.js";
import type { Appearance } from "./appearance.js";
import type { Step } from "./follower.js";

export const DEFAULT_INIT_QUALITY = 0.6;
/** Unless the user sets a quality, the judge may start and keep a covered object at this much less. */
const JUDGED_ALLOWANCE = 0.15;
const DEFAULT_TRACKING_QUALITY = 0.55;
/** Frames for which a poor fit is followed before it is given up. */
const MAX_CRITICAL_FRAMES = 15;
/** And only so many if neither its looks nor the judge speak for it. */
const UNLIKELY_FRAMES = 2;
/** Surface support that shows that the object is still there. */
const SOME_SUPPORT = 0.12;
/** Shares of the usual agreement that are still `tracked`, if the object looks the same and if it does not. */
const DROP_WHEN_COVERED = 0.45;
const DROP_WHEN_CHANGED = 0.8;
/** A poor fit is followed while this share of its edges is in the image, or it has this share of the quality needed. */
const MIN_VISIBLE = 0.1;
const NEARLY = 0.9;
/** A margin, and how far those of refused attempts spread around it. */
export const REFUSED = { margin: -100, spread: 20 };

export function isGoodStart({ settings }: FitContext, fit: Fit | Finding): boolean {
  return (
    qualityOf(fit) >= (settings.minInitQuality ?? DEFAULT_INIT_QUALITY - ("logOdds" in fit ? JUDGED_ALLOWANCE : 0)) &&
    fit.correspondences >= (settings.minCorrespondences ?? 0)
  );
}

export function hasOwnMinimum({ settings }: FitContext): boolean {
  return Boolean(settings.minInitQuality || settings.minCorrespondences);
}

/** An attempt that the user's thresholds turn down is hopeless. */
export function checkedStart<Each extends Attempt>(context: FitContext, attempt: Each | undefined): Each | undefined {
  const { margin, spread } = REFUSED;
  if (!attempt || attempt.margin <= margin + spread || isGoodStart(context, attempt.finding)) return attempt;
  // They keep their order, so that the one which is shown as the best guess is that.
  const rank = hasOwnMinimum(context) ? Math.max(-spread, Math.min(spread, attempt.margin)) : 0;
  return { ...attempt, margin: margin + rank };
}

/** Tries each way in turn, until one convinces. Gives the best attempt even if none does. */
export function firstOf<Each extends Attempt>(
  context: FitContext,
  ways: readonly ((() => Each | undefined) | undefined)[],
): Each | undefined {
  let closest: Each | undefined;
  for (const way of ways) {
    closest = bestOf([closest, checkedStart(context, way?.())]);
    if (closest && closest.margin >= 0) break;
  }
  return closest;
}

export function isGoodEnoughToKeep({ settings }: FitContext, fit: Fit, leniency = 1): boolean {
  const needed = settings.minTrackingQuality ?? DEFAULT_TRACKING_QUALITY;
  return qualityOf(fit) >= leniency * needed && fit.correspondences >= leniency * (settings.minCorrespondences ?? 0);
}

/** The state after following the object into a frame. */
export function judgeStep(
  context: FitContext,
  appearance: Appearance,
  step: Step,
  review: Review,
  criticalFrames: number,
): TrackingState {
  // When the object leaves, the clutter behind it can offer edges enough, but not its texture or its colours.
  const looksTheSame = step.support > SOME_SUPPORT || appearance.hasUsualColours(step.separation);
  const allowedDrop = looksTheSame ? DROP_WHEN_COVERED : DROP_WHEN_CHANGED;
  const isAllowed = review.isLikely && context.settings.minTrackingQuality === undefined;
  const leniency = isAllowed ? 1 - JUDGED_ALLOWANCE / DEFAULT_TRACKING_QUALITY : 1;
  const fits = isGoodEnoughToKeep(context, step, leniency) && step.agreement > allowedDrop * appearance.usualAgreement;
  if (fits && !review.isUnlikely) return "tracked";
  const mayBeThere = review.isLikely || criticalFrames < UNLIKELY_FRAMES;
  const plausible = looksTheSame ? step.visible > MIN_VISIBLE : mayBeThere && isGoodEnoughToKeep(context, step, NEARLY);
  return plausible && criticalFrames < (context.settings.maxCriticalFrames ?? MAX_CRITICAL_FRAMES)
    ? "critical"
    : "lost";
}

/** Whether following went so much worse than usual that the pose should be judged at once. */
export function isSuspect(appearance: Appearance, step: Step): boolean {
  return step.agreement < DROP_WHEN_CHANGED * appearance.usualAgreement || qualityOf(step) < DEFAULT_TRACKING_QUALITY;
}
