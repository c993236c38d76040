import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import { firstEqualVertices, simplify } from "./simplifier.js";

/** Below this many triangles a mesh is used as it is. */
const SMALL_MESH = 2000;
/** Shares of the mesh's extent. The first is a third of a pixel on an object 300 pixels across. */
const ERROR_STEPS = [0.001, 0.002, 0.004];
/** More triangles than this would show in the time that a view takes. */
const TRIANGLE_BUDGET = 20_000;

/** Joins equal vertices, and drops the detail that no camera would resolve. */
export function reduceMesh({ positions, indices }: TriangleMesh): TriangleMesh {
  if (indices.length === 0) return { positions: new Float32Array(0), indices };
  const firstEqual = firstEqualVertices(positions);
  const kept = new Uint32Array(indices.length);
  let count = 0;
  for (let corner = 0; corner < indices.length; corner += 3) {
    const a = firstEqual[indices[corner]];
    const b = firstEqual[indices[corner + 1]];
    const c = firstEqual[indices[corner + 2]];
    if (a === b || b === c || c === a) continue;
    kept[count++] = a;
    kept[count++] = b;
    kept[count++] = c;
  }
  let mesh = compact(positions, kept.subarray(0, count));
  for (const [step, error] of ERROR_STEPS.entries()) {
    if (mesh.indices.length <= 3 * (step === 0 ? SMALL_MESH : TRIANGLE_BUDGET)) break;
    mesh = compact(mesh.positions, simplify(mesh, 3 * SMALL_MESH, error));
  }
  return mesh;
}

/** Keeps only the vertices in use, in the order of their first use. */
function compact(positions: Float32Array, indices: Uint32Array): TriangleMesh {
  const numbers = new Int32Array(positions.length / 3).fill(-1);
  let count = 0;
  const renumbered = new Uint32Array(indices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    if (numbers[indices[corner]] < 0) numbers[indices[corner]] = count++;
    renumbered[corner] = numbers[indices[corner]];
  }
  const used = new Float32Array(count * 3);
  for (let vertex = 0; vertex < numbers.length; vertex++) {
    if (numbers[vertex] < 0) continue;
    for (let axis = 0; axis < 3; axis++) used[numbers[vertex] * 3 + axis] = positions[vertex * 3 + axis];
  }
  return { positions: used, indices: renumbered };
}
