import { MAX_ERROR } from "./assessment.js";
import { adjustBundle, type Bundle, deviationsOf, errorOf } from "./bundle-adjustment.js";
import type { Board, CalibrationFit, CalibrationQuality, CalibrationResult, ImageSize } from "./types.js";

const round = (value: number, digits = 7): number => Number(value.toPrecision(digits));

function qualityOf(error: number, { width, height }: ImageSize): CalibrationQuality {
  const limit = MAX_ERROR * Math.max(width, height);
  if (error > limit) return "poor";
  return error > limit / 2 ? "fair" : "good";
}

/** Files measure from the image's edge, in shares of its sides, and call OpenCV's k1, k2, p1, p2, k3 `k1` to `k5`. */
function toFit({ lens, views }: Bundle, size: ImageSize): CalibrationFit {
  const { width, height } = size;
  const [fx, fy, cx, cy, ...distortion] = lens;
  const [k1, k2, k3, k4, k5] = distortion.map((coefficient) => round(coefficient));
  const error = errorOf(views);
  return {
    width,
    height,
    fx: round(fx / width),
    fy: round(fy / height),
    cx: round((cx + 0.5) / width),
    cy: round((cy + 0.5) / height),
    s: 0,
    ...{ k1, k2, k3, k4, k5 },
    calibrationError: round(error, 3),
    quality: qualityOf(error, size),
  };
}

/** Some views show only a part of the board. */
function largestBoard({ views }: Bundle): Board {
  return views.map(({ board }) => board).reduce((a, b) => (b.corners.length > a.corners.length ? b : a));
}

export function toResult(bundle: Bundle, size: ImageSize, keptViews: number, deviceID: string): CalibrationResult {
  const [fx, fy, cx, cy] = bundle.lens;
  // Fitted anew without distortion, the focal length and the centre would bend to suit the views, and distances too.
  const flatViews = bundle.views.map(({ board, pose }) => ({ board, pose }));
  const pinhole = adjustBundle([fx, fy, cx, cy, 0, 0, 0, 0, 0], flatViews, 0);
  const { columns, rows } = largestBoard(bundle);
  const degrees = (side: number, f: number): number => round((Math.atan(side / 2 / f) * 360) / Math.PI, 4);
  const deviations = deviationsOf(bundle).map((deviation) => round(deviation, 2));
  return {
    type: "vlSDKCameraCalibration",
    version: 1,
    deviceID,
    alternativeDeviceIDs: [],
    cameraName: deviceID,
    organization: "",
    calibrated: true,
    intrinsics: toFit(pinhole, size),
    intrinsicsDist: toFit(bundle, size),
    board: { columns, rows },
    views: { used: bundle.views.length, dropped: keptViews - bundle.views.length },
    fieldOfView: { horizontal: degrees(size.width, fx), vertical: degrees(size.height, fy) },
    standardDeviations: { fx: deviations[0], fy: deviations[1], cx: deviations[2], cy: deviations[3] },
  };
}

/** The content of a file that `calibrationURI` reads. */
export function calibrationFileText(result: CalibrationResult): string {
  return `${JSON.stringify(result, undefined, 2)}\n`;
}
