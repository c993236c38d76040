// Where colours say the contour is, along each contour point's normal (Stoiber et al., SRT3D, arXiv 2110.12715).
import { projectEdge, projected } from "../camera";
import { pixelsAt } from "../finding/point-quads";
import { isInside, Level, levelAt } from "../image/pyramid";
import { dot, greater, plusProduct, roundLanes, roundToInt, sumLanes } from "../lanes";
import { CONTOUR } from "../layout";
import { floatAt } from "../memory";
import { isCovered } from "../model/cover";
import { EdgePoint, edgePointAt, View } from "../model/view";
import { binAt, Colours, insideProbabilities, insideProbability, locateSectors, selectSector } from "./colours";
import { addConstraint, setChoice } from "./constraints";

/** The contour may lie at any of these borders between segments. */
const POSITIONS = 12;
/** Segments around a position that vote on it. */
const WINDOW = 8;
const SEGMENTS = POSITIONS + WINDOW - 1;
/** The smoothed step 0.43·tanh(−x), at the middles of the window's segments. */
const STEP_FUNCTION = memory.data<f32>([0.429, 0.424, 0.389, 0.199, -0.199, -0.389, -0.424, -0.429]);
/** Segments²: no line is surer than this. */
const MIN_VARIANCE: f32 = 0.5;
/** Likelihood, over that of undecided colours, at which a line is as likely to hold the contour as not. */
const EVEN_EVIDENCE: f32 = 2;
/** Segments of object and of background that a line needs. */
const MIN_ROOM: f32 = 2;

/** For each segment, P(inside) − P(outside). */
const leanings = memory.data((SEGMENTS + 1) * 4, 16);

/** Reads the last projected point's line. What lies past the point's room or the image counts as undecided. */
function readLine(level: Level, point: EdgePoint, segment: f32): void {
  const inward = f32x4.splat(-point.inside * projected.scale);
  const outward = f32x4.splat(point.outside * projected.scale);
  const sideU = f32x4.splat(0.25 * segment * (projected.normalU + projected.normalV));
  const sideV = f32x4.splat(0.25 * segment * (projected.normalV - projected.normalU));
  const one = f32x4.splat(1);
  const margin = f32x4.splat(segment);
  for (let index = 0; index < SEGMENTS; index += 4) {
    const along = f32x4.mul(f32x4.add(f32x4.splat(<f32>(index - SEGMENTS / 2)), f32x4(0, 1, 2, 3)), margin);
    const x = plusProduct(f32x4.splat(projected.u), along, f32x4.splat(projected.normalU));
    const y = plusProduct(f32x4.splat(projected.v), along, f32x4.splat(projected.normalV));
    const hasRoom = v128.and(f32x4.gt(along, inward), f32x4.lt(along, outward));
    const isRead = v128.and(hasRoom, v128.and(isBetween(x, margin, level.width), isBetween(y, margin, level.height)));
    let inside: v128;
    if (segment < 2.5) inside = insideAt(level, x, y, isRead);
    else {
      const first = insideAt(level, f32x4.add(x, sideU), f32x4.add(y, sideV), isRead);
      const second = insideAt(level, f32x4.sub(x, sideU), f32x4.sub(y, sideV), isRead);
      const both = f32x4.mul(first, second);
      inside = f32x4.div(both, plusProduct(both, f32x4.sub(one, first), f32x4.sub(one, second)));
    }
    v128.store(leanings + <usize>(index << 2), v128.and(f32x4.sub(f32x4.add(inside, inside), one), isRead));
  }
}

function isBetween(coordinates: v128, margin: v128, size: i32): v128 {
  return v128.and(
    f32x4.ge(coordinates, margin),
    f32x4.lt(f32x4.add(coordinates, margin), f32x4.splat(<f32>(size - 1))),
  );
}

function insideAt(level: Level, x: v128, y: v128, isRead: v128): v128 {
  return insideProbabilities(pixelsAt(level, v128.and(roundLanes(x), isRead), v128.and(roundLanes(y), isRead)));
}

/** The likelihoods of four neighbouring positions. */
function likelihoods(first: i32): v128 {
  const one = f32x4.splat(1);
  let product = one;
  for (let k = 0; k < WINDOW; k++) {
    const leaning = v128.load(leanings + <usize>((first + k) << 2));
    product = f32x4.mul(product, plusProduct(one, leaning, f32x4.splat(2 * floatAt(STEP_FUNCTION, k))));
  }
  return product;
}

/** @param segment Pixels in a segment; a line sees 5.5 segments each way. */
export function addRegionConstraints(colours: Colours, view: View, count: i32, segment: f32, weight: f32): void {
  const level = levelAt(0);
  const lowPositions = f32x4(-5.5, -4.5, -3.5, -2.5);
  const middlePositions = f32x4(-1.5, -0.5, 0.5, 1.5);
  const highPositions = f32x4(2.5, 3.5, 4.5, 5.5);
  locateSectors();
  for (let index = 0, end = min(count, view.contourCount); index < end; index++) {
    const point = edgePointAt(view, CONTOUR, index);
    if (!projectEdge(point.position, point.tangent) || isCovered() || !isInside(level, projected.u, projected.v, 0, 0))
      continue;
    if (min(point.inside, point.outside) * projected.scale < MIN_ROOM * segment) continue;
    selectSector(colours);
    readLine(level, point, segment);
    const low = likelihoods(0);
    const middle = likelihoods(4);
    const high = likelihoods(8);
    const total = sumLanes(f32x4.add(f32x4.add(low, middle), high));
    const lowMoment = f32x4.mul(low, lowPositions);
    const middleMoment = f32x4.mul(middle, middlePositions);
    const highMoment = f32x4.mul(high, highPositions);
    const mean = sumLanes(f32x4.add(f32x4.add(lowMoment, middleMoment), highMoment)) / total;
    const square = dot(lowMoment, lowPositions) + dot(middleMoment, middlePositions) + dot(highMoment, highPositions);
    const variance = greater(square / total - mean * mean, MIN_VARIANCE) * segment * segment;
    const belief = total / (total + EVEN_EVIDENCE * <f32>POSITIONS);
    addConstraint(
      point.position,
      projected.u,
      projected.v,
      projected.normalU,
      projected.normalV,
      3 * sqrt<f32>(variance),
    );
    setChoice(0, mean * segment, (weight * belief) / variance);
  }
}

/** From −1 to 1: how much more the object's colours lie just inside the contour than just outside it. */
export function measureSeparation(colours: Colours, view: View, count: i32): f32 {
  const level = levelAt(0);
  let sum: f32 = 0;
  let lines: f32 = 0;
  locateSectors();
  for (let index = 0, end = min(count, view.contourCount); index < end; index++) {
    const point = edgePointAt(view, CONTOUR, index);
    if (!projectEdge(point.position, point.tangent) || isCovered() || !isInside(level, projected.u, projected.v, 8, 8))
      continue;
    selectSector(colours);
    for (let along: f32 = 2; along < 4; along += 1.5) {
      if (min(point.inside, point.outside) * projected.scale < along) break;
      const x = along * projected.normalU;
      const y = along * projected.normalV;
      sum += insideProbability(binAt(level, roundToInt(projected.u - x), roundToInt(projected.v - y)));
      sum -= insideProbability(binAt(level, roundToInt(projected.u + x), roundToInt(projected.v + y)));
      lines += 1;
    }
  }
  return lines > 0 ? sum / lines : 0;
}
