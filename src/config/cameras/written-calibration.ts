import type { KeyPath } from "../../errors/validation.js";
import type { ConfigurationDocument } from "../configuration-document.js";
import type { Calibration } from "../types.js";

/** A calibration that may have OpenCV's names for its coefficients, and may be in pixels. */
export interface WrittenCalibration extends Calibration {
  /** With either of these, `k3` is OpenCV's k3. */
  readonly p1?: number;
  readonly p2?: number;
  readonly k6?: unknown;
}

/** No principal point lies further out than this many times the image's size. */
export const MAX_SHARE = 2;
/** Lenses have far less tangential distortion than this, and often more radial. */
const MAX_LIKELY_P1 = 0.02;

export function isInPixels(given: unknown): boolean {
  const { width, cx } = Object(given);
  return cx > MAX_SHARE && cx < width;
}

function hasOpenCvNames({ p1, p2 }: WrittenCalibration): boolean {
  return (p1 ?? p2) !== undefined;
}

/** In that model k4 to k6 divide the radial polynomial, so k1 to k3 mean nothing without them. */
export function isRational(given: WrittenCalibration): boolean {
  return hasOpenCvNames(given) && Boolean(given.k4 || given.k5 || given.k6);
}

/** In the terms of `.vl` files. What is in them already stays as it is. */
export function toCalibration(given: WrittenCalibration): Calibration {
  const { p1 = 0, p2 = 0, ...rest } = given;
  const { width, height, fx, fy, cx, cy, s = 0, k3 = 0 } = given;
  return {
    ...rest,
    ...(hasOpenCvNames(given) && { k3: p1, k4: p2, k5: k3 }),
    // OpenCV counts from the first pixel's centre, and a share from the image's edge.
    ...(isInPixels(given) && {
      fx: fx / width,
      fy: fy / height,
      cx: (cx + 0.5) / width,
      cy: (cy + 0.5) / height,
      s: s / width,
    }),
  };
}

/** Warns of distortion that is probably not read as it was meant. */
export function warnOfDoubtfulDistortion(
  document: ConfigurationDocument,
  path: KeyPath,
  given: WrittenCalibration,
): void {
  if (Math.abs(given.k3 ?? 0) > MAX_LIKELY_P1 && given.k4 === undefined && !hasOpenCvNames(given)) {
    document.warn([...path, "k3"], "is read as p1; for OpenCV's k3, give p1 and p2 as well");
  }
  for (const key of Object.keys(given)) {
    if (/^dist/i.test(key)) document.warn([...path, key], "has no effect: give k1, k2, p1, p2 and k3");
  }
}
