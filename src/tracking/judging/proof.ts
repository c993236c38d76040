import type { FitContext } from "../fit-context.js";
import { edgeEvidence, type Fit } from "../following/agreement.js";
import type { Finding } from "./examination.js";

/** A finding, and what it is worth on the way that led to it. */
export interface Attempt {
  readonly finding: Finding;
  /** Log odds above what it takes to be shown. */
  readonly margin: number;
}

/** The log odds that a find anywhere in the image needs, going by paint and going by shape alone. */
export const CONVINCING = { byPaint: -0.3, byShape: -0.3 };
/** What a fit by paint needs besides. Rooms are full of boxes, cans and bottles, in every print, and of few other shapes. */
const RARITY = { symmetric: 0.3, distinctive: -1 };
/** Colours differ from camera to camera, so a fit by paint loses this share of the log odds against its shape. */
const SHAPE_VETO = 0.4;
/** An outline of fewer image lines than this is any card or bar, and loses these log odds for each that it lacks. */
export const PLAIN = { lines: 6, slope: 1 };
/** A narrower search gives clutter fewer chances: the log odds for each factor of e, and the most. */
const NARROWNESS = { slope: 1, most: 2, backing: { none: 0.5, full: 0.85 } };
/** With these log odds and this edge evidence, nothing better is looked for. */
const BEYOND_DOUBT = { logOdds: 3, evidence: 1 };
/** How much more a distinctive shape needs where the model's colours speak against it. */
const AGAINST_PAINT = 2;
/** What a shape that is not distinctive then lacks at least, so that only motion can confirm it. */
const NEEDS_MOTION = 1;
/** Below this margin a find is not worth following. */
export const HOPELESS_MARGIN = -4;

/** The edge evidence that a close-up needs, as other parts of a machine fit in places, and the log odds for each unit. */
const CLOSE_UP = { evidence: 1, slope: 12 };
/** A twin of the part in view fits well, and what is around it does not. Log odds for each unit of agreement less. */
const TWIN = { agreement: 0.7, slope: 25 };

/** Log odds for a close-up where a WorkSpace has said which area will be seen, which rules those out. */
const AIMED = 8;

export function closeUpMargin(fit: Fit): number {
  return (
    CLOSE_UP.slope * (edgeEvidence(fit) - CLOSE_UP.evidence) - TWIN.slope * Math.max(0, TWIN.agreement - fit.agreement)
  );
}

export function barFor({ usesPaint }: Finding): number {
  return usesPaint ? CONVINCING.byPaint : CONVINCING.byShape;
}

/** Whether a fit by shape alone overrules colours that may be true. */
export function defiesPaint(context: FitContext, { usesPaint, byPaint }: Finding): boolean {
  return !usesPaint && byPaint !== undefined && context.paintTrust !== "refuted";
}

export function isBeyondDoubt(finding: Finding): boolean {
  return finding.logOdds > BEYOND_DOUBT.logOdds && edgeEvidence(finding) > BEYOND_DOUBT.evidence;
}

/**
 * From 0 to 1: how much of what speaks for a pose beforehand counts. Clutter is wherever one looks, so it takes edge
 * evidence. What lies outside the image was never expected to show.
 */
export function backing(finding: Finding, { none, full }: { none: number; full: number }): number {
  const evidence = edgeEvidence(finding) / Math.sqrt(finding.visible + Number.EPSILON);
  return Math.max(0, Math.min(1, (evidence - none) / (full - none)));
}

function isDistinctive({ model }: FitContext): boolean {
  return !model.symmetries.some(({ isAlike }) => isAlike);
}

/** The margin of a finding from a search of the whole image, whatever colours it may defy. */
export function marginAnywhere(context: FitContext, finding: Finding): number {
  const narrowness = Math.min(NARROWNESS.most, -NARROWNESS.slope * Math.log(context.searchBreadth));
  const margin = finding.logOdds - barFor(finding) + narrowness * backing(finding, NARROWNESS.backing);
  if (context.isCloseUp(finding.pose))
    return Math.min(margin, closeUpMargin(finding) + (context.searchesAreas ? AIMED : 0));
  if (!finding.usesPaint) return margin - PLAIN.slope * Math.max(0, PLAIN.lines - finding.lines);
  const rarity = isDistinctive(context) ? RARITY.distinctive : RARITY.symmetric;
  return margin - rarity + SHAPE_VETO * Math.min(0, finding.byShape);
}

export function foundAnywhere(context: FitContext, finding: Finding): Attempt {
  const margin = marginAnywhere(context, finding);
  if (!defiesPaint(context, finding)) return { finding, margin };
  const against = isDistinctive(context) ? margin - AGAINST_PAINT : Math.min(margin - NEEDS_MOTION, -NEEDS_MOTION);
  return { finding, margin: against };
}

export function bestOf<Each extends Attempt>(attempts: readonly (Each | undefined)[]): Each | undefined {
  return attempts.filter((attempt) => attempt !== undefined).sort((a, b) => b.margin - a.margin)[0];
}
