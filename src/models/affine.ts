import type { Pose } from "../geometry/pose.js";
import { rotate } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";

/** A 4 by 4 matrix, column after column, whose last row is 0, 0, 0, 1. */
export type Affine = readonly number[];

export const NO_CHANGE: Affine = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** Scales along the axes, then applies the pose. */
export function affineFrom({ t, q }: Pose, [x, y, z]: Vector3): Affine {
  return [...rotate(q, [x, 0, 0]), 0, ...rotate(q, [0, y, 0]), 0, ...rotate(q, [0, 0, z]), 0, ...t, 1];
}

/** The transform `first`, then `second`. */
export function multiplyAffine(second: Affine, first: Affine): Affine {
  return first.map((_, i) => {
    const row = i % 4;
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += second[4 * k + row] * first[i - row + k];
    return sum;
  });
}

export function transformPositions(m: Affine, positions: ArrayLike<number>): Float32Array {
  const moved = new Float32Array(positions.length);
  for (let i = 0; i < positions.length; i += 3) {
    for (let row = 0; row < 3; row++) {
      moved[i + row] =
        m[row] * positions[i] + m[4 + row] * positions[i + 1] + m[8 + row] * positions[i + 2] + m[12 + row];
    }
  }
  return moved;
}
