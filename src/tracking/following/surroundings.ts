import { EVERYWHERE } from "../../geometry/box.js";
import type { Pose } from "../../geometry/pose.js";
import type { FitContext } from "../fit-context.js";
import type { Address } from "../kernels.js";
import { Motion } from "./motion.js";
import { followSurface } from "./refinement.js";

const SAMPLES = 400;
const POINTS = 80;
/** Of `SurfaceFlow`. Points here are always new, so they have a quarter of their weight. */
const MIN_SUPPORT = 0.05;

/**
 * Carries a still object's pose by the motion of the whole image, which is taken to lie at the object's distance.
 * That is exact for a camera that only turns, and drifts as it moves sideways, so it suits short gaps.
 */
export class Surroundings {
  /** Allocated on first use, as few trackers have any. */
  private points: Address = 0;
  private backdrop: Address = 0;
  private motion: Motion | undefined;

  constructor(private readonly context: FitContext) {}

  /** Where the image's motion since `anchor` puts the unit model. */
  follow(): Pose | undefined {
    const { context, motion } = this;
    if (!motion) return undefined;
    context.frame.prepare(EVERYWHERE);
    context.kernels.pose = motion.predict(context.frame.camera);
    return followSurface(context, this.points).support > MIN_SUPPORT ? context.pose : undefined;
  }

  /** Ties the current frame to a pose, or lets go. */
  anchor(pose: Pose | undefined): void {
    const { kernels, frame } = this.context;
    this.motion = pose && (this.motion ?? new Motion(pose));
    if (!pose) return;
    this.points ||= kernels.call.createSurfacePoints();
    this.backdrop ||= kernels.call.createView(0, SAMPLES, 0);
    kernels.call.forgetSurfacePoints(this.points);
    this.motion?.advance(pose, frame.camera);
    frame.prepare(EVERYWHERE);
    kernels.pose = pose;
    kernels.call.layBackdrop(this.backdrop);
    kernels.call.renewSurfacePoints(this.points, this.backdrop, POINTS);
  }

  dispose(): void {
    this.context.kernels.call.release(this.points);
    this.context.kernels.call.release(this.backdrop);
  }
}
