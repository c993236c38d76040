import type { TriangleMesh } from "./triangle-mesh.js";
import type { Vector3 } from "./vector.js";

/** Two opposite corners of a box along the axes. */
export interface Bounds {
  readonly min: Vector3;
  readonly max: Vector3;
}

/** Around the triangles; vertices that none of them uses do not count. Undefined if there are none. */
export function boundsOf(meshes: readonly TriangleMesh[]): Bounds | undefined {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const { positions, indices } of meshes) {
    for (let i = 0; i < indices.length; i++) {
      for (let axis = 0; axis < 3; axis++) {
        const value = positions[3 * indices[i] + axis];
        if (value < min[axis]) min[axis] = value;
        if (value > max[axis]) max[axis] = value;
      }
    }
  }
  return min[0] <= max[0] ? { min, max } : undefined;
}
