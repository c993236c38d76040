import { intersect, isEmpty } from "../geometry/box.js";
import type { Pose } from "../geometry/pose.js";
import type { FitContext } from "./fit-context.js";

/** Radians. What an object hides needs no exact view of it. */
const VIEW_TOLERANCE = 0.2;
/**
 * As shares of the distance. A tracked object shows through what is barely nearer, as where two touch. A lost one is
 * hidden even by what is a little farther, so that it is not found in the place of a twin, or just before it.
 */
const TRACKED_LEEWAY = 0.01;
const LOST_LEEWAY = -0.12;

/** Where an engine's objects were last seen, so that they can hide each other. */
export class Occlusions {
  private readonly poses = new Map<FitContext, Pose>();

  place(context: FitContext, pose: Pose | undefined): void {
    if (pose) this.poses.set(context, pose);
    else this.poses.delete(context);
  }

  /** Readies the kernels for one model in the current frame: its noise, and what hides the model. */
  ready(context: FitContext, expected: Pose | undefined): void {
    context.adaptToNoise(expected);
    this.coverFor(context, expected);
  }

  /** Makes the kernels skip whatever the others hide of this model, expected at a pose or anywhere. */
  coverFor(context: FitContext, expected: Pose | undefined): void {
    const { kernels, frame, model } = context;
    kernels.call.clearCover((1 + (expected ? TRACKED_LEEWAY : LOST_LEEWAY)) / model.radius);
    for (const [other, pose] of this.poses) {
      if (other === context) continue;
      if (
        expected &&
        isEmpty(intersect(model.imageBox(expected, frame.camera), other.model.imageBox(pose, frame.camera)))
      )
        continue;
      kernels.pose = pose;
      kernels.call.addCover(other.views.near(pose, frame.camera, VIEW_TOLERANCE), 1 / other.model.radius);
    }
  }
}
