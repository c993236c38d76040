import type { TrackerParameters } from "../config/types.js";
import type { MotionHint, TrackingMode } from "./definitions.js";

/** Every entry of a table has the same keys, so that one replaces another whole. Undefined is the default. */
export const MOTION_HINTS: Readonly<Record<MotionHint, TrackerParameters>> = {
  STATIC: {
    staticScene: true,
    extendibleTracking: true,
    usePoseFiltering: true,
    poseFilteringSmoothness: 0.1,
    lineSearchLengthTrackingRelative: undefined,
  },
  ADAPTIVE: {
    staticScene: undefined,
    extendibleTracking: true,
    usePoseFiltering: true,
    poseFilteringSmoothness: undefined,
    lineSearchLengthTrackingRelative: undefined,
  },
  DYNAMIC: {
    staticScene: undefined,
    extendibleTracking: undefined,
    usePoseFiltering: false,
    poseFilteringSmoothness: undefined,
    lineSearchLengthTrackingRelative: 0.08,
  },
};

/** Soft creases show on gloss only as wandering reflections, and in a scan they are mostly noise. */
export const TRACKING_MODES: Readonly<Record<TrackingMode, TrackerParameters>> = {
  DEFAULT: { normalThreshold: undefined, maxFramesFeaturePrediction: undefined },
  CAR: { normalThreshold: 1, maxFramesFeaturePrediction: 45 },
  SCAN: { normalThreshold: 1.3, maxFramesFeaturePrediction: undefined },
};
