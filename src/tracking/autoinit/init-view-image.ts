import { project } from "../../geometry/intrinsics.js";
import { transformPoint } from "../../geometry/pose.js";
import { add, scale } from "../../geometry/vector.js";
import type { Frame } from "../types.js";
import type { InitView } from "./init-view.js";
import { pointsOf } from "./init-views.js";

const SIZE = 256;
/** Pixels each way from a point. */
const HALF_DASH = 3;

/** The view's edge points as white dashes on black, as its camera sees them. */
export function drawInitView(view: InitView): Frame {
  const focal = SIZE / 2 / Math.tan(view.fieldOfView / 2);
  const camera = { width: SIZE, height: SIZE, fx: focal, fy: focal, cx: SIZE / 2, cy: SIZE / 2, skew: 0 };
  const data = new Uint8Array(SIZE * SIZE * 4).map((_, index) => (index % 4 === 3 ? 255 : 0));
  for (const { position, tangent } of pointsOf(view)) {
    for (let along = -HALF_DASH; along <= HALF_DASH; along += 0.5) {
      const point = transformPoint(view.modelToCamera, add(position, scale(tangent, (along * view.distance) / focal)));
      const [x, y] = project(camera, point).map(Math.round);
      if (point[2] > 0 && x >= 0 && y >= 0 && x < SIZE && y < SIZE)
        data.fill(255, 4 * (y * SIZE + x), 4 * (y * SIZE + x + 1));
    }
  }
  return { width: SIZE, height: SIZE, data };
}
