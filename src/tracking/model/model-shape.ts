import { joinMeshes, scalePositions, type TriangleMesh, vertexAt } from "../../geometry/triangle-mesh.js";
import { add, cross, dot, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";
import { EDGE_FLIPPED, EDGE_WORDS } from "../../kernels/layout.js";
import type { MeshTopology } from "./mesh-topology.js";

/** A model as a page needs it, to draw its outline or to hide things behind it. */
export interface ModelShape extends TriangleMesh {
  /**
   * For each edge its two ends and the normals of its two faces. It is part of the outline when they face different ways,
   * so a crease, which always is, has opposite normals.
   */
  readonly edges: Float32Array;
}

/** Of 35 degrees. Flatter folds would make a scribble of a scanned or a coarsely rounded part. */
const CREASE_COSINE = 0.82;

/** Metres. Exporters leave the two sides of a seam a rounding error apart. */
const SEAM_WIDTH = 1e-5;

function edgesOf({ positions, indices, edges }: MeshTopology, zoom: number): number[] {
  const normalOf = (face: number): Vector3 => {
    const [a, b, c] = [0, 1, 2].map((corner) => vertexAt(positions, indices[3 * face + corner]));
    return normalize(cross(subtract(b, a), subtract(c, a)));
  };
  /** By their middles, so that the two sides of a seam become one edge. */
  const found = new Map<string, { ends: Vector3[]; normal: Vector3; other?: Vector3 }>();
  for (let at = 0; at < edges.length; at += EDGE_WORDS) {
    const [from, to, face, otherFace, flags] = edges.subarray(at, at + EDGE_WORDS);
    const ends = [vertexAt(positions, from), vertexAt(positions, to)];
    const key = face === otherFace ? String(add(ends[0], ends[1]).map((sum) => Math.round(sum / SEAM_WIDTH))) : `${at}`;
    const other =
      face === otherFace ? found.get(key)?.normal : scale(normalOf(otherFace), flags & EDGE_FLIPPED ? -1 : 1);
    found.set(key, { ends, normal: normalOf(face), other });
  }
  return [...found.values()].flatMap(({ ends, normal, other }) => {
    const second = other && dot(normal, other) > CREASE_COSINE ? other : scale(normal, -1);
    return [...ends.flatMap((end) => scale(end, zoom)), ...normal, ...second];
  });
}

/** With all lengths times `zoom`. Occluders hide things, and have no outline. */
export function shapeOf(parts: readonly { mesh: MeshTopology; occluder: boolean }[], zoom: number): ModelShape {
  const { positions, indices } = joinMeshes(parts);
  const edges = Float32Array.from(parts.flatMap(({ mesh, occluder }) => (occluder ? [] : edgesOf(mesh, zoom))));
  return { positions: scalePositions(positions, zoom), indices, edges };
}
