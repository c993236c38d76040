import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { EdgeThresholds, InitView, Viewpoint } from "../tracking/autoinit/init-view.js";
import type { Lead, SearchBrief, SearchScope } from "../tracking/finding/leads.js";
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

/** One frame, and what to look for in it. Objects go by the numbers that `setTarget` got. */
export interface DetectionRequest {
  /** The pixels are only valid during the call: copy them before any `await`. */
  readonly frame: Frame;
  /** With the focal length as the engine corrected it. */
  readonly camera: Intrinsics;
  readonly options: FrameOptions;
  readonly scope: SearchScope;
  readonly briefs: ReadonlyMap<number, SearchBrief>;
  /** They form a recognition group, so only the best of them is answered. */
  readonly rivals: readonly number[];
  /** In metres: the objects that have a pose. */
  readonly placed: ReadonlyMap<number, Pose>;
}

export interface DetectionAnswer extends Lead {
  readonly id: number;
}

/** Looks for a session's objects away from the tracking thread. If a call rejects, that thread takes over. */
export interface Detector {
  /** Comes before the object's first `detect`, and again after every change. The two never overlap. */
  setTarget(id: number, target: DetectionTarget): Promise<void>;
  detect(request: DetectionRequest): Promise<DetectionAnswer[]>;
  forget(id: number): void;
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
