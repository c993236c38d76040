import { project, resizeIntrinsics } from "../../geometry/intrinsics.js";
import { type Pose, transformPoint } from "../../geometry/pose.js";
import { add, scale, type Vector3 } from "../../geometry/vector.js";
import { CONTOUR, INNER, POINT_MATCHED, POINT_TANGENT, POINT_WORDS } from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import { TOLERANCES } from "../following/agreement.js";

/** Enough for every edge sample of an intricate model. */
const POINTS = 8192;
/** Raster pixels each way from a sample, so that neighbouring dashes join. */
const HALF_DASH = 1.4;

export interface LineModel {
  /** x0, y0, x1, y1 of each dash, in the frame's pixels. */
  readonly lines: Float32Array;
  /** From 0 to 1 for each dash: how well an image edge matches it. */
  readonly matches: Float32Array;
}

export const NO_LINES: LineModel = { lines: new Float32Array(0), matches: new Float32Array(0) };

/** The unit model's visible edges at a pose. */
export function traceLineModel(context: FitContext, pose: Pose): LineModel {
  const { kernels, views, frame } = context;
  const { call } = kernels;
  const { camera } = frame;
  const [growX, growY] = frame.shrinkage;
  const frameCamera = resizeIntrinsics(camera, camera.width * growX, camera.height * growY);
  const view = call.createView(POINTS, 0, 0);
  context.moveTo(pose);
  const { zoom } = views.draw(view, pose, camera);
  const floats = kernels.floats;
  const vectorAt = (index: number): Vector3 => [floats[index], floats[index + 1], floats[index + 2]];
  const lines: number[] = [];
  const matches: number[] = [];
  for (const list of [CONTOUR, INNER]) {
    call.measureAgreement(view, list, POINTS, 0, TOLERANCES[0]);
    const first = call.edgePoints(view, list) / 4;
    for (let index = 0; index < call.edgePointCount(view, list); index++) {
      const position = vectorAt(first + index * POINT_WORDS);
      const nearby = add(position, scale(vectorAt(first + index * POINT_WORDS + POINT_TANGENT), 1e-3));
      const [u, v] = project(frameCamera, transformPoint(pose, position));
      const [nearbyU, nearbyV] = project(frameCamera, transformPoint(pose, nearby));
      const stretch = (HALF_DASH * growX) / zoom / (Math.hypot(nearbyU - u, nearbyV - v) || 1);
      const x = (nearbyU - u) * stretch;
      const y = (nearbyV - v) * stretch;
      matches.push(Math.max(0, floats[first + index * POINT_WORDS + POINT_MATCHED]));
      lines.push(u - x, v - y, u + x, v + y);
    }
  }
  call.release(view);
  return { lines: Float32Array.from(lines), matches: Float32Array.from(matches) };
}
