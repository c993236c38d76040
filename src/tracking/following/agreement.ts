import type { Pose } from "../../geometry/pose.js";
import {
  AGREEMENT_CHANCE,
  AGREEMENT_HIDDEN,
  AGREEMENT_MATCHED,
  AGREEMENT_WEIGHT,
  CONTOUR,
  INNER,
  LINES_COUNT,
  LINES_MATCHED,
} from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import type { Address } from "../kernels.js";

/** A pose of the unit model, judged by its edges alone: nothing learned from earlier frames can flatter it. */
export interface Fit {
  readonly pose: Pose;
  readonly view: Address;
  /** 0 when the edges in the image match no better than by chance, 1 when all of them match. */
  readonly agreement: number;
  /** The share of the edges that lie in the image. */
  readonly visible: number;
  /** Pixels of edge that are matched. */
  readonly correspondences: number;
  /** About how many different straight image lines those edges lie on. */
  readonly lines: number;
  /** Like `agreement`, with each of those lines counting alike: a short missing edge matters as much as a long one. */
  readonly lineAgreement: number;
}

/** Inner edges depend on the light, so they count for less than the contour. */
const INNER_WEIGHT = 0.6;
/** Level pixels off at which a match counts for nothing, on levels 0 and 1. */
export const TOLERANCES = [2.5, 1.5];
/** With less of the edges in the image than this, a match could be anything. */
const ENOUGH_VISIBLE = 0.25;
const POINTS = 112;
/** The agreement that a fit to clutter reaches, the image lines that any pose meets, and the worth of further ones. */
const EVIDENCE = { chance: 0.2, freeLines: 2.5, linesPower: 0.4 };

/** Judges the working pose on one pyramid level. */
export function assessOnLevel(context: FitContext, view: Address, points: number, level: number): Fit {
  const { kernels } = context;
  const innerShare = context.shareOf(view, INNER);
  let weight = 1e-6;
  let hidden = 0;
  let matched = 0;
  let chance = 0;
  let matchedLength = 0;
  kernels.call.clearLines();
  for (const list of [CONTOUR, INNER]) {
    const count = Math.min(
      kernels.call.edgePointCount(view, list),
      list === INNER ? Math.ceil(points * innerShare) : points,
    );
    if (count === 0) continue;
    const at = kernels.call.measureAgreement(view, list, count, level, TOLERANCES[level]) / 4;
    const sums = kernels.floats;
    const total = sums[at + AGREEMENT_WEIGHT] + sums[at + AGREEMENT_HIDDEN];
    matchedLength += (kernels.call.edgeLength(view, list) * sums[at + AGREEMENT_MATCHED]) / total;
    const factor = (list === INNER ? INNER_WEIGHT * innerShare : 1) / total;
    weight += factor * sums[at + AGREEMENT_WEIGHT];
    hidden += factor * sums[at + AGREEMENT_HIDDEN];
    matched += factor * sums[at + AGREEMENT_MATCHED];
    chance += factor * sums[at + AGREEMENT_CHANCE];
  }
  const visible = weight / (weight + hidden);
  const agreement = Math.max(0, (matched - chance) / (weight - chance)) * Math.min(1, visible / ENOUGH_VISIBLE);
  const at = kernels.call.sumLines() / 4;
  const lines = kernels.floats[at + LINES_COUNT];
  const lineAgreement = ((kernels.floats[at + LINES_MATCHED] / (lines + 1e-6)) * weight - chance) / (weight - chance);
  return {
    pose: context.pose,
    view,
    agreement,
    visible,
    correspondences: matchedLength * context.pixelsPerUnit,
    lines,
    lineAgreement,
  };
}

/** Judges the working pose at full and at half size: fine detail shows on the one, blurred edges on the other. */
export function assess(context: FitContext, view: Address, points: number = POINTS): Fit {
  const sharp = assessOnLevel(context, view, points, 0);
  const soft = assessOnLevel(context, view, points, 1);
  const blend = (a: number, b: number): number => (a + b + Math.max(a, b)) / 3;
  return {
    ...sharp,
    correspondences: Math.max(sharp.correspondences, soft.correspondences),
    agreement: blend(sharp.agreement, soft.agreement),
    lineAgreement: blend(sharp.lineAgreement, soft.lineAgreement),
  };
}

/** How far a fit's edges go beyond what clutter offers. A fine match of a plain shape gives about 1. */
export function edgeEvidence({ agreement, lineAgreement, visible, lines }: Fit): number {
  const excess = (agreement + Math.min(agreement, lineAgreement)) / 2 - EVIDENCE.chance;
  return excess * Math.sqrt(visible) * Math.max(0, lines - EVIDENCE.freeLines) ** EVIDENCE.linesPower;
}

/** The quality that users see and set thresholds for. The root puts it on the scale that `.vl` files assume. */
export function qualityOf(fit: Pick<Fit, "agreement">): number {
  return Math.sqrt(fit.agreement);
}
