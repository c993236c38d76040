import type { FitContext } from "../../fit-context.js";
import type { Address } from "../../kernels.js";

/** One search for correspondences, and the solve that follows it. */
export interface Round {
  /** On the contour, and up to as many inner ones. */
  readonly points: number;
  /** Pixels in a segment of the region cue; 0 leaves the cue out. */
  readonly segment: number;
  /** The edge cue's pyramid level, and the pixels searched each way there. */
  readonly level: number;
  readonly range: number;
  /** Full-size pixels by which a right correspondence is expected to be off. */
  readonly spread: number;
  /** For a start that may be far off: solving costs little beside searching. */
  readonly isThorough?: boolean;
}

/** The cues besides edges, which need nothing learned. */
export interface LearnedCues {
  readonly colours?: Address;
  /** Whether the edges between the model's own colours count. */
  readonly usesPaint?: boolean;
  /** How many constraints `followSurface` left. */
  readonly surfaceConstraints?: number;
}

/**
 * One kind of evidence for the pose. It is called before the first round; what it gives is called in each, at the
 * working pose, and adds constraints to that round's solve. Weights are inverse variances, in 1 / pixels².
 */
export type Cue = (context: FitContext, view: Address, learned: LearnedCues) => ((round: Round) => void) | undefined;
