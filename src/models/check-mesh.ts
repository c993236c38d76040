import { type TriangleMesh, vertexAt } from "../geometry/triangle-mesh.js";
import { cross, length, subtract, type Vector3 } from "../geometry/vector.js";
import type { ParsedModel } from "./loaded-model.js";
import { checkCornerCount, ModelFault } from "./model-fault.js";

export function checkIndices(indices: Uint32Array, vertexCount: number, element = "face"): void {
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= vertexCount)
      throw new ModelFault(`has a ${element} with a vertex beyond its ${vertexCount} vertices`);
  }
}

function hasArea({ positions, indices }: TriangleMesh): boolean {
  for (let i = 0; i < indices.length; i += 3) {
    const first = vertexAt(positions, indices[i]);
    const side = (corner: number): Vector3 => subtract(vertexAt(positions, indices[i + corner]), first);
    if (length(cross(side(1), side(2))) > 0) return true;
  }
  return false;
}

function checkCoordinates(positions: Float32Array): void {
  for (let i = 0; i < positions.length; i++) {
    if (!Number.isFinite(positions[i])) {
      throw new ModelFault(`has a coordinate that is ${positions[i]}, in vertex ${Math.floor(i / 3) + 1}`);
    }
  }
}

/** Throws a `ModelFault` unless the mesh is safe and useful to track. */
export function checkMesh(mesh: TriangleMesh): void {
  const { positions, indices } = mesh;
  if (!indices.length) throw new ModelFault("has no triangles; points, lines and curves alone cannot be tracked");
  if (indices.length % 3 || positions.length % 3) throw new ModelFault("has an incomplete triangle or vertex");
  checkCornerCount(indices.length);
  checkIndices(indices, positions.length / 3);
  checkCoordinates(positions);
  if (!hasArea(mesh)) throw new ModelFault("has no surface: all its triangles have zero area");
}

/** Like `checkMesh`, for a model that may have lines as well, or even lines alone. */
export function checkModel(model: ParsedModel, allowLinesOnly: boolean): void {
  checkIndices(model.lines, model.positions.length / 3, "line");
  if (allowLinesOnly && model.lines.length && !model.indices.length) checkCoordinates(model.positions);
  else checkMesh(model);
}
