import type { Pose } from "../geometry/pose.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";

/** An image as tightly packed RGBA bytes, top row first. Alpha is ignored. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

/** One piece of a rigid model, already placed in the model's frame, in metres. */
export interface ModelPart {
  readonly mesh: TriangleMesh;
  /** Hides other parts and is not tracked itself. */
  readonly occluder: boolean;
}

export type TrackingState = "tracked" | "critical" | "lost";

export interface TrackingResult {
  readonly state: TrackingState;
  /** From 0 to 1: how well the model's edges agree with the image. */
  readonly quality: number;
  /** In metres; absent when lost. */
  readonly modelToCamera?: Pose;
}

/** What is left out is chosen from the model and the image. */
export interface TrackerSettings {
  /** Quality needed to start tracking. */
  readonly minInitQuality?: number;
  /** Quality needed to stay `tracked`. */
  readonly minTrackingQuality?: number;
  /** Steadies the reported pose. Off unless set. */
  readonly usePoseFiltering?: boolean;
  /** Pixels: the longest image side that AutoInit works on. */
  readonly maxImageSize?: number;
  /** AutoInit's search runs on another thread, which answers through `suggest`. */
  readonly detectElsewhere?: boolean;
}
