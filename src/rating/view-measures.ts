import type { Intrinsics } from "../geometry/intrinsics.js";
import { lookAt, transformPoint } from "../geometry/pose.js";
import { scale, type Vector3 } from "../geometry/vector.js";
import { CONTOUR, INNER, POINT_WORDS, TEXTURE } from "../kernels/layout.js";
import type { FitContext } from "../tracking/fit-context.js";
import { assess } from "../tracking/following/agreement.js";
import type { Address } from "../tracking/kernels.js";

/** The tracking image of a camera without a calibration. */
export const USUAL_CAMERA: Intrinsics = { width: 640, height: 480, fx: 531, fy: 531, cx: 319.5, cy: 239.5, skew: 0 };
/** Pixels of model radius at which views are compared: the object fills a third of the image's height. */
const RATED_RADIUS = 80;

export interface ViewMeasures {
  readonly lines: number;
  readonly innerEdges: number;
  readonly printEdges: number;
  /** Samples of the colours that count. */
  readonly swatches: number;
  /** Model radii from the model's middle to its farthest edge, across the line of sight. */
  readonly reach: number;
}

/** The engine counts lines while it compares a view with a frame, whatever that shows. */
export function showBlankFrame({ frame }: FitContext): void {
  const { width, height } = USUAL_CAMERA;
  frame.setFrame({ width, height, data: new Uint8Array(4 * width * height) }, USUAL_CAMERA, {});
}

function edgePositions({ kernels }: FitContext, view: Address, list: number): Vector3[] {
  const first = kernels.call.edgePoints(view, list) / 4;
  return Array.from({ length: kernels.call.edgePointCount(view, list) }, (_, index) => {
    const at = first + index * POINT_WORDS;
    return [kernels.floats[at], kernels.floats[at + 1], kernels.floats[at + 2]];
  });
}

/** What the engine has to go by when it sees the model from a direction, which is a unit vector. */
export function measureView(context: FitContext, direction: Vector3, up: Vector3): ViewMeasures {
  const { call } = context.kernels;
  const pose = lookAt(scale(direction, USUAL_CAMERA.fx / RATED_RADIUS), [0, 0, 0], up);
  context.moveTo(pose);
  const view = context.view();
  const outline = call.edgeLength(view, CONTOUR);
  const inOutlines = (list: number): number => (outline > 0 ? call.edgeLength(view, list) / outline : 0);
  const reaches = [CONTOUR, INNER]
    .flatMap((list) => edgePositions(context, view, list))
    .map((position) => Math.hypot(...transformPoint(pose, position).slice(0, 2)));
  return {
    lines: assess(context, view).lines,
    innerEdges: inOutlines(INNER),
    printEdges: context.model.hasPaint ? inOutlines(TEXTURE) : 0,
    swatches: call.swatchCount(view),
    reach: Math.max(0, ...reaches),
  };
}
