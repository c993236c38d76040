import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Frame, FrameOptions } from "../tracking/types.js";
import type { DetectionTarget, Detector } from "./types.js";

/** Keeps a platform's detector busy with one frame at a time, and drops answers that have gone out of date. */
export class RemoteSearch {
  private detector: Detector | undefined;
  private target: DetectionTarget | undefined;
  private sentTarget: DetectionTarget | undefined;
  private isBusy = false;
  private wantsAnswer = false;

  constructor(
    private readonly createDetector: () => Detector,
    private readonly onFound: (modelToCamera: Pose) => void,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  setTarget(target: DetectionTarget): void {
    this.target = target;
    this.dropAnswer();
  }

  /** Returns at once, and keeps no reference to the pixels. `camera` is the corrected one. */
  offer(frame: Frame, camera: Intrinsics, options: FrameOptions): void {
    if (!this.isBusy && this.target?.views.length)
      void this.search(this.target, frame, camera, { ...options, refineFocalLength: false });
  }

  dropAnswer(): void {
    this.wantsAnswer = false;
  }

  dispose(): void {
    this.target = undefined;
    this.dropAnswer();
    this.detector?.dispose();
  }

  private async search(
    target: DetectionTarget,
    frame: Frame,
    camera: Intrinsics,
    options: FrameOptions,
  ): Promise<void> {
    this.isBusy = true;
    this.wantsAnswer = true;
    try {
      this.detector ??= this.createDetector();
      const isNew = target !== this.sentTarget;
      const image = isNew ? { ...frame, data: new Uint8Array(frame.data) } : frame;
      if (isNew) await this.detector.setTarget(target);
      this.sentTarget = target;
      const pose = this.wantsAnswer ? await this.detector.detect(image, camera, options) : undefined;
      if (pose && this.wantsAnswer) this.onFound(pose);
    } catch (error) {
      if (this.target) this.onFailure(error);
    } finally {
      this.isBusy = false;
    }
  }
}
