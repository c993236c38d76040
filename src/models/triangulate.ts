import earcut from "earcut";
import { vertexAt } from "../geometry/triangle-mesh.js";
import { add, cross, subtract, type Vector3 } from "../geometry/vector.js";

/** Splits a roughly flat polygon, convex or not. Gives three positions in `corners` for each triangle. */
export function triangulate(positions: Float32Array, corners: Uint32Array): number[] {
  const origin = vertexAt(positions, corners[0]);
  const points = Array.from(corners, (vertex) => subtract(vertexAt(positions, vertex), origin));
  let normal: Vector3 = [0, 0, 0];
  for (let i = 2; i < points.length; i++) normal = add(normal, cross(points[i - 1], points[i]));
  // Dropping the normal's largest axis is the projection that squeezes the polygon least.
  const sizes = normal.map(Math.abs);
  const dropped = sizes.indexOf(Math.max(...sizes));
  if (dropped < 0) return [];
  const flat: number[] = [];
  for (const point of points) flat.push(point[(dropped + 1) % 3], point[(dropped + 2) % 3]);
  return earcut(flat);
}
