import { transformPoint } from "../../geometry/pose.js";
import {
  CONTOUR,
  FINE_SEED_MEASURES,
  INNER,
  MATCH_FIRST_MEASURE,
  OUTLINE_MEASURES,
  PAINT_MEASURES,
  SEED_MEASURES,
  SHAPE_MEASURES,
  SWATCH_MEASURES,
  SWATCHES_NAMED,
} from "../../kernels/layout.js";
import { DETAIL_TRAITS, type Detail } from "../autoinit/details.js";
import type { FitContext } from "../fit-context.js";
import { assess, edgeEvidence, type Fit } from "../following/agreement.js";
import type { Address } from "../kernels.js";
import { JUDGE_WEIGHTS } from "./judge-weights.js";
import { decodeNetwork } from "./network.js";

/** The log of the odds that a pose from a search of the whole image is right. */
export interface Verdict {
  /** Going by the model's shape alone. */
  readonly byShape: number;
  /** Taking its colours for the object's as well. Absent where none show. */
  readonly byPaint?: number;
}

const FIT_MEASURES = 4;
/** A detail's match has these measures of the kernels' `Match`. */
const DETAIL_MATCH_MEASURES = 8;

/** How many measures each network reads. Those of the paint follow those of the shape. */
export const NETWORK_INPUTS = {
  matchShape: SEED_MEASURES,
  matchPaint: SEED_MEASURES,
  matchFineShape: FINE_SEED_MEASURES,
  matchFinePaint: FINE_SEED_MEASURES,
  screenShape: OUTLINE_MEASURES + 1,
  screenPaint: OUTLINE_MEASURES + 1 + SWATCH_MEASURES,
  judgeShape: 2 * OUTLINE_MEASURES + SHAPE_MEASURES + FIT_MEASURES,
  judgePaint: 2 * OUTLINE_MEASURES + SHAPE_MEASURES + FIT_MEASURES + SWATCH_MEASURES + PAINT_MEASURES,
  matchDetail: DETAIL_MATCH_MEASURES + DETAIL_TRAITS,
  screenDetail: OUTLINE_MEASURES + DETAIL_TRAITS + 3,
} as const;
export type NetworkName = keyof typeof NETWORK_INPUTS;

const SCREEN_POINTS = 40;
const JUDGE_POINTS = 96;
/** Level pixels of radius that a view is measured at, at most. */
const MEASURED_RADIUS = 72;
/** With fewer swatches than this, the side in view has too little paint to go by. */
export const MIN_SWATCHES = 12;

/** No light leaves fewer of the swatches with their colour's name, however well the shape fits. Log odds for each unit less. */
const NAMED = { least: 0.4, slope: 20 };

const MIN_OUTLINE_POINTS = 8;
/** The edge evidence at which the odds are even, and the log odds for each unit of it. */
const EDGES_ALONE = { evenOdds: 0.7, slope: 12 };
/** Clutter seldom gives more edge evidence than this. */
const RARE_EVIDENCE = 0.6;

const decode = (name: NetworkName): ReturnType<typeof decodeNetwork> =>
  decodeNetwork(NETWORK_INPUTS[name], JUDGE_WEIGHTS[name]);
const NETWORKS = {
  matchShape: decode("matchShape"),
  matchPaint: decode("matchPaint"),
  matchFineShape: decode("matchFineShape"),
  matchFinePaint: decode("matchFinePaint"),
  screenShape: decode("screenShape"),
  screenPaint: decode("screenPaint"),
  judgeShape: decode("judgeShape"),
  judgePaint: decode("judgePaint"),
  matchDetail: decode("matchDetail"),
  screenDetail: decode("screenDetail"),
};

/** Copies a kernel's measures to their place, and returns the place after them. */
function gather({ kernels }: FitContext, at: number, address: Address, count: number): number {
  kernels.floats.copyWithin(kernels.measures / 4 + at, address / 4, address / 4 + count);
  return at + count;
}

/** The same for measures that no kernel took. */
function append({ kernels }: FitContext, at: number, values: readonly number[]): number {
  kernels.floats.set(values, kernels.measures / 4 + at);
  return at + values.length;
}

function decide(
  context: FitContext,
  name: NetworkName,
  detail?: Detail,
  at: Address = context.kernels.measures,
): number {
  context.onMeasured?.(name, context.kernels.floats.slice(at / 4, at / 4 + NETWORK_INPUTS[name]), detail?.aim);
  return context.kernels.evaluate(NETWORKS[name], at);
}

function showsPaint(context: FitContext, view: Address): boolean {
  return context.seesPaint && context.kernels.call.swatchCount(view) >= MIN_SWATCHES;
}

/** The networks know surfaces with outlines, not drawn lines or a view from so near that no outline shows. */
function lacksOutline({ kernels, model }: FitContext, view: Address): boolean {
  return model.hasDrawnLines || kernels.call.edgePointCount(view, CONTOUR) < MIN_OUTLINE_POINTS;
}

function byEdgesAlone(fit: Fit): number {
  return EDGES_ALONE.slope * (edgeEvidence(fit) - EDGES_ALONE.evenOdds);
}

function measuresOf(fit: Fit): number[] {
  const evidence = edgeEvidence(fit);
  return [fit.agreement, fit.lineAgreement, evidence, Math.max(0, evidence - RARE_EVIDENCE)];
}

/** A first verdict on a template's match, from its measures at this address. */
export function rank(context: FitContext, address: Address, usesPaint: boolean): number {
  return decide(context, usesPaint ? "matchPaint" : "matchShape", undefined, address);
}

/** The same once it has been fitted finely. */
export function rankFinely(context: FitContext, address: Address, usesPaint: boolean): number {
  return decide(context, usesPaint ? "matchFinePaint" : "matchFineShape", undefined, address);
}

/** The same for a detail's match, from the address of its record. */
export function rankDetail(context: FitContext, address: Address, detail: Detail): number {
  append(context, gather(context, 0, address + 4 * MATCH_FIRST_MEASURE, DETAIL_MATCH_MEASURES), detail.traits);
  return decide(context, "matchDetail", detail);
}

/** A quick verdict on the working pose, from a view of what lies within `reach` of a detail's radii. */
export function screenDetail(context: FitContext, view: Address, detail: Detail, reach: number): number {
  const { call } = context.kernels;
  const at = gather(context, 0, call.measureOutline(view, SCREEN_POINTS, 1), OUTLINE_MEASURES);
  const length = call.edgeLength(view, CONTOUR) + call.edgeLength(view, INNER);
  const nearness = detail.radius / Math.max(transformPoint(context.pose, detail.aim)[2], 0.01);
  append(context, at, [...detail.traits, Math.log(reach), Math.log(0.1 + length / detail.radius), Math.log(nearness)]);
  return decide(context, "screenDetail", detail);
}

/** A quick verdict on the working pose from a view's points alone, which need be only roughly of that pose. */
export function screen(context: FitContext, view: Address, usesPaint: boolean): number {
  const { call } = context.kernels;
  const level = context.levelFor(view, MEASURED_RADIUS);
  const at = gather(context, 0, call.measureOutline(view, SCREEN_POINTS, level), OUTLINE_MEASURES);
  append(context, at, [level]);
  if (lacksOutline(context, view)) return byEdgesAlone(assess(context, view, JUDGE_POINTS));
  if (!usesPaint || !showsPaint(context, view)) return decide(context, "screenShape");
  gather(context, at + 1, call.measureSwatches(view, SCREEN_POINTS, level), SWATCH_MEASURES);
  return decide(context, "screenPaint");
}

/** Renders the model at the working pose, of which `fit` must be, and weighs how well that explains the frame. */
export function judge(context: FitContext, fit: Fit): Verdict {
  const { view } = fit;
  const { call } = context.kernels;
  if (lacksOutline(context, view)) return { byShape: byEdgesAlone(fit) };
  const level = Math.max(1, context.levelFor(view, MEASURED_RADIUS));
  let at = gather(context, 0, call.measureOutline(view, JUDGE_POINTS, 0), OUTLINE_MEASURES);
  at = gather(context, at, call.measureOutline(view, JUDGE_POINTS, level), OUTLINE_MEASURES);
  context.views.rasterizeGrid(context.pose, context.frame.camera, view);
  at = gather(context, at, call.measureShape(context.model.mesh, view, JUDGE_POINTS), SHAPE_MEASURES);
  at = append(context, at, measuresOf(fit));
  const byShape = Math.max(decide(context, "judgeShape"), context.isCloseUp(fit.pose) ? byEdgesAlone(fit) : -Infinity);
  if (!showsPaint(context, view)) return { byShape };
  at = gather(context, at, call.measurePaint(view, JUDGE_POINTS), PAINT_MEASURES);
  const swatches = call.measureSwatches(view, JUDGE_POINTS, context.textureLevel(view));
  gather(context, at, swatches, SWATCH_MEASURES);
  const clash = Math.max(0, NAMED.least - context.kernels.floats[swatches / 4 + SWATCHES_NAMED]);
  return { byShape, byPaint: decide(context, "judgePaint") - NAMED.slope * clash };
}
