import { type TriangleMesh, vertexAt } from "../../geometry/triangle-mesh.js";
import { cross, dot, length, normalize, subtract, type Vector3 } from "../../geometry/vector.js";

/** With fewer triangles than this, each was put there on purpose. */
const FEWEST_FACES = 1000;
/** Of a twelfth of a degree, which leaves room for rounded coordinates. */
const FLAT_COSINE = 0.999999;
/** Of the area. A tube has a half, in pairs of triangles, and planes have more. */
const MOST_FLAT_SHARE = 0.1;

const verdicts = new WeakMap<TriangleMesh, boolean>();

/** A face's normal, twice as long as its area is large. */
export function areaNormal({ positions, indices }: TriangleMesh, face: number): Vector3 {
  const [a, b, c] = [0, 1, 2].map((corner) => vertexAt(positions, indices[3 * face + corner]));
  return cross(subtract(b, a), subtract(c, a));
}

/** CAD programs write surface by surface, so many triangles lie in the plane of the one before. A scan's hardly do. */
export function isScanned(mesh: TriangleMesh): boolean {
  if (!verdicts.has(mesh)) {
    let excess = 0;
    let before: Vector3 = [0, 0, 0];
    for (let face = 0; face < mesh.indices.length / 3; face++) {
      const normal = areaNormal(mesh, face);
      excess += length(normal) * (+(dot(normalize(normal), before) > FLAT_COSINE) - MOST_FLAT_SHARE);
      before = normalize(normal);
    }
    verdicts.set(mesh, mesh.indices.length / 3 > FEWEST_FACES && excess < 0);
  }
  return verdicts.get(mesh) as boolean;
}
