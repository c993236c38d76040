import type { Pose } from "../../geometry/pose.js";
import type { FitContext } from "../fit-context.js";
import { qualityOf } from "../following/agreement.js";
import { hasOwnMinimum, isGoodStart, REFUSED } from "../following/state-rules.js";
import { type Attempt, defiesPaint } from "./proof.js";

export type RejectionReason = "edges" | "threshold" | "colours" | "small" | "partial" | "unconfirmed" | "shape";

/** A fit that started no track, in metres. */
export interface Rejection {
  readonly pose: Pose;
  readonly quality: number;
  readonly reason: RejectionReason;
}

/** Pixels of radius, and the share of the edges in view, below which a fit can prove little. */
const SMALL_RADIUS = 24;
const MOSTLY_VISIBLE = 0.6;
/** Log odds that another viewpoint usually makes up for. */
const NEARLY_CONVINCING = -1.5;
const GOOD_EDGES = 0.7;

/** Names what speaks most against an attempt. The verdict itself is one number, so this only explains it. */
function reasonOf(context: FitContext, { finding, margin }: Attempt): RejectionReason {
  const hasEdges = qualityOf(finding) >= GOOD_EDGES;
  // A lower minimum helps only where the attempt would then convince.
  if (hasOwnMinimum(context) && !isGoodStart(context, finding) && margin >= REFUSED.margin) return "threshold";
  if (finding.byShape > 0 && (finding.usesPaint ? finding.logOdds < 0 : defiesPaint(context, finding)))
    return "colours";
  if (margin > NEARLY_CONVINCING) return "unconfirmed";
  if (!hasEdges) return "edges";
  if (finding.visible < MOSTLY_VISIBLE) return "partial";
  return context.frame.camera.fx / finding.pose.t[2] < SMALL_RADIUS ? "small" : "shape";
}

export function rejectionOf(context: FitContext, attempt: Attempt): Rejection {
  const { finding } = attempt;
  const pose = context.model.fromUnitPose(finding.pose);
  return { pose, quality: qualityOf(finding), reason: reasonOf(context, attempt) };
}
