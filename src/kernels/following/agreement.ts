// How well a view's edges agree with the image at the working pose, and how well they would by chance.
import { projectEdge, projected } from "../camera";
import { levelAt } from "../image/pyramid";
import { greater, lesser } from "../lanes";
import {
  AGREEMENT_CHANCE,
  AGREEMENT_FLOATS,
  AGREEMENT_HIDDEN,
  AGREEMENT_MATCHED,
  AGREEMENT_WEIGHT,
  TEXTURE,
} from "../layout";
import { floatAt, setFloatAt } from "../memory";
import { isCovered } from "../model/cover";
import { edgeLength, edgePointAt, edgePointCount, View } from "../model/view";
import { candidateAt, favourColourStep, OUT_OF_IMAGE, searchEdge } from "./edge-search";
import { addToLine } from "./image-lines";

/** Level pixels each way over which the density of edges is taken. */
const RANGE: i32 = 5;

const totals = memory.data(AGREEMENT_FLOATS * 4, 16);

function addTo(field: i32, value: f32): void {
  setFloatAt(totals, field, floatAt(totals, field) + value);
}

/**
 * Returns the address of the sums named in the layout.
 * @param tolerance Level pixels off at which a match counts for nothing.
 */
export function measureAgreement(view: View, list: i32, count: i32, levelIndex: i32, tolerance: f32): usize {
  const level = levelAt(levelIndex);
  const inverseTolerance = level.scale / tolerance;
  // The area under the parabola that matches are weighted by, over the length searched.
  const chanceShare: f32 = (tolerance * 4) / 3 / <f32>(RANGE * 2 + 1);
  memory.fill(totals, 0, AGREEMENT_FLOATS * 4);
  const end = min(count, edgePointCount(view, list));
  const length = edgeLength(view, list) / <f32>end;
  for (let index = 0; index < end; index++) {
    const point = edgePointAt(view, list, index);
    const found = projectEdge(point.position, point.tangent) && !isCovered() ? searchEdge(level, RANGE) : OUT_OF_IMAGE;
    if (found === OUT_OF_IMAGE) {
      point.matched = -1;
      addTo(AGREEMENT_HIDDEN, point.strength);
      continue;
    }
    if (list === TEXTURE) favourColourStep(found, point.colourStep);
    let matched: f32 = 0;
    let elsewhere: f32 = 0;
    for (let k = 0; k < found; k++) {
      const candidate = candidateAt(k);
      const miss = candidate.offset * inverseTolerance;
      const value = lesser(1, 1.5 * candidate.clarity) * sqrt<f32>(sqrt<f32>(candidate.prominence));
      matched = greater(matched, value * (1 - miss * miss));
      elsewhere += value;
    }
    point.matched = matched;
    point.chance = (elsewhere - matched) * chanceShare;
    point.u = projected.u;
    point.v = projected.v;
    if (list !== TEXTURE) addToLine(length, matched);
    addTo(AGREEMENT_WEIGHT, point.strength);
    addTo(AGREEMENT_MATCHED, point.strength * matched);
    addTo(AGREEMENT_CHANCE, point.strength * point.chance);
  }
  return totals;
}
