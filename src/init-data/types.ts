import type { EdgeThresholds, InitView, Viewpoint } from "../tracking/autoinit/init-view.js";
import type { ModelPart } from "../tracking/types.js";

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
