import type { Finding } from "./examination.js";
import type { Workbench } from "./workbench.js";

/** A finding, and what it is worth on the way that led to it. */
export interface Attempt {
  readonly finding: Finding;
  /** Log odds above what it takes to be shown. */
  readonly margin: number;
}

/** The log odds that a find anywhere in the image needs, going by paint and going by shape alone. */
export const CONVINCING = { byPaint: -0.3, byShape: 0 };
/** A narrower search gives clutter fewer chances: the log odds for each factor of e, and the most. */
const NARROWNESS = { slope: 0.5, most: 1.5 };
/** How much more a distinctive shape needs where the model's colours speak against it. */
const AGAINST_PAINT = 2;
/** What a shape that is not distinctive then lacks at least, so that only motion can confirm it. */
const NEEDS_MOTION = 1;
/** Below this margin a find is not worth following. */
export const HOPELESS_MARGIN = -4;

export function barFor({ usesPaint }: Finding): number {
  return usesPaint ? CONVINCING.byPaint : CONVINCING.byShape;
}

/** Whether a fit by shape alone overrules colours that may be true. */
export function defiesPaint(bench: Workbench, { usesPaint, byPaint }: Finding): boolean {
  return !usesPaint && byPaint !== undefined && bench.paintTrust !== "refuted";
}

/** A finding from a search of the whole image. Boxes, cans and bottles are symmetric, and come in every print. */
export function foundAnywhere(bench: Workbench, finding: Finding): Attempt {
  const narrowness = Math.min(NARROWNESS.most, -NARROWNESS.slope * Math.log(bench.searchBreadth));
  const margin = finding.logOdds - barFor(finding) + narrowness;
  if (!defiesPaint(bench, finding)) return { finding, margin };
  const isDistinctive = !bench.model.symmetries.some(({ isAlike }) => isAlike);
  return { finding, margin: isDistinctive ? margin - AGAINST_PAINT : Math.min(margin - NEEDS_MOTION, -NEEDS_MOTION) };
}

export function bestOf(attempts: readonly (Attempt | undefined)[]): Attempt | undefined {
  return attempts.filter((attempt) => attempt !== undefined).sort((a, b) => b.margin - a.margin)[0];
}
