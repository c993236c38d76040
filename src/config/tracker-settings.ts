import type { FrameOptions, SearchLength, TrackerSettings } from "../tracking/types.js";
import type { Parameters } from "./parameter-schema.js";
import type { SourceSettings } from "./types.js";
import { fromMillimetres } from "./units.js";

/** `lineGradientThreshold` sums three channels, and an edge has most of its weight at four times `minContrast`. */
const GRADIENT_PER_CONTRAST = 12;
const FILTER_PIXELS = { atSmoothnessOne: 0.2, least: 0.05, most: 3 };
export const TRACKING_IMAGE_SIZE = { usual: 640, least: 64, most: 8192 };

function toSearchLength(share: number | undefined, pixels: number | undefined): SearchLength | undefined {
  if (share !== undefined) return { share };
  return pixels === undefined ? undefined : { pixels };
}

function toFilterPixels(smoothness: number | undefined): number | undefined {
  const { atSmoothnessOne, least, most } = FILTER_PIXELS;
  return smoothness ? Math.min(most, Math.max(least, atSmoothnessOne / Math.sqrt(smoothness))) : undefined;
}

/** One anchor's parameters in the engine's terms. What they leave out, the engine chooses. */
export function toTrackerSettings(parameters: Parameters): TrackerSettings {
  const { lineGradientThreshold, poseFilteringSmoothness, autoInit } = parameters;
  return {
    depthStep: fromMillimetres(parameters.laplaceThreshold),
    normalStep: parameters.normalThreshold,
    appearance: parameters.appearance,
    textureSensitivity: parameters.textureColorSensitivity,
    minInitQuality: parameters.minInitQuality ?? parameters.minInlierRatioInit,
    minTrackingQuality: parameters.minTrackingQuality ?? parameters.minInlierRatioTracking,
    minCorrespondences: parameters.minNumOfCorrespondences,
    maxCriticalFrames: parameters.maxFramesFeaturePrediction,
    followsFeatures: parameters.featurePrediction,
    minContrast: lineGradientThreshold && lineGradientThreshold / GRADIENT_PER_CONTRAST,
    initSearch: toSearchLength(parameters.lineSearchLengthInitRelative, parameters.lineSearchLengthInit),
    trackingSearch: toSearchLength(parameters.lineSearchLengthTrackingRelative, parameters.lineSearchLengthTracking),
    viewDistance: fromMillimetres(parameters.keyFrameDistance),
    // Newer files have no switch, and ask for the filter by its smoothness alone.
    usePoseFiltering: parameters.usePoseFiltering ?? (poseFilteringSmoothness ? true : undefined),
    filterPixels: toFilterPixels(poseFilteringSmoothness),
    followSurroundings: parameters.extendibleTracking,
    fixedPose: parameters.disablePoseEstimation,
    maxImageSize: typeof autoInit === "object" ? autoInit.maxImageSize : undefined,
  };
}

/** How a frame of this size becomes the tracking image. `hasIntrinsics`: the frame came with a camera of its own. */
export function toFrameOptions(
  { calibration, undistort, trackingImageSize = TRACKING_IMAGE_SIZE.usual, scale }: SourceSettings,
  { useColor }: Parameters,
  { width, height }: { readonly width: number; readonly height: number },
  hasIntrinsics = false,
): FrameOptions {
  const { k1 = 0, k2 = 0, k3 = 0, k4 = 0, k5 = 0 } = calibration ?? {};
  const distortion = [k1, k2, k3, k4, k5] as const;
  const scaled = scale ? Math.max(TRACKING_IMAGE_SIZE.least, Math.round(scale * Math.max(width, height))) : Infinity;
  return {
    maxSize: Math.min(trackingImageSize, scaled),
    distortion: undistort && distortion.some(Boolean) ? distortion : undefined,
    grey: useColor === false,
    refineFocalLength: !calibration && !hasIntrinsics,
  };
}
