import { USUAL_FOCAL_LENGTH } from "../geometry/intrinsics.js";
import { median } from "../geometry/median.js";
import type { Pose } from "../geometry/pose.js";
import { conjugate, fromRows } from "../geometry/quaternion.js";
import { cross, length, normalize, scale, type Vector3 } from "../geometry/vector.js";
import { NormalEquations } from "./least-squares.js";
import type { Board, ImageSize, Point } from "./types.js";

/** The columns of the matrix that takes the board to the image, with the image's middle at 0 and its longer side 1. */
export type Homography = readonly [Vector3, Vector3, Vector3];

/** Where a corner lies on the board, in squares from its middle. */
export function boardPoint({ columns, rows }: Board, index: number): Point {
  return [(index % columns) - (columns - 1) / 2, Math.floor(index / columns) - (rows - 1) / 2];
}

export function fitHomography(board: Board, { width, height }: ImageSize): Homography | undefined {
  const side = Math.max(width, height);
  const equations = new NormalEquations(8);
  for (let i = 0; i < board.corners.length / 2; i++) {
    const [x, y] = boardPoint(board, i);
    const u = (board.corners[2 * i] - (width - 1) / 2) / side;
    const v = (board.corners[2 * i + 1] - (height - 1) / 2) / side;
    equations.add([x, 0, -u * x, y, 0, -u * y, 1, 0], u);
    equations.add([0, x, -v * x, 0, y, -v * y, 0, 1], v);
  }
  const h = equations.solve();
  return (
    h && [
      [h[0], h[1], h[2]],
      [h[3], h[4], h[5]],
      [h[6], h[7], 1],
    ]
  );
}

/**
 * The focal length, in longer sides, at which the board's axes are perpendicular and equally long (Zhang, "A flexible
 * new technique for camera calibration", 2000, with the principal point in the middle).
 */
export function focalLengthOf(homographies: readonly Homography[]): number {
  const estimates = homographies.map(([a, b]) => {
    const equations = new NormalEquations(1);
    equations.add([2 * a[2] * b[2]], -2 * (a[0] * b[0] + a[1] * b[1]));
    equations.add([a[2] ** 2 - b[2] ** 2], b[0] ** 2 + b[1] ** 2 - a[0] ** 2 - a[1] ** 2);
    return Math.sqrt(equations.solve()?.[0] ?? 0);
  });
  const valid = estimates.filter((estimate) => estimate > 0);
  return valid.length ? median(valid) : USUAL_FOCAL_LENGTH;
}

/** Board to camera, in squares. */
export function poseOf(homography: Homography, focalLength: number): Pose {
  const [a, b, t] = homography.map(([x, y, z]): Vector3 => [x / focalLength, y / focalLength, z]);
  const x = normalize(a);
  const z = normalize(cross(a, b));
  return { t: scale(t, 2 / (length(a) + length(b))), q: conjugate(fromRows(x, cross(z, x), z)) };
}
