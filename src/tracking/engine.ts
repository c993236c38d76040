import type { Intrinsics } from "../geometry/intrinsics.js";
import { Searcher } from "./finding/searcher.js";
import { FitContext } from "./fit-context.js";
import { FocalLength } from "./image/focal-length.js";
import { FramePyramid } from "./image/frame-pyramid.js";
import { Kernels } from "./kernels.js";
import { Model } from "./model/model.js";
import { loadSimplifier } from "./model/simplifier.js";
import { ObjectTracker } from "./object-tracker.js";
import { Occlusions } from "./occlusions.js";
import type { Frame, FrameOptions, ModelPart } from "./types.js";

export type { ObjectTracker };

/** Holds the current frame and the WebAssembly kernels, which all its trackers share. */
export class Engine {
  readonly frame: FramePyramid;
  private readonly occlusions = new Occlusions();
  readonly focalLength = new FocalLength();

  private constructor(private readonly kernels: Kernels) {
    this.frame = new FramePyramid(kernels);
  }

  static async create(): Promise<Engine> {
    const [kernels] = await Promise.all([Kernels.load(), loadSimplifier()]);
    return new Engine(kernels);
  }

  /**
   * The pixels must stay unchanged until every tracker has had its turn.
   * @returns The camera that this frame's poses belong to: the given one, with any correction of its focal length.
   */
  setFrame(frame: Frame, camera: Intrinsics, options: FrameOptions = {}): Intrinsics {
    const factor = options.refineFocalLength ? this.focalLength.factorFor(camera) : 1;
    const corrected = { ...camera, fx: camera.fx * factor, fy: camera.fy * factor };
    this.frame.setFrame(frame, corrected, options);
    return corrected;
  }

  /** A copy of the current frame as the trackers see it: shrunk, undistorted, perhaps grey. */
  trackingImage(): Frame {
    return this.frame.toFrame();
  }

  createTracker(): ObjectTracker {
    return new ObjectTracker(this.kernels, this.frame, this.focalLength, this.occlusions);
  }

  /** Nothing when the parts hold nothing to look for. */
  createSearcher(parts: readonly ModelPart[]): Searcher | undefined {
    const model = Model.build(this.kernels, parts, new WeakMap());
    return model && new Searcher(new FitContext(this.kernels, this.frame, model), this.occlusions);
  }
}
