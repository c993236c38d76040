import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { EdgeThresholds, InitView, Viewpoint } from "../tracking/init-view.js";
import type { Frame, FrameOptions, ModelPart, TrackerSettings } from "../tracking/types.js";

/** Plain data, in metres. The arrays stay in use, so they may be copied but not transferred. */
export interface LearningTask {
  readonly parts: readonly ModelPart[];
  readonly viewpoints: readonly Viewpoint[];
  readonly thresholds: EdgeThresholds;
}

export interface LearningControl {
  /** Once this aborts, the result is ignored, so the work should stop. */
  readonly signal: AbortSignal;
  /** From 0 to 1. */
  onProgress(share: number): void;
}

/** Gives `ObjectTracker.learnView` of each viewpoint, in their order. */
export type Learner = (task: LearningTask, control: LearningControl) => Promise<InitView[]>;

/** Plain data, in metres. The arrays stay in use, so they may be copied but not transferred. */
export interface DetectionTarget {
  /** The same array for as long as the model stays the same. */
  readonly parts: readonly ModelPart[];
  readonly views: readonly InitView[];
  readonly settings: TrackerSettings;
}

/** Looks for one object away from the tracking thread. Calls never overlap. If one rejects, tracking takes over. */
export interface Detector {
  /** Comes before the first `detect`, and again after every change. */
  setTarget(target: DetectionTarget): Promise<void>;
  /**
   * `ObjectTracker.detect` after `Engine.setFrame` with these arguments. The pixels are only valid during the call:
   * copy them before any `await`.
   */
  detect(frame: Frame, camera: Intrinsics, options: FrameOptions): Promise<Pose | undefined>;
  dispose(): void;
}

/** VisionLib's `_AutoInitSetupState` and `_AutoInitSetupProgress`. */
export interface AutoInitStatus {
  readonly state: "INACTIVE" | "PREPARING" | "READY";
  /** From 0 to 1. */
  readonly progress: number;
}

/** What `setWorkSpaces` and `setWorkSpacesFromFile` give once the object can be found. */
export interface LearningResult {
  readonly poseCount: number;
  /** Whether stored data made learning unnecessary. */
  readonly fromCache: boolean;
}
