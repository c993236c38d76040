import { project, resizeIntrinsics } from "../../geometry/intrinsics.js";
import { type Pose, transformPoint } from "../../geometry/pose.js";
import { add, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";
import {
  CONTOUR,
  INNER,
  POINT_MATCHED,
  POINT_PART,
  POINT_STRENGTH,
  POINT_TANGENT,
  POINT_WORDS,
} from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import { TOLERANCES } from "../following/agreement.js";
import { type Edgel, linkEdgels } from "./edge-linking.js";
import { isScanned } from "./scanned-mesh.js";

/** Enough for every edge sample of an intricate model. */
const POINTS = 8192;
/** Raster pixels each way from a sample, so that neighbouring dashes join. */
const HALF_DASH = 1.4;
/** Raster pixels within which a scan's edges become one line: twice the spacing of samples. */
const LINK_REACH = 4;
/** The fewest steps of that length in a line. A short piece of contour is real, while a short crease is a bump. */
const CONTOUR_STEPS = 3;
const INNER_STEPS = 6;

export interface LineModel {
  /** x0, y0, x1, y1 of each dash, in the frame's pixels. */
  readonly lines: Float32Array;
  /** From 0 to 1 for each dash: how well an image edge matches it. */
  readonly matches: Float32Array;
}

export const NO_LINES: LineModel = { lines: new Float32Array(0), matches: new Float32Array(0) };

/** The unit model's visible edges at a pose. A scan has edges at each bump, so these are linked into lines. */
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
  const edgels: Edgel[] = [];
  const pixel = growX / zoom;
  const draw = (from: Vector3, to: Vector3): void => {
    lines.push(from[0], from[1], to[0], to[1]);
    matches.push(to[2]);
  };
  for (const list of [CONTOUR, INNER]) {
    call.measureAgreement(view, list, POINTS, 0, TOLERANCES[0]);
    for (let index = 0; index < call.edgePointCount(view, list); index++) {
      const at = call.edgePoints(view, list) / 4 + index * POINT_WORDS;
      const pointAlong = (step: number): Vector3 => {
        const position = add(vectorAt(at), scale(vectorAt(at + POINT_TANGENT), step));
        const [u, v] = project(frameCamera, transformPoint(pose, position));
        return [u, v, Math.max(0, floats[at + POINT_MATCHED])];
      };
      const point = pointAlong(0);
      const direction = normalize(subtract(pointAlong(1e-3), point));
      const half = scale(direction, HALF_DASH * pixel);
      const part = context.model.parts[floats[at + POINT_PART]];
      if (part.lines || !isScanned(part.mesh)) draw(subtract(point, half), add(point, half));
      else edgels.push({ point, direction, weight: list === CONTOUR ? 1 : floats[at + POINT_STRENGTH] });
    }
    linkEdgels(edgels, LINK_REACH * pixel, list === CONTOUR ? CONTOUR_STEPS : INNER_STEPS, draw);
  }
  call.release(view);
  return { lines: Float32Array.from(lines), matches: Float32Array.from(matches) };
}
