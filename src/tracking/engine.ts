import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Frame, ModelPart, TrackerSettings, TrackingResult } from "./types.js";

export interface ObjectTracker {
  settings: TrackerSettings;
  /** Model to camera, in metres. */
  initPose: Pose | undefined;
  /** Keeps the track. */
  setModel(parts: readonly ModelPart[]): void;
  /** Tracks in the engine's current frame. */
  track(): TrackingResult;
  resetSoft(): void;
  resetHard(): void;
  /** Visible model edges as x0, y0, x1, y1 in the current frame's pixels. */
  lineModel(modelToCamera: Pose): Float32Array;
  dispose(): void;
}

export declare class Engine {
  static create(): Promise<Engine>;
  /** The pixels must stay unchanged until every tracker has had its turn. */
  setFrame(frame: Frame, camera: Intrinsics): void;
  createTracker(): ObjectTracker;
}
