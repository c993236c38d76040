import { EDGE_POINTS } from "../../../kernels/layout.js";
import type { Cue } from "./cue.js";

const WEIGHT = 0.6;
/** Colours place a contour less exactly than its edges do, so more lines than this add only time. */
const MOST_LINES = 96;

/** Where the learned colours of the object and its background say that the contour is. */
export const regionCue: Cue = ({ kernels }, view, { colours }) => {
  if (!colours) return undefined;
  return ({ points, segment }) => {
    const lines = Math.min(points, MOST_LINES);
    if (segment > 0) kernels.call.addRegionConstraints(colours, view, lines, segment, (EDGE_POINTS / lines) * WEIGHT);
  };
};
