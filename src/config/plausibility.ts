import { type Issue, IssueCode, warning } from "../errors/issues.js";
import type { Bounds } from "../geometry/bounds.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { type Pose, transformPoint } from "../geometry/pose.js";
import { length, subtract } from "../geometry/vector.js";

/** Metres across: from a small screw to an airliner's wing. */
const PLAUSIBLE_SIZE = { least: 0.005, most: 50 };
/** The share of the image's longer side below which a model has too few edges to track. */
const LEAST_SHARE_OF_IMAGE = 0.02;

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

/** A warning if `metric` makes the model smaller or larger than anything a camera would track. */
export function checkMetric({ min, max }: Bounds, metresPerUnit: number): Issue[] {
  const size = subtract(max, min);
  const longest = Math.max(...size) * metresPerUnit;
  if (longest >= PLAUSIBLE_SIZE.least && longest <= PLAUSIBLE_SIZE.most) return [];
  const box = size.map((side) => rounded(side * metresPerUnit)).join(" × ");
  const message = `metric is implausible: it makes the model ${box} m in size; set it to the unit of the model's file`;
  return [warning(IssueCode.implausibleMetric, box, message)];
}

/** Undefined if the box is in view. */
export function whyOutOfView({ min, max }: Bounds, pose: Pose, camera: Intrinsics): string | undefined {
  const corners = Array.from({ length: 8 }, (_, i) =>
    transformPoint(pose, [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]]),
  );
  if (corners.every(([, , z]) => z <= 0)) return "behind the camera; a pose is model to camera, with z forward";
  const { width, height, fx, fy, cx, cy } = camera;
  // The planes through the camera and the image's borders, with normals that point inwards.
  const borders = [
    [fx, 0, cx],
    [-fx, 0, width - cx],
    [0, fy, cy],
    [0, -fy, height - cy],
  ];
  if (borders.some(([a, b, c]) => corners.every(([x, y, z]) => a * x + b * y + c * z < 0))) {
    return "outside the image; t is in model units, with x right and y down";
  }
  const nearest = Math.min(...corners.map(([, , z]) => z));
  const isTiny = fx * length(subtract(max, min)) < LEAST_SHARE_OF_IMAGE * Math.max(width, height) * nearest;
  return isTiny ? "too far away to be seen; t is in model units" : undefined;
}

/** A warning if the init pose, in model units, puts the model where the camera cannot see it. */
export function checkInitPose(bounds: Bounds, initPose: Pose, camera: Intrinsics): Issue[] {
  const cause = whyOutOfView(bounds, initPose, camera);
  const message = `initPose has the model out of view: it is ${cause}`;
  return cause ? [warning(IssueCode.invalidConfiguration, "initPose", message)] : [];
}
