// What a tracker and a searcher on another thread tell each other. All of it survives structured cloning.
import type { Pose } from "../../geometry/pose.js";
import type { PaintTrust } from "../fit-context.js";
import type { RejectionReason } from "../judging/rejection.js";

/** A search near the poses that are known is quick. One for AutoInit's views all over the image is not. */
export type SearchScope = "near" | "anywhere";

/** What a tracker knows of where its object may be. Poses are the unit model's. */
export interface SearchBrief {
  readonly expected?: Pose;
  readonly initPose?: Pose;
  readonly lastTracked?: Pose;
  /** Some of the sides that it was tracked from. */
  readonly seen?: readonly Pose[];
  /** Where it was found in an earlier frame, and no longer is. */
  readonly outrun?: Pose;
  readonly paintTrust: PaintTrust;
  /** For each part: whether it is taken to be missing. */
  readonly leftOut: readonly boolean[];
}

/** The best that a search came to. The tracker examines it again in its own, newer frame. */
export interface Lead {
  readonly way: "expected" | "initPose" | "again" | "anywhere";
  /** In metres. */
  readonly pose: Pose;
  /** Where the device's motion since that frame has taken it. */
  readonly carried?: Pose;
  readonly usesPaint: boolean;
  /** See `Attempt`. */
  readonly margin: number;
  readonly logOdds: number;
  readonly quality: number;
  /** For the case that it starts no track. */
  readonly reason?: RejectionReason;
}

/** One of `count` searchers that split AutoInit's views among them. */
export interface SearchShare {
  readonly index: number;
  readonly count: number;
}

export const WHOLE_SEARCH: SearchShare = { index: 0, count: 1 };

/** Convincing leads are of different ways and models, so their verdicts compare them best. */
export function bestLead<Each extends Lead>(leads: readonly Each[]): Each | undefined {
  const found = leads.filter(({ margin }) => margin >= 0);
  return found.sort((a, b) => b.logOdds - a.logOdds)[0] ?? leads.toSorted((a, b) => b.margin - a.margin)[0];
}

/** Where something other than the object's own image says that it is. */
export interface Expectation {
  readonly pose: Pose;
  /** Whether it cannot be anywhere else. */
  readonly isSure: boolean;
}

/** What says where to look in one frame. */
export interface Hints {
  readonly initPose?: Pose;
  readonly expected?: Expectation;
}
