import { project } from "../geometry/intrinsics.js";
import { type Pose, transformPoint } from "../geometry/pose.js";
import { add, scale, type Vector3 } from "../geometry/vector.js";
import { POINT_TANGENT, POINT_WORDS } from "../kernels/layout.js";
import type { Workbench } from "./workbench.js";

/** Enough for every edge sample of an intricate model. */
const POINTS = 8192;
/** Raster pixels each way from a sample, so that neighbouring dashes join. */
const HALF_DASH = 1.4;

/** The unit model's visible edges as x0, y0, x1, y1 in pixels. */
export function traceLineModel({ kernels, views, frame: { camera } }: Workbench, pose: Pose): Float32Array {
  const { call } = kernels;
  const view = call.createView(POINTS, 0);
  kernels.pose = pose;
  const { zoom } = views.draw(view, pose, camera);
  const floats = kernels.floats;
  const vectorAt = (index: number): Vector3 => [floats[index], floats[index + 1], floats[index + 2]];
  const lines: number[] = [];
  for (const inner of [false, true]) {
    const first = call.edgePoints(view, inner) / 4;
    for (let index = 0; index < call.edgePointCount(view, inner); index++) {
      const position = vectorAt(first + index * POINT_WORDS);
      const nearby = add(position, scale(vectorAt(first + index * POINT_WORDS + POINT_TANGENT), 1e-3));
      const [u, v] = project(camera, transformPoint(pose, position));
      const [nearbyU, nearbyV] = project(camera, transformPoint(pose, nearby));
      const stretch = HALF_DASH / zoom / (Math.hypot(nearbyU - u, nearbyV - v) || 1);
      const x = (nearbyU - u) * stretch;
      const y = (nearbyV - v) * stretch;
      lines.push(u - x, v - y, u + x, v + y);
    }
  }
  call.release(view);
  return Float32Array.from(lines);
}
