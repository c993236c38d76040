import {
  CONTOUR,
  INNER,
  POINT_CHANCE,
  POINT_COLUMN,
  POINT_MATCHED,
  POINT_PART,
  POINT_ROW,
  POINT_STRENGTH,
  POINT_WORDS,
} from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import { type Fit, qualityOf, TOLERANCES } from "../following/agreement.js";
import type { PartResult } from "../types.js";

const BOX_POINTS = 24;

/** Judges each part by its own edges in a fit's view. The working pose must be the fit's. */
export function assessParts(context: FitContext, fit: Fit): Omit<PartResult, "presence">[] {
  const { view } = fit;
  const { kernels, frame, model } = context;
  const { width, height } = frame.camera;
  const sums = Array.from({ length: model.partCount }, () => ({
    weight: 0,
    matched: 0,
    chance: 0,
    pixels: 0,
    left: 1,
    top: 1,
    right: 0,
    bottom: 0,
  }));
  for (const list of [CONTOUR, INNER]) {
    const available = kernels.call.edgePointCount(view, list);
    // A lone part has the fit's own figures, and needs only enough points for its box.
    const count = model.partCount > 1 ? available : Math.min(available, BOX_POINTS);
    kernels.call.measureAgreement(view, list, count, 0, TOLERANCES[0]);
    const pixels = (kernels.call.edgeLength(view, list) * context.pixelsPerUnit) / count;
    const first = kernels.call.edgePoints(view, list) / 4;
    const floats = kernels.floats;
    for (let at = first; at < first + count * POINT_WORDS; at += POINT_WORDS) {
      if (floats[at + POINT_MATCHED] < 0) continue;
      const sum = sums[floats[at + POINT_PART]];
      const weight = pixels * floats[at + POINT_STRENGTH];
      sum.weight += weight;
      sum.matched += weight * floats[at + POINT_MATCHED];
      sum.chance += weight * floats[at + POINT_CHANCE];
      sum.pixels += pixels * floats[at + POINT_MATCHED];
      sum.left = Math.min(sum.left, (floats[at + POINT_COLUMN] + 0.5) / width);
      sum.right = Math.max(sum.right, (floats[at + POINT_COLUMN] + 0.5) / width);
      sum.top = Math.min(sum.top, (floats[at + POINT_ROW] + 0.5) / height);
      sum.bottom = Math.max(sum.bottom, (floats[at + POINT_ROW] + 0.5) / height);
    }
  }
  return sums.map(({ weight, matched, chance, pixels, ...box }) => {
    if (weight === 0) return { quality: 0, correspondences: 0 };
    const own = { agreement: Math.max(0, (matched - chance) / (weight - chance)), correspondences: pixels };
    const judged = model.partCount > 1 ? own : fit;
    return { quality: qualityOf(judged), correspondences: Math.round(judged.correspondences), box };
  });
}
