import { project } from "../../geometry/intrinsics.js";
import type { Pose } from "../../geometry/pose.js";
import { angleBetween, fromRotationVector, multiply, type Quaternion } from "../../geometry/quaternion.js";
import { matchAll, probeMatches, type SearchEffort, search } from "../autoinit/search.js";
import { areaAround, type Template } from "../autoinit/template-match.js";
import type { FitContext } from "../fit-context.js";
import type { Appearance } from "../following/appearance.js";
import { DEFAULT_INIT_QUALITY } from "../following/state-rules.js";
import { type Clues, examine, type Finding, polish, rivalsOf } from "../judging/examination.js";
import { type Attempt, backing, barFor, bestOf, foundAnywhere } from "../judging/proof.js";
import type { SearchLength } from "../types.js";
import { centred, VIEW_SPACING, type ViewMemory } from "./view-memory.js";

/** How far the object may be off its init pose. */
const INIT_SEARCH: SearchLength = { share: 0.107 };
/** Share by which a guessed focal length may be off. */
const FOCAL_DOUBT = 0.3;
const ROLLS = { turns: 1, step: 0.18 };
/** Steps each way, of this ratio, at the init pose and anywhere. */
const SIZE_RATIO = 1.12;
const INIT_SIZES = 1;
const ANY_SIZES = 3;
const TILTS = Array.from({ length: 6 }, (_, index): Quaternion => {
  const angle = (index * Math.PI) / 3;
  return fromRotationVector([VIEW_SPACING * Math.cos(angle), VIEW_SPACING * Math.sin(angle), 0]);
});
const EFFORT: SearchEffort = { seeds: 200, rough: 24, close: 10, judged: 3, keepsAll: true };
const PROBE_SEEDS = 30;
/** Below this margin, no neighbouring pose would convince either. */
const WORTH_POLISHING = -7;
/** Log odds that speak for a pose before the image is seen: where it is expected, and where it looks as before. */
const EXPECTED = 5.5;
const FAMILIAR = 2;
const STRANGE = -1.5;
/** Those count in full only with this much edge evidence, and not at all with this little: clutter is everywhere. */
const BACKING = { none: 0.1, full: 0.45 };
/** Log odds that are added to those for each unit by which `minInitQuality` is below its default. */
const LENIENCY = 15;
/** It looks as before when this share of its surface is recognised, or its colours and this share of its agreement. */
const RECOGNISED = 0.2;
const HOPED_RECOGNITION = 0.3;
const FAMILIAR_AGREEMENT = 0.75;
const FLAWLESS = 0.8;
/** Log odds lost for each radian from the expected rotation, which settles symmetries, and for each radius off. */
const TURN_PENALTY = 1;
const NEAR_PENALTY = { turn: 4, shift: 3 };
/** The further off a fit is, the more clutter had to choose from: more edge evidence for each of those log odds. */
const BACKING_OFF = { slope: 0.1, most: 0.3 };
/** Radians from the init pose past which a fit is of some other side of the object. */
const MAX_INIT_TURN = 0.7;

function withTilts(pose: Pose): Pose[] {
  return [pose, ...TILTS.map((tilt) => ({ t: pose.t, q: multiply(tilt, pose.q) }))];
}

function templateAt(context: FitContext, pose: Pose, sizes: number): Template {
  context.kernels.pose = pose;
  const view = context.views.near(pose, context.frame.camera, VIEW_SPACING / 3);
  return {
    view,
    rotation: pose.q,
    aim: [0, 0, 0],
    rolls: ROLLS,
    distances: { count: 2 * sizes + 1, nearest: pose.t[2] / SIZE_RATIO ** sizes, ratio: SIZE_RATIO },
  };
}

/** A plain shape, such as a plate seen face on, never proves much. Where it is expected, a full match will do. */
function isFlawless({ agreement, lineAgreement, visible }: Finding): boolean {
  return Math.min(agreement, lineAgreement, visible) > FLAWLESS;
}

function turnFrom(expected: Pose, { pose }: Finding): number {
  return angleBetween(centred(pose).q, centred(expected).q);
}

/** Model radii across the line of sight. */
function shiftFrom({ t: a }: Pose, { pose: { t: b } }: Finding): number {
  const ratio = Math.max(a[2], 1) / Math.max(b[2], 1);
  return Math.hypot(a[0] - ratio * b[0], a[1] - ratio * b[1]);
}

/** Tries with the model's colours, and then without them unless they are known to be true. */
function withAndWithoutPaint(
  context: FitContext,
  appearance: Appearance,
  way: (clues: Clues) => Attempt | undefined,
): Attempt | undefined {
  const first = way({ appearance, usesPaint: context.usesPaint });
  if ((first && first.margin >= 0) || !context.usesPaint || context.paintTrust === "proven") return first;
  return bestOf([first, way({ appearance, usesPaint: false })]);
}

function templatesNear(context: FitContext, pose: Pose): Template[] {
  if (!(pose.t[2] > 1)) return [];
  const { camera, isUncalibrated } = context.frame;
  const [u, v] = project(camera, pose.t);
  // A wrong focal length scales the object's image about the image's centre.
  const doubt = isUncalibrated ? FOCAL_DOUBT * Math.hypot(u - camera.cx, v - camera.cy) : 0;
  const area = areaAround(camera, pose.t, context.toPixels(context.settings.initSearch ?? INIT_SEARCH) + doubt);
  return withTilts(centred(pose)).map((view) => ({
    ...templateAt(context, view, isUncalibrated ? ANY_SIZES : INIT_SIZES),
    area,
  }));
}

/** What a finding is worth where a pose says that the object is. Nothing if it is of some other side. */
function foundNear(context: FitContext, pose: Pose, finding: Finding): Attempt | undefined {
  if (turnFrom(pose, finding) >= MAX_INIT_TURN) return undefined;
  const { minInitQuality = DEFAULT_INIT_QUALITY } = context.settings;
  const leniency = LENIENCY * Math.max(0, DEFAULT_INIT_QUALITY - minInitQuality);
  const penalty = NEAR_PENALTY.turn * turnFrom(pose, finding) + NEAR_PENALTY.shift * shiftFrom(pose, finding);
  const more = Math.min(BACKING_OFF.most, BACKING_OFF.slope * penalty);
  const backed = backing(finding, { none: BACKING.none + more, full: BACKING.full + more });
  return { finding, margin: finding.logOdds - barFor(finding) + EXPECTED * backed + leniency - penalty };
}

function excusingPlainness(attempt: Attempt | undefined, usesPaint: boolean): Attempt | undefined {
  const isEnough = attempt && !usesPaint && isFlawless(attempt.finding);
  return isEnough ? { ...attempt, margin: Math.max(0, attempt.margin) } : attempt;
}

/** The verdict of `findNear` on one finding. */
export function rateNear(context: FitContext, pose: Pose, finding: Finding): Attempt | undefined {
  return excusingPlainness(foundNear(context, pose, finding), finding.usesPaint);
}

/** Log odds from a small part of `findNear`. */
export function probeNear(context: FitContext, appearance: Appearance, pose: Pose): number {
  const clues = { appearance, usesPaint: context.usesPaint };
  return probeMatches(context, clues, matchAll(context, clues, templatesNear(context, pose), PROBE_SEEDS));
}

/** Looks for the object about where, and how, a pose has it. Only `appearance: "realistic"` lets colours refuse it. */
export function findNear(context: FitContext, appearance: Appearance, pose: Pose): Attempt | undefined {
  const rate = (finding: Finding): Attempt | undefined => foundNear(context, pose, finding);
  const way = (clues: Clues): Attempt | undefined => {
    const findings = [examine(context, clues, pose), ...search(context, clues, templatesNear(context, pose), EFFORT)];
    const best = bestOf(findings.map(rate));
    if (!best || best.margin < WORTH_POLISHING) return excusingPlainness(best, clues.usesPaint);
    // A start that is off would be remembered for many frames.
    return excusingPlainness(bestOf([best, rate(polish(context, clues, best.finding))]), clues.usesPaint);
  };
  const first = way({ appearance, usesPaint: context.usesPaint });
  if (!context.usesPaint || context.settings.appearance === "realistic") return first;
  return first && first.finding.logOdds > first.finding.byShape && first.margin >= 0
    ? first
    : bestOf([first, way({ appearance, usesPaint: false })]);
}

/** Looks for an object that was detected in an earlier frame, first in its place and then all over the image. */
export function catchUp(context: FitContext, appearance: Appearance, detected: Pose): Attempt | undefined {
  return withAndWithoutPaint(context, appearance, (clues) => {
    const inPlace = foundAnywhere(context, examine(context, clues, detected));
    if (inPlace.margin >= 0) return inPlace;
    const templates = withTilts(centred(detected)).map((pose) => templateAt(context, pose, ANY_SIZES));
    const elsewhere = search(context, clues, templates, EFFORT).map((finding) => foundAnywhere(context, finding));
    const { finding } = bestOf([inPlace, ...elsewhere]) ?? inPlace;
    return foundAnywhere(context, polish(context, clues, finding));
  });
}

function cluesOfTrack(context: FitContext, appearance: Appearance): Clues {
  return { appearance, usesPaint: context.usesPaint && context.paintTrust === "proven" };
}

/** @param recognition See `ViewMemory.recognize`. Nothing if the object does not look as it did. */
function foundAgain(finding: Finding, recognition: number | undefined): Attempt {
  const odds = finding.logOdds - barFor(finding);
  if (recognition === undefined) return { finding, margin: odds + STRANGE };
  const margin = odds + FAMILIAR * (backing(finding, BACKING) + 2 * recognition);
  return { finding, margin: isFlawless(finding) ? Math.max(0, margin) : margin };
}

function likeliestAfter(last: Pose, attempts: Attempt[]): Attempt | undefined {
  const merit = ({ finding, margin }: Attempt): number => margin - TURN_PENALTY * turnFrom(last, finding);
  return attempts.sort((a, b) => merit(b) - merit(a))[0];
}

/** Looks all over the image for the last tracked side of the object, and for some that were seen before. */
export function searchAgain(context: FitContext, appearance: Appearance, last: Pose, seen: readonly Pose[]): Finding[] {
  const templates = [...withTilts(centred(last)), ...seen].map((pose) => templateAt(context, pose, ANY_SIZES));
  return search(context, cluesOfTrack(context, appearance), templates, EFFORT);
}

/** The best of those findings, supposing that it looks as before. Only the tracker can tell whether it does. */
export function hopeAgain(last: Pose, findings: readonly Finding[]): Attempt | undefined {
  return likeliestAfter(
    last,
    findings.map((finding) => foundAgain(finding, HOPED_RECOGNITION)),
  );
}

/** The best of those findings, by how the object looked before, and turned the way that looks most like that. */
export function recognizeAgain(
  context: FitContext,
  appearance: Appearance,
  memory: ViewMemory,
  last: Pose,
  findings: readonly Finding[],
): Attempt | undefined {
  const rate = (finding: Finding): Attempt => {
    context.moveTo(finding.pose);
    const recognition = memory.recognize();
    const isFamiliar =
      recognition > RECOGNISED ||
      (appearance.hasUsualColours(appearance.separation(finding.view)) &&
        finding.agreement > FAMILIAR_AGREEMENT * appearance.usualAgreement);
    return foundAgain(finding, isFamiliar ? recognition : undefined);
  };
  const best = likeliestAfter(last, findings.map(rate));
  if (!best || best.margin < 0) return best;
  const rivals = rivalsOf(context, cluesOfTrack(context, appearance), best.finding.pose, context.model.symmetries, 2);
  return likeliestAfter(last, [best, ...rivals.map(rate)]);
}
