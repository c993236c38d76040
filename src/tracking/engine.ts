import type { Intrinsics } from "../geometry/intrinsics.js";
import { FramePyramid } from "./frame-pyramid.js";
import { Kernels } from "./kernels.js";
import { loadMeshReduction } from "./mesh-reduction.js";
import { ObjectTracker } from "./object-tracker.js";
import type { Frame } from "./types.js";

export type { ObjectTracker };

/** Holds the current frame and the WebAssembly kernels, which all its trackers share. */
export class Engine {
  private readonly frame: FramePyramid;

  private constructor(private readonly kernels: Kernels) {
    this.frame = new FramePyramid(kernels);
  }

  static async create(): Promise<Engine> {
    const [kernels] = await Promise.all([Kernels.load(), loadMeshReduction()]);
    return new Engine(kernels);
  }

  /** The pixels must stay unchanged until every tracker has had its turn. */
  setFrame(frame: Frame, camera: Intrinsics): void {
    this.frame.setFrame(frame, camera);
  }

  createTracker(): ObjectTracker {
    return new ObjectTracker(this.kernels, this.frame);
  }
}
