// Measures of the working pose that need only a view's edge points: cheap enough for hundreds of candidates.

import { camera, pose, projectEdge, projected } from "../camera";
import { measureAgreement } from "../following/agreement";
import { clearLines, sumLines } from "../following/image-lines";
import {
  brightnessLane,
  chromaLanes,
  lengthOf,
  roughLog,
  sampleColour,
  saturate,
  toneDistance,
  toneOf,
} from "../image/colour-space";
import { Level, levelAt } from "../image/pyramid";
import { dot, greater, lesser, zOf } from "../lanes";
import {
  AGREEMENT_CHANCE,
  AGREEMENT_HIDDEN,
  AGREEMENT_MATCHED,
  AGREEMENT_WEIGHT,
  CONTOUR,
  INNER,
  LINES_COUNT,
  LINES_MATCHED,
} from "../layout";
import { floatAt } from "../memory";
import { edgePointAt, View } from "../model/view";
import { Moments, meanOf, report, startMeasures } from "./measures";

/** Level pixels from the outline to the samples on each side of it. */
const NEAR_SIDE: f32 = 2;
const FAR_SIDE: f32 = 5;
/** Of `toneDistance`: half of a clear difference. */
const HALF_DIFFERENCE: f32 = 0.1;
const MAX_POINTS = 192;

const sides = changetype<Moments>(memory.data(offsetof<Moments>(), 16));
/** For each point that is seen, the tones just inside and just outside. */
const tones = memory.data(MAX_POINTS * 32, 16);

/** Reports the share of a list that is matched, and the share that would be by chance. Returns the share in view. */
export function reportAgreement(view: View, list: i32, count: i32, level: i32): f32 {
  const sums = measureAgreement(view, list, count, level, level === 0 ? 2 : 1.5);
  const weight = floatAt(sums, AGREEMENT_WEIGHT);
  report(meanOf(floatAt(sums, AGREEMENT_MATCHED), weight));
  report(meanOf(floatAt(sums, AGREEMENT_CHANCE), weight));
  return weight / (weight + floatAt(sums, AGREEMENT_HIDDEN) + <f32>1e-6);
}

/** Returns the address of the layout's `OUTLINE_MEASURES`. */
export function measureOutline(view: View, count: i32, levelIndex: i32): usize {
  const measures = startMeasures();
  const innerShare = lesser(1, view.innerLength / (view.contourLength + <f32>1e-6));
  clearLines();
  report(reportAgreement(view, CONTOUR, count, levelIndex));
  reportAgreement(view, INNER, <i32>ceil(<f32>count * innerShare), levelIndex);
  report(saturate(view.innerLength, view.contourLength + <f32>1e-6));
  const lines = sumLines();
  report(roughLog(1 + floatAt(lines, LINES_COUNT)));
  report(floatAt(lines, LINES_MATCHED) / floatAt(lines, LINES_COUNT));
  const pixels = (view.contourLength * camera.fx) / greater(zOf(pose.origin), 1);
  report(roughLog(1 + pixels * levelAt(levelIndex).scale));
  measureSides(view, min(min(count, MAX_POINTS), view.contourCount), levelAt(levelIndex));
  return measures;
}

function toneBeside(level: Level, across: f32, along: f32): v128 {
  const u = projected.u + (across * projected.normalU - along * projected.normalV) / level.scale;
  const v = projected.v + (across * projected.normalV + along * projected.normalU) / level.scale;
  return toneOf(sampleColour(level, u, v));
}

function measureSides(view: View, count: i32, level: Level): void {
  sides.clear();
  let contrast: f32 = 0;
  let unbroken: f32 = 0;
  let roughInside: f32 = 0;
  let roughOutside: f32 = 0;
  let crossing: f32 = 0;
  let seen = 0;
  for (let index = 0; index < count; index++) {
    const point = edgePointAt(view, CONTOUR, index);
    if (point.matched < 0 || !projectEdge(point.position, point.tangent)) continue;
    const inside = toneBeside(level, -NEAR_SIDE, 0);
    const outside = toneBeside(level, NEAR_SIDE, 0);
    v128.store(tones + <usize>(seen << 5), inside);
    v128.store(tones + <usize>(seen++ << 5), outside, 16);
    sides.add(inside, outside);
    const difference = saturate(toneDistance(inside, outside), HALF_DIFFERENCE);
    contrast += difference;
    unbroken += greater(0, 1 - 3 * difference) * (1 - point.matched);
    // A pattern that changes alike on both sides, along the outline, runs on beneath it.
    const changeInside = f32x4.sub(toneBeside(level, -NEAR_SIDE, FAR_SIDE), inside);
    const changeOutside = f32x4.sub(toneBeside(level, NEAR_SIDE, FAR_SIDE), outside);
    const energy = dot(changeInside, changeInside) + dot(changeOutside, changeOutside);
    crossing += (2 * dot(changeInside, changeOutside)) / (energy + <f32>0.02);
    roughInside += saturate(toneDistance(toneBeside(level, -FAR_SIDE, 0), inside), HALF_DIFFERENCE);
    roughOutside += saturate(lengthOf(changeOutside), 2 * HALF_DIFFERENCE);
  }
  let likeInside: f32 = 0;
  let leaking: f32 = 0;
  for (let index = 0; index < seen; index++) {
    const inside = toneDistance(v128.load(tones + <usize>(index << 5)), sides.meanA);
    const outside = toneDistance(v128.load(tones + <usize>(index << 5), 16), sides.meanA);
    likeInside += (outside - inside) / (outside + inside + HALF_DIFFERENCE / 2);
    leaking += 1 - saturate(outside * outside, HALF_DIFFERENCE * HALF_DIFFERENCE);
  }
  const total = <f32>seen;
  report(meanOf(contrast, total));
  report(meanOf(unbroken, total));
  report(meanOf(crossing, total));
  report(meanOf(roughInside, total));
  report(meanOf(roughOutside, total));
  report(meanOf(likeInside, total));
  report(meanOf(leaking, total));
  report(saturate(sqrt<f32>(sides.varianceA(chromaLanes())), HALF_DIFFERENCE));
  report(saturate(sqrt<f32>(sides.varianceA(brightnessLane())), 3 * HALF_DIFFERENCE));
  report(sides.correlation(chromaLanes(), 0.02));
  report(sides.correlation(brightnessLane(), 0.05));
}
