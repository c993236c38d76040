import { transfer } from "comlink";
import type { DetectionTarget, Detector } from "../autoinit/types.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Frame, FrameOptions, ModelPart } from "../tracking/types.js";
import type { DetectionApi } from "./detection-role.js";
import { WorkerLink } from "./worker-link.js";

/** The tracking worker's end of a detection worker. */
export class DetectionClient extends WorkerLink<DetectionApi> implements Detector {
  private parts: readonly ModelPart[] | undefined;

  constructor(workerUrl: string) {
    super(workerUrl, "detection");
  }

  async setTarget({ parts, ...target }: DetectionTarget): Promise<void> {
    await this.call((worker) => worker.setTarget(target, parts === this.parts ? undefined : parts));
    this.parts = parts;
  }

  detect({ width, height, data }: Frame, camera: Intrinsics, options: FrameOptions): Promise<Pose | undefined> {
    const copy = new Uint8Array(data);
    return this.call((worker) =>
      worker.detect(transfer({ width, height, data: copy }, [copy.buffer]), camera, options),
    );
  }

  dispose(): void {
    this.terminate();
  }
}
