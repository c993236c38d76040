import { projectEdge, projected } from "../camera";
import { levelAt } from "../image/pyramid";
import { TEXTURE } from "../layout";
import { isCovered } from "../model/cover";
import { edgePointAt, edgePointCount, View } from "../model/view";
import { addConstraint, CHOICES, setChoice } from "./constraints";
import { candidateAt, favourColourStep, searchEdge } from "./edge-search";

/**
 * Ties the first `count` points of one of a view's lists to the image edges near them.
 * @param range Level pixels searched each way.
 * @param reach Full-size pixels; see `ConstraintBlock`.
 */
export function addEdgeConstraints(
  view: View,
  list: i32,
  count: i32,
  levelIndex: i32,
  range: i32,
  reach: f32,
  weight: f32,
): void {
  const level = levelAt(levelIndex);
  for (let index = 0, end = min(count, edgePointCount(view, list)); index < end; index++) {
    const point = edgePointAt(view, list, index);
    if (!projectEdge(point.position, point.tangent) || isCovered()) continue;
    const found = searchEdge(level, range);
    if (found <= 0) continue;
    if (list === TEXTURE) favourColourStep(found, point.colourStep);
    addConstraint(point.position, projected.u, projected.v, projected.normalU, projected.normalV, reach);
    let total: f32 = 0;
    for (let k = 0; k < found; k++) {
      const candidate = candidateAt(k);
      candidate.clarity *= sqrt<f32>(candidate.prominence);
      total += candidate.clarity;
    }
    for (let choice = 0; choice < min(found, CHOICES); choice++) {
      let best = candidateAt(0);
      for (let k = 1; k < found; k++) if (candidateAt(k).clarity > best.clarity) best = candidateAt(k);
      // A line with many edges says less about any one of them.
      setChoice(choice, best.offset, (weight * point.strength * best.clarity) / (0.5 + 0.5 * total));
      best.clarity = 0;
    }
  }
}
