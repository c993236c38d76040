// Slides a view's edge points, as projected at the working pose, over a level's response maps.
import { camera, projectEdge, projected } from "./camera";
import { roundToInt, sumIntLanes } from "./lanes";
import {
  MATCH_COLUMN,
  MATCH_FLOATS,
  MATCH_NOISE,
  MATCH_ROW,
  MATCH_SCORE,
  TEMPLATE_RADIUS,
  TEMPLATE_STEP,
} from "./layout";
import { intAt, setFloatAt, setIntAt } from "./memory";
import { sixteenths } from "./orientations";
import { levelAt } from "./pyramid";
import { NEUTRAL, Responses, responseOffset, responsesAt } from "./responses";
import { edgePointAt, edgePointCount, View } from "./view";

/** Sixteen responses of at most 15 add up within a byte. */
const GROUP = 16;
const FEATURES = 4 * GROUP;
/** Inner edges show less reliably than the contour, so they get less than their share of the features. */
const INNER_SHARE: f32 = 0.6;

const offsets = memory.data(FEATURES * 4, 16);
const match = memory.data(MATCH_FLOATS * 4, 16);

function addFeatures(responses: Responses, scale: f32, view: View, inner: bool, first: i32, end: i32): void {
  const available = edgePointCount(view, inner);
  for (let feature = first; feature < end; feature++) {
    const point = edgePointAt(view, inner, (feature - first) % available);
    let x: f32 = 0;
    let y: f32 = 0;
    if (projectEdge(point.position, point.tangent)) {
      x = (projected.u - camera.cx) * scale;
      y = (projected.v - camera.cy) * scale;
    }
    const limit = <f32>TEMPLATE_RADIUS;
    const cosine = projected.normalU * projected.normalU - projected.normalV * projected.normalV;
    const sine: f32 = 2 * projected.normalU * projected.normalV;
    // A direction between two orientations goes to either in turn.
    const fine = i32x4.extract_lane(sixteenths(f32x4.splat(cosine), f32x4.splat(sine)), 0);
    const orientation = ((fine + (feature & 1)) >> 1) & 7;
    const cellX = roundToInt(max(-limit, min(limit, x)) / 2);
    const cellY = roundToInt(max(-limit, min(limit, y)) / 2);
    setIntAt(offsets, feature, responseOffset(responses, cellX, cellY, orientation));
  }
}

const totals = memory.data(4 * 64, 16);

/** Sums each group's responses at 64 neighbouring positions. */
function sumGroups(base: usize): void {
  for (let group = 0; group < 4; group++) {
    let a = i8x16.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let feature = group * GROUP; feature < (group + 1) * GROUP; feature++) {
      const address = base + <usize>intAt(offsets, feature);
      a = i8x16.add(a, v128.load(address));
      b = i8x16.add(b, v128.load(address, 16));
      c = i8x16.add(c, v128.load(address, 32));
      d = i8x16.add(d, v128.load(address, 48));
    }
    const target = totals + <usize>(group << 6);
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
  }
}

/**
 * Finds the best place, within a box of full-size pixels, for the model's origin, which the working pose must put on
 * the optical axis. Returns the address of the match record in the layout. A perfect score is about 1.
 */
export function matchTemplate(view: View, levelIndex: i32, left: f32, top: f32, right: f32, bottom: f32): usize {
  const responses = responsesAt(levelIndex);
  const scale = levelAt(levelIndex).scale;
  setFloatAt(match, MATCH_SCORE, 0);
  if (view.contourCount + view.innerCount === 0) return match;
  const innerLength = INNER_SHARE * view.innerLength;
  const contourFeatures = roundToInt((<f32>FEATURES * view.contourLength) / (view.contourLength + innerLength));
  addFeatures(responses, scale, view, false, 0, contourFeatures);
  addFeatures(responses, scale, view, true, contourFeatures, FEATURES);

  const toSteps = scale / <f32>TEMPLATE_STEP;
  const firstColumn = max(0, roundToInt(left * toSteps));
  const lastColumn = min(responses.columns - 1, roundToInt(right * toSteps));
  const end = min(responses.rows - 1, roundToInt(bottom * toSteps)) * responses.stride + lastColumn + 1;
  let best = GROUP * NEUTRAL;
  let bestPosition = 0;
  let squares = i32x4.splat(0);
  let samples = 0;
  for (let start = max(0, roundToInt(top * toSteps)) * responses.stride + firstColumn; start < end; start += 64) {
    sumGroups(responses.planes + <usize>start);
    for (let part = 0; part < 64; part += 16) {
      const at = totals + <usize>part;
      const scores = i8x16.avgr_u(
        i8x16.avgr_u(v128.load(at), v128.load(at, 64)),
        i8x16.avgr_u(v128.load(at, 128), v128.load(at, 192)),
      );
      const excess = i16x8.sub(i16x8.extend_low_i8x16_u(scores), i16x8.splat(<i16>(GROUP * NEUTRAL + 1)));
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(excess, excess));
      samples += 8;
      let better = i8x16.bitmask(i8x16.gt_u(scores, i8x16.splat(<i8>best)));
      if (!better) continue;
      v128.store(at, scores);
      for (; better; better &= better - 1) {
        const position = start + part + ctz(better);
        const score = <i32>load<u8>(at + <usize>ctz(better));
        const column = position % responses.stride;
        if (score <= best || position >= end || column < firstColumn || column > lastColumn) continue;
        best = score;
        bestPosition = position;
      }
    }
  }
  // A step's first cell is centred half a pixel into it.
  setFloatAt(match, MATCH_COLUMN, (<f32>((bestPosition % responses.stride) * TEMPLATE_STEP) + 1) / scale - 0.5);
  setFloatAt(match, MATCH_ROW, (<f32>((bestPosition / responses.stride) * TEMPLATE_STEP) + 1) / scale - 0.5);
  setFloatAt(match, MATCH_NOISE, sqrt<f32>(sumIntLanes(squares) / <f32>samples) / <f32>(GROUP * (15 - NEUTRAL)));
  setFloatAt(match, MATCH_SCORE, <f32>(best - GROUP * NEUTRAL) / <f32>(GROUP * (15 - NEUTRAL)));
  return match;
}
