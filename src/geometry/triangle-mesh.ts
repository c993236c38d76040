import type { MeshColors } from "./mesh-colours.js";
import type { Vector3 } from "./vector.js";

/** Triangles in any winding; vertices need not be shared. */
export interface TriangleMesh {
  /** x, y, z for each vertex. */
  readonly positions: Float32Array;
  /** Three vertex numbers for each triangle. */
  readonly indices: Uint32Array;
  readonly colors?: MeshColors;
}

export function vertexAt(positions: Float32Array, vertex: number): Vector3 {
  return [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]];
}

// These are loops because a callback for each of millions of values takes seconds.

/** 0, 1, 2, …: the indices of vertices that are not shared. */
export function countingIndices(count: number): Uint32Array {
  const indices = new Uint32Array(count);
  for (let index = 0; index < count; index++) indices[index] = index;
  return indices;
}

export function scalePositions(positions: Float32Array, factor: number): Float32Array {
  const scaled = new Float32Array(positions.length);
  for (let index = 0; index < scaled.length; index++) scaled[index] = positions[index] * factor;
  return scaled;
}

/** The triangles of several parts as one mesh, without colours. */
export function joinMeshes(parts: readonly { readonly mesh: TriangleMesh }[]): TriangleMesh {
  const meshes = parts.map(({ mesh }) => mesh);
  const positions = new Float32Array(meshes.reduce((sum, mesh) => sum + mesh.positions.length, 0));
  const indices = new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.indices.length, 0));
  let vertexCount = 0;
  let cornerCount = 0;
  for (const mesh of meshes) {
    positions.set(mesh.positions, 3 * vertexCount);
    for (const vertex of mesh.indices) indices[cornerCount++] = vertexCount + vertex;
    vertexCount += mesh.positions.length / 3;
  }
  return { positions, indices };
}
