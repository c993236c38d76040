import { ModelTracker, type ModelTrackerOptions } from "./model-tracker.js";
import type { TrackingManager } from "./tracking-manager.js";

export type PosterTrackerOptions = Pick<
  ModelTrackerOptions,
  | ("imageURI" | "realWidth" | "metric" | "transform" | "featurePrediction" | "maxFramesFeaturePrediction")
  | ("anchorName" | "display" | "movesCamera" | "showLineModel" | "usePoseFiltering" | "poseFilteringSmoothness")
  | ("extendibleTracking" | "staticScene" | "allowedNumberOfFramesSLAMPrediction")
  | "allowedNumberOfFramesSLAMPredictionObjectVisible"
>;

/**
 * Makes a node follow a flat picture, which is found with no init pose. The picture lies in the node's xy plane,
 * around its origin, with x right and y up. The node is hidden while the poster is lost.
 *
 * @example
 * stage.addBehavior(new PosterTracker(tracking, { imageURI: "poster.jpg", realWidth: 0.42 }));
 */
export class PosterTracker extends ModelTracker {
  constructor(tracking: TrackingManager, options: PosterTrackerOptions = {}) {
    super(tracking, options);
    this.managed.isPoster = true;
  }
}
