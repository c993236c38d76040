import type { Calibration } from "../config/types.js";

/** What one frame showed, and how far the calibration has come. */
export interface CalibrationProgress {
  /** The board's inner corners, if one is in view: x, y in frame pixels, row by row. */
  corners?: Float32Array;
  columns?: number;
  rows?: number;
  /** The frame showed the board in a new way, and is now one of the views. */
  isKept: boolean;
  views: number;
  /** From 0 to 1. At 1 the views suffice. */
  progress: number;
  /** What the user should do next. */
  advice: string;
}

export type CalibrationQuality = "good" | "fair" | "poor";

export interface CalibrationFit extends Required<Omit<Calibration, "p1" | "p2">> {
  /** The root mean square distance between the corners and where this camera puts them, in pixels. */
  readonly calibrationError: number;
  readonly quality: CalibrationQuality;
}

/** One entry of a calibration database, as `calibrationURI` reads it. */
export interface CalibrationResult {
  readonly type: "vlSDKCameraCalibration";
  readonly version: 1;
  readonly deviceID: string;
  readonly alternativeDeviceIDs: readonly string[];
  readonly cameraName: string;
  readonly organization: string;
  readonly calibrated: true;
  /** The camera without its distortion, which is exact in the middle of the image. */
  readonly intrinsics: CalibrationFit;
  /** The camera with its distortion, for `undistort`. */
  readonly intrinsicsDist: CalibrationFit;
  /** Counted in inner corners. */
  readonly board: { readonly columns: number; readonly rows: number };
  /** `dropped` views did not agree with the others. */
  readonly views: { readonly used: number; readonly dropped: number };
  /** Of the undistorted image, in degrees. */
  readonly fieldOfView: { readonly horizontal: number; readonly vertical: number };
  /** In pixels. */
  readonly standardDeviations: { readonly fx: number; readonly fy: number; readonly cx: number; readonly cy: number };
}

/** A chessboard, or a rectangular part of one, in an image. */
export interface Board {
  /** Inner corners: x, y in pixels, row by row. */
  readonly corners: Float32Array;
  /** Never fewer than `rows`. */
  readonly columns: number;
  readonly rows: number;
}

export interface ImageSize {
  readonly width: number;
  readonly height: number;
}

export type Point = readonly [x: number, y: number];
