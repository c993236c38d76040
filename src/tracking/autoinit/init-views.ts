import type { Intrinsics } from "../../geometry/intrinsics.js";
import { invert, type Pose, poseThrough, transformPoint } from "../../geometry/pose.js";
import { add, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";
import { CONTOUR, INNER, POINT_STRENGTH, POINT_TANGENT, POINT_WORDS } from "../../kernels/layout.js";
import type { FitContext, WholeView } from "../fit-context.js";
import type { Address } from "../kernels.js";
import { type EdgeThresholds, INIT_POINT_VALUES, type InitView, type Viewpoint } from "./init-view.js";
import type { Template } from "./template-match.js";

/** Of each kind. Templates and their first refinement use no more. */
const POINTS = 64;
const PAINT_POINTS = 48;
/** Pixels of radius at which a view is drawn: about the size at which templates are matched. */
const DRAWN_RADIUS = 64;
/** Between the distances tried. Half a step moves the rim of a template by less than its responses are spread. */
const DISTANCE_RATIO = 1.13;
/** Radians: a coarser step between rolls would leave gaps. */
const MAX_ROLL_STEP = 0.36;
/** Pixels of radius at which a view's colours are drawn: about the size at which they are matched. */
const PAINTED_RADIUS = 36;
/** A view that reaches this many times its own distance is looked for at any distance at which it can be made out. */
const OPEN_ENDED = 4;
/** More distances than any lens needs; the search stops at those that are too small in the image. */
const ALL_DISTANCES = 48;
const SEEN_DISTANCE_LEEWAY = 1.6;
const FULL_SCALE = 32767;
/** The words of an edge point that are stored, in order. */
const STORED_WORDS = [0, 1, 2, POINT_TANGENT, POINT_TANGENT + 1, POINT_TANGENT + 2, POINT_STRENGTH];

/** The point that a viewpoint looks at, in the unit model. */
export function aimOf({ model }: FitContext, { modelToCamera, distance }: Viewpoint): Vector3 {
  return scale(subtract(transformPoint(invert(modelToCamera), [0, 0, distance]), model.centre), 1 / model.radius);
}

/** In model radii: how far from the aim a view holds the model. */
function reachOf({ model }: FitContext, viewpoint: Viewpoint, aim: Vector3): number {
  return Math.min(
    1 + Math.hypot(...aim),
    (viewpoint.distance / model.radius) * Math.tan(viewpoint.fieldOfView / 2) * Math.SQRT2,
  );
}

export function isWhole(context: FitContext, viewpoint: Viewpoint): boolean {
  return reachOf(context, viewpoint, aimOf(context, viewpoint)) >= 1;
}

/** The viewpoint of a centred pose of the unit model, with the leeway of someone who comes back to the same side. */
export function viewpointAround({ model, frame: { camera } }: FitContext, pose: Pose): Viewpoint {
  const distance = pose.t[2] * model.radius;
  return {
    modelToCamera: model.fromUnitPose(pose),
    distance,
    nearest: distance / SEEN_DISTANCE_LEEWAY,
    farthest: distance * SEEN_DISTANCE_LEEWAY,
    fieldOfView: 2 * Math.atan(Math.min(camera.width / camera.fx, camera.height / camera.fy) / 2),
    rollRange: MAX_ROLL_STEP,
    rollStep: MAX_ROLL_STEP / 2,
  };
}

/** A camera that sees a viewpoint's part of the unit model with this radius in pixels, and the model's pose before it. */
function framing(context: FitContext, viewpoint: Viewpoint, pixels: number): { pose: Pose; camera: Intrinsics } {
  const aim = aimOf(context, viewpoint);
  // One drawing serves all distances, so it is made from the middle of them.
  const range = Math.sqrt(viewpoint.nearest * viewpoint.farthest) / context.model.radius;
  const reach = reachOf(context, viewpoint, aim);
  const focal = (pixels * range) / Math.min(1, reach);
  const size = (2 * focal * reach) / range;
  const camera = { width: size, height: size, fx: focal, fy: focal, cx: size / 2, cy: size / 2, skew: 0 };
  return { pose: poseThrough(viewpoint.modelToCamera.q, aim, [0, 0, range]), camera };
}

export function learnView(context: FitContext, viewpoint: Viewpoint, thresholds: EdgeThresholds): InitView {
  const { kernels, model } = context;
  const { pose, camera } = framing(context, viewpoint, DRAWN_RADIUS);
  const view = kernels.call.createView(POINTS, 0, 0);
  kernels.pose = pose;
  context.views.draw(view, pose, camera, thresholds);
  const pack = (list: number): Int16Array => {
    const first = kernels.call.edgePoints(view, list) / 4;
    return Int16Array.from({ length: kernels.call.edgePointCount(view, list) * INIT_POINT_VALUES }, (_, index) => {
      const word = Math.floor(index / INIT_POINT_VALUES) * POINT_WORDS + STORED_WORDS[index % INIT_POINT_VALUES];
      return Math.round(FULL_SCALE * Math.max(-1, Math.min(1, kernels.floats[first + word])));
    });
  };
  const learned = {
    ...viewpoint,
    centre: model.centre,
    radius: model.radius,
    contour: pack(CONTOUR),
    inner: pack(INNER),
    contourLength: kernels.call.edgeLength(view, CONTOUR),
    innerLength: kernels.call.edgeLength(view, INNER),
  };
  kernels.call.release(view);
  return learned;
}

export function rollsOf(viewpoint: Viewpoint): Template["rolls"] {
  const range = Math.min(viewpoint.rollRange, Math.PI);
  const turns = Math.ceil(range / Math.min(viewpoint.rollStep || MAX_ROLL_STEP, MAX_ROLL_STEP) - 1e-6);
  return { turns, step: range / (turns || 1) };
}

/** The template's view is a new block in the kernels' memory. Colours are not stored, but drawn from the model. */
export function loadInitView(context: FitContext, view: InitView): Template & Partial<WholeView> {
  const { model } = context;
  const aim = aimOf(context, view);
  const span = Math.log(view.farthest / view.nearest);
  const steps = Math.max(1, Math.round(span / Math.log(DISTANCE_RATIO)));
  const ratio = Math.exp(span / steps);
  const points = uploadPoints(context, view);
  const { pose, camera } = framing(context, view, PAINTED_RADIUS);
  context.kernels.pose = pose;
  if (model.hasPaint) context.views.drawPaint(points, pose, camera);
  const count = view.farthest >= OPEN_ENDED * view.distance ? Math.max(steps, ALL_DISTANCES) : steps;
  return {
    view: points,
    eye: isWhole(context, view) ? normalize(invert(pose).t) : undefined,
    rotation: view.modelToCamera.q,
    aim,
    rolls: rollsOf(view),
    distances: { count, nearest: (view.nearest * Math.sqrt(ratio)) / model.radius, ratio },
  };
}

function uploadPoints({ kernels, model }: FitContext, view: InitView): Address {
  const { call } = kernels;
  const block = call.createView(POINTS, 0, model.hasPaint ? PAINT_POINTS : 0);
  const growth = view.radius / model.radius;
  const [x, y, z] = scale(subtract(view.centre, model.centre), 1 / model.radius);
  for (const list of [CONTOUR, INNER]) {
    const values = list === INNER ? view.inner : view.contour;
    const stored = kernels.upload(values);
    const count = Math.min(POINTS, Math.floor(values.length / INIT_POINT_VALUES));
    call.unpackEdges(
      block,
      list,
      stored,
      count,
      list === INNER ? view.innerLength : view.contourLength,
      growth,
      x,
      y,
      z,
    );
    call.release(stored);
  }
  return block;
}

/** A view's points in metres, each with its tangent. */
export function pointsOf(view: InitView): { position: Vector3; tangent: Vector3 }[] {
  return [view.contour, view.inner].flatMap((values) =>
    Array.from({ length: values.length / INIT_POINT_VALUES }, (_, point) => {
      const [x, y, z, ...tangent] = Array.from(
        values.subarray(point * INIT_POINT_VALUES, point * INIT_POINT_VALUES + 6),
        (value) => value / FULL_SCALE,
      );
      return {
        position: add(view.centre, scale([x, y, z], view.radius)),
        tangent: [tangent[0], tangent[1], tangent[2]] as const,
      };
    }),
  );
}
