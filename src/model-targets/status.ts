import type { TrackedObject } from "../anchors/types.js";

export type TargetStatus = "NO_POSE" | "TRACKED" | "EXTENDED_TRACKED" | "LIMITED";
export type StatusInfo =
  "NORMAL" | "NOT_OBSERVED" | "INITIALIZING" | "RELOCALIZING" | "NO_DETECTION_RECOMMENDING_GUIDANCE";

export interface StatusReport {
  readonly status: TargetStatus;
  readonly statusInfo: StatusInfo;
}

export const NOT_OBSERVED: StatusReport = { status: "NO_POSE", statusInfo: "NOT_OBSERVED" };

/** What the tracker does about a target that has no pose. */
export interface Search {
  readonly isAdvanced: boolean;
  /** Not while its database is inactive, nor while another of its targets keeps recognition off. */
  readonly isLookedFor: boolean;
}

/** A tracker's state in the terms of Model Targets. */
export function statusOf(object: TrackedObject | undefined, { isAdvanced, isLookedFor }: Search): StatusReport {
  if (object?.state === "tracked") return { status: "TRACKED", statusInfo: "NORMAL" };
  if (object?.carriedBy === "device") return { status: "EXTENDED_TRACKED", statusInfo: "NORMAL" };
  if (object?.state === "critical") return { status: "LIMITED", statusInfo: "RELOCALIZING" };
  if (!isLookedFor) return NOT_OBSERVED;
  return { status: "NO_POSE", statusInfo: isAdvanced ? "INITIALIZING" : "NO_DETECTION_RECOMMENDING_GUIDANCE" };
}
