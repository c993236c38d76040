// Takes up, in the current frame, what another thread has found in an earlier one. It fits, and never searches.
import type { Pose } from "../../geometry/pose.js";
import { fitInFull } from "../autoinit/detail-search.js";
import type { FitContext } from "../fit-context.js";
import type { Appearance } from "../following/appearance.js";
import { reachFor } from "../following/follower.js";
import { firstOf } from "../following/state-rules.js";
import { examine, type Finding, weigh } from "../judging/examination.js";
import { type Attempt, bestOf, closeUpMargin, foundAnywhere } from "../judging/proof.js";
import { isSameFit } from "../model/distinct.js";
import type { Lead } from "./leads.js";

/** The verdict on a lead from a search of the whole image. */
export function foundAsLead(context: FitContext, lead: Lead, finding: Finding): Attempt {
  const asWhole = foundAnywhere(context, finding);
  if (!context.isCloseUp(finding.pose)) return asWhole;
  // Only the search knows whether another place on the model fits as well.
  return bestOf([asWhole, { finding, margin: Math.min(lead.margin, closeUpMargin(finding)) }]) ?? asWhole;
}

/**
 * Tries the lead where the device has carried it and where it was, and a convincing one from further off too.
 * @param rate What a finding is worth on the lead's way.
 */
export function adopt(
  context: FitContext,
  appearance: Appearance,
  lead: Lead,
  rate: (finding: Finding) => Attempt | undefined,
): Attempt | undefined {
  const clues = { appearance, usesPaint: lead.usesPaint };
  const was = context.model.toUnitPose(lead.pose);
  const carried = lead.carried ? context.model.toUnitPose(lead.carried) : was;
  const fitAt = (pose: Pose): Attempt | undefined =>
    rate(
      context.isCloseUp(pose)
        ? weigh(context, fitInFull(context, pose), lead.usesPaint)
        : examine(context, clues, pose),
    );
  if (lead.margin < 0) return firstOf(context, [() => fitAt(carried)]);
  const starts = isSameFit(was, carried) ? [carried] : [carried, was];
  return firstOf(
    context,
    starts.flatMap((start) => [() => fitAt(start), () => fitAt(reachFor(context, clues, start))]),
  );
}
