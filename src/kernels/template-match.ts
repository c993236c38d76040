// Slides a view's edge points over a level's response maps.
import { camera, projectEdge, projected, toCamera } from "./camera";
import { roundLanes, roundToInt, sumIntLanes, xOf, yOf, zOf } from "./lanes";
import { TEMPLATE_RADIUS, TEMPLATE_STEP } from "./layout";
import { intAt, setFloatAt, setIntAt } from "./memory";
import { sixteenths } from "./orientations";
import { levelAt } from "./pyramid";
import { NEUTRAL, Responses, responseOffsets, responsesAt } from "./responses";
import { edgePointAt, edgePointCount, View } from "./view";

/** Sixteen responses of at most 15 add up within a byte. */
const GROUP = 16;
const FEATURES = 4 * GROUP;
const BLANK_SCORE = GROUP * NEUTRAL;
/** Inner edges show less reliably than the contour, so they get less than their share of the features. */
const INNER_SHARE: f32 = 0.6;
/** Where the first half of the features scores less than this share of the best so far, the second is not read. */
const PROMISING: f32 = 0.8;

const xs = memory.data(FEATURES * 4, 16);
const ys = memory.data(FEATURES * 4, 16);
const zs = memory.data(FEATURES * 4, 16);
const orientations = memory.data(FEATURES * 4, 16);
const offsets = memory.data(FEATURES * 4, 16);
/** Scores at 16 columns by 4 rows, for each half of the features. */
const halves = memory.data(2 * 64, 16);

@unmanaged
export class Placement {
  /** A perfect one is about 1. */
  score: f32;
  /** The root mean square of the scores at all places. */
  noise: f32;
  /** In full-size pixels. */
  column: f32;
  row: f32;
}

export const placement = changetype<Placement>(memory.data(offsetof<Placement>(), 16));

/** Takes the features from a view at the working pose. False if it has no edges. */
export function setTemplate(view: View): bool {
  if (view.contourCount + view.innerCount === 0) return false;
  const innerLength = view.innerCount > 0 ? INNER_SHARE * view.innerLength : <f32>0;
  const contourShare = view.contourCount > 0 ? view.contourLength / (view.contourLength + innerLength + 1e-9) : <f32>0;
  const contourFeatures = view.innerCount > 0 ? roundToInt(contourShare * <f32>FEATURES) : FEATURES;
  addFeatures(view, false, 0, contourFeatures);
  addFeatures(view, true, contourFeatures, FEATURES);
  return true;
}

function addFeatures(view: View, inner: bool, first: i32, end: i32): void {
  const available = edgePointCount(view, inner);
  for (let index = 0; index < end - first; index++) {
    const point = edgePointAt(view, inner, index % available);
    // Each half of the features gets one half of each list, which is spread over the whole view.
    const early = ((end + 1) >> 1) - ((first + 1) >> 1);
    const feature = index < early ? ((first + 1) >> 1) + index : FEATURES / 2 + (first >> 1) + index - early;
    projectEdge(point.position, point.tangent);
    const cosine = projected.normalU * projected.normalU - projected.normalV * projected.normalV;
    const sine: f32 = 2 * projected.normalU * projected.normalV;
    // A direction between two orientations goes to either in turn.
    const fine = i32x4.extract_lane(sixteenths(f32x4.splat(cosine), f32x4.splat(sine)), 0);
    setIntAt(orientations, feature, ((fine + (index & 1)) >> 1) & 7);
    const position = toCamera(point.position);
    setFloatAt(xs, feature, xOf(position));
    setFloatAt(ys, feature, yOf(position));
    setFloatAt(zs, feature, zOf(position));
  }
}

function toCells(coordinates: v128, cellsPerUnit: v128): v128 {
  const limit = f32x4.splat(<f32>(TEMPLATE_RADIUS / 2));
  return roundLanes(f32x4.pmin(limit, f32x4.pmax(f32x4.neg(limit), f32x4.mul(coordinates, cellsPerUnit))));
}

function placeFeatures(responses: Responses, scale: f32, farther: f32): void {
  for (let at: usize = 0; at < <usize>(FEATURES * 4); at += 16) {
    const perDepth = f32x4.div(f32x4.splat(scale / 2), f32x4.add(v128.load(zs + at), f32x4.splat(farther)));
    const cellX = toCells(v128.load(xs + at), f32x4.mul(perDepth, f32x4.splat(camera.fx)));
    const cellY = toCells(v128.load(ys + at), f32x4.mul(perDepth, f32x4.splat(camera.fy)));
    v128.store(offsets + at, responseOffsets(responses, cellX, cellY, v128.load(orientations + at)));
  }
}

/** Leaves the mean of two groups' sums in `halves`, and returns the greatest in each column. */
function sumHalf(half: i32, base: usize, stride: usize): v128 {
  const target = halves + <usize>(half << 6);
  let greatest = i8x16.splat(0);
  for (let group = 0; group < 2; group++) {
    let a = i8x16.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let feature = (2 * half + group) * GROUP, end = feature + GROUP; feature < end; feature++) {
      const address = base + <usize>intAt(offsets, feature);
      a = i8x16.add(a, v128.load(address));
      b = i8x16.add(b, v128.load(address + stride));
      c = i8x16.add(c, v128.load(address + 2 * stride));
      d = i8x16.add(d, v128.load(address + 3 * stride));
    }
    if (group === 1) {
      a = i8x16.avgr_u(a, v128.load(target));
      b = i8x16.avgr_u(b, v128.load(target, 16));
      c = i8x16.avgr_u(c, v128.load(target, 32));
      d = i8x16.avgr_u(d, v128.load(target, 48));
      greatest = i8x16.max_u(i8x16.max_u(a, b), i8x16.max_u(c, d));
    }
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
  }
  return greatest;
}

function exceeding(scores: v128, limit: i32): i32 {
  return i8x16.bitmask(i8x16.gt_u(scores, i8x16.splat(<i8>limit)));
}

/**
 * Finds the best place, within a box of full-size pixels, for what lay on the optical axis in `setTemplate`. Fills
 * `placement`.
 * @param farther Model radii by which the template is first moved away.
 */
export function matchTemplate(levelIndex: i32, farther: f32, area: v128): void {
  const responses = responsesAt(levelIndex);
  const scale = levelAt(levelIndex).scale;
  placeFeatures(responses, scale, farther);
  const toSteps = scale / <f32>TEMPLATE_STEP;
  const lastColumn = min(responses.columns - 1, roundToInt(zOf(area) * toSteps));
  const lastRow = min(responses.rows - 1, roundToInt(f32x4.extract_lane(area, 3) * toSteps));
  const stride = <usize>responses.stride;
  let best = BLANK_SCORE;
  let promising = BLANK_SCORE;
  let bestColumn = 0;
  let bestRow = 0;
  let squares = i32x4.splat(0);
  let samples = 1;
  for (let row = max(0, roundToInt(yOf(area) * toSteps)); row <= lastRow; row += 4) {
    for (let column = max(0, roundToInt(xOf(area) * toSteps)); column <= lastColumn; column += 16) {
      const base = responses.planes + <usize>row * stride + <usize>column;
      const greatest = sumHalf(0, base, stride);
      const excess = i16x8.sub(v128.load8x8_u(halves + <usize>((row & 4) << 1)), i16x8.splat(<i16>BLANK_SCORE));
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(excess, excess));
      samples += 8;
      if (!exceeding(greatest, promising)) continue;
      sumHalf(1, base, stride);
      for (let line = 0; line < 4 && row + line <= lastRow; line++) {
        const at = halves + <usize>(line << 4);
        v128.store(at, i8x16.avgr_u(v128.load(at), v128.load(at, 64)));
        for (let better = exceeding(v128.load(at), best); better; better &= better - 1) {
          const score = <i32>load<u8>(at + <usize>ctz(better));
          if (score <= best || column + ctz(better) > lastColumn) continue;
          best = score;
          bestColumn = column + ctz(better);
          bestRow = row + line;
        }
      }
      promising = BLANK_SCORE + roundToInt(PROMISING * <f32>(best - BLANK_SCORE));
    }
  }
  const perfect = <f32>(GROUP * (15 - NEUTRAL));
  // A step's first cell is centred one pixel into it.
  placement.column = <f32>(bestColumn * TEMPLATE_STEP + 1) / scale - 0.5;
  placement.row = <f32>(bestRow * TEMPLATE_STEP + 1) / scale - 0.5;
  placement.noise = sqrt<f32>(sumIntLanes(squares) / <f32>samples) / perfect;
  placement.score = <f32>(best - BLANK_SCORE) / perfect;
}
