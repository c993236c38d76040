import type { AnchorPlatform } from "../anchors/platform.js";
import type { LoadAddOn } from "../commands/add-ons.js";
import type { Detector } from "../tracking/finding/detector.js";

/** What a platform can add to a `TrackingSession`. With none of it, all work is done in order on one thread. */
export interface SessionPlatform extends AnchorPlatform {
  /** Called before the first search. The session disposes of the detector. */
  readonly createDetector?: () => Detector;
  /** Without it, posters, calibration and recording are refused. */
  readonly loadAddOn?: LoadAddOn;
}
