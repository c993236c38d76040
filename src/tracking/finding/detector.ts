import type { Intrinsics } from "../../geometry/intrinsics.js";
import type { Pose } from "../../geometry/pose.js";
import type { InitView } from "../autoinit/init-view.js";
import type { Frame, FrameOptions, ModelPart, TrackerSettings } from "../types.js";
import type { Lead, SearchBrief, SearchScope } from "./leads.js";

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
