// How large a view is in the image, at the working pose.
import { projected, projectPoint } from "../camera";
import { greater, xOf, yOf } from "../lanes";
import { CONTOUR, INNER } from "../layout";
import { edgePointAt, edgePointCount, View } from "./view";

/** Enough to say which pyramid level suits a view. */
const FEW_POINTS = 12;

const box = memory.data(16, 16);

function bound(view: View, count: i32): void {
  let low = f32x4.splat(f32.MAX_VALUE);
  let high = f32x4.neg(low);
  for (let list = CONTOUR; list <= INNER; list++) {
    for (let index = 0, end = min(count, edgePointCount(view, list)); index < end; index++) {
      if (!projectPoint(edgePointAt(view, list, index).position)) continue;
      low = f32x4.pmin(low, f32x4(projected.u, projected.v, 0, 0));
      high = f32x4.pmax(high, f32x4(projected.u, projected.v, 0, 0));
    }
  }
  v128.store(box, v128.shuffle<i64>(low, high, 0, 2));
}

/** Returns the address of the left, top, right and bottom of its edge points. */
export function boundOutline(view: View): usize {
  bound(view, view.edgeCapacity);
  return box;
}

/** Pixels, roughly. */
export function outlineRadius(view: View): f32 {
  bound(view, FEW_POINTS);
  const size = f32x4.sub(v128.load64_zero(box + 8), v128.load64_zero(box));
  return greater(0, 0.28 * (xOf(size) + yOf(size)));
}
