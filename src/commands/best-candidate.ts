import { scalePose } from "../geometry/pose.js";
import type { RejectionReason } from "../tracking/judging/rejection.js";
import { type Handler, NO_PARAM, PARAM } from "./command-context.js";
import type { BestCandidate } from "./command-types.js";

const MESSAGES: Readonly<Record<RejectionReason, string>> = {
  edges: "Too few of the model's edges are in the picture. Bring the object into view, in good light.",
  threshold: "This fits less well than the minimum that was set for starting. If it is right, lower that.",
  colours: "The shape fits, but the colours do not. If this is the object, track it by its shape alone.",
  small: "It is too small in the picture to be sure. Move closer.",
  partial: "Too little of it is in the picture. Step back, or aim at its middle.",
  unconfirmed: "This is nearly convincing. Move the camera a little around it.",
  shape: "The outline fits, but what is inside it does not look like the model. Try another side.",
};

export const getBestCandidate: Handler = ({ anchor }, call): BestCandidate | null => {
  call.read(NO_PARAM, PARAM);
  if (!anchor.bestFit) return null;
  const { pose, quality, reason = "unconfirmed" } = anchor.bestFit;
  return { ...scalePose(pose, 1 / anchor.metresPerUnit), quality, reason, message: MESSAGES[reason] };
};
