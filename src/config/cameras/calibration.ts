import { type Intrinsics, USUAL_FOCAL_LENGTH } from "../../geometry/intrinsics.js";
import type { Calibration } from "../types.js";

const USUAL_CAMERA: Calibration = {
  width: 1,
  height: 1,
  fx: USUAL_FOCAL_LENGTH,
  fy: USUAL_FOCAL_LENGTH,
  cx: 0.5,
  cy: 0.5,
};

/** Which way the device was turned is unknown, so the principal point goes to the middle. */
function turnOnSide({ width, height, fx, fy }: Calibration): Calibration {
  return { width: height, height: width, fx: fy, fy: fx, cx: 0.5, cy: 0.5 };
}

/** Shares of an aspect ratio: what a video's tag may be off by, and less than any format stretches its pixels. */
const SAME_SHAPE = 0.04;
const OTHER_SHAPE = 0.06;

/** Whether the frames are the calibrated image with its pixels made square, which gives it the shape `fy` to `fx`. */
function isStretched({ width, height, fx, fy }: Calibration, aspect: number): boolean {
  return Math.abs(fy / fx / aspect - 1) < SAME_SHAPE && Math.abs(width / height / aspect - 1) > OTHER_SHAPE;
}

/**
 * The camera for frames of a given size. Cameras keep their view along the longer side when the aspect ratio
 * changes, and crop the shorter side evenly.
 */
export function fitCalibration(given: Calibration | undefined, width: number, height: number): Intrinsics {
  const isTurned = given && !isStretched(given, width / height) && (given.width - given.height) * (width - height) < 0;
  const upright = isTurned ? turnOnSide(given) : (given ?? USUAL_CAMERA);
  const calibration = isStretched(upright, width / height) ? { ...upright, width, height } : upright;
  const zoom = Math.max(width, height) / Math.max(calibration.width, calibration.height);
  const fullWidth = calibration.width * zoom;
  const fullHeight = calibration.height * zoom;
  return {
    width,
    height,
    fx: calibration.fx * fullWidth,
    fy: calibration.fy * fullHeight,
    cx: (calibration.cx - 0.5) * fullWidth + (width - 1) / 2,
    cy: (calibration.cy - 0.5) * fullHeight + (height - 1) / 2,
    skew: (calibration.s ?? 0) * fullWidth,
  };
}
