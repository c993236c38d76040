import { joinMeshes, scalePositions, type TriangleMesh, vertexAt } from "../../geometry/triangle-mesh.js";
import { add, dot, normalize, scale, type Vector3 } from "../../geometry/vector.js";
import { EDGE_FLIPPED, EDGE_SHARP, EDGE_WORDS } from "../../kernels/layout.js";
import type { MeshTopology } from "./mesh-topology.js";
import { areaNormal, isScanned } from "./scanned-mesh.js";

/** A model as a page needs it, to draw its outline or to hide things behind it. */
export interface ModelShape extends TriangleMesh {
  /**
   * For each edge its two ends and the normals of its two faces. It is part of the outline when they face different ways,
   * so a crease, which always is, has opposite normals.
   */
  readonly edges: Float32Array;
}

/** Of 35 degrees. Flatter folds would make a scribble of a coarsely rounded part. */
const CREASE_COSINE = 0.82;

/** Metres. Exporters leave the two sides of a seam a rounding error apart. */
const SEAM_WIDTH = 1e-5;

/** Of the vertices, where an odd number of sharp edges meet. A designed crease runs on, and a scan's ends or forks. */
const MOST_LOOSE_SHARE = 0.05;

/** A scan has no creases, and its faces take their normals from around their corners, so that bumps make no contours. */
function edgesOf(mesh: MeshTopology, zoom: number): number[] {
  const { positions, indices, edges } = mesh;
  const isLoose = new Uint8Array(positions.length / 3);
  for (let at = 0; at < edges.length; at += EDGE_WORDS) {
    const [from, to, , , flags] = edges.subarray(at, at + EDGE_WORDS);
    isLoose[from] ^= flags & EDGE_SHARP;
    isLoose[to] ^= flags & EDGE_SHARP;
  }
  // Free-form CAD surfaces have no flat areas either.
  const isScan = isScanned(mesh) && isLoose.filter(Boolean).length > MOST_LOOSE_SHARE * isLoose.length;
  const around: Vector3[] = [];
  indices.forEach((vertex, corner) => {
    around[vertex] = add(around[vertex] ?? [0, 0, 0], areaNormal(mesh, Math.floor(corner / 3)));
  });
  const normalOf = (face: number): Vector3 =>
    normalize(
      isScan ? [0, 1, 2].map((corner) => around[indices[3 * face + corner]]).reduce(add) : areaNormal(mesh, face),
    );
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
    const second = other && (isScan || dot(normal, other) > CREASE_COSINE) ? other : scale(normal, -1);
    return [...ends.flatMap((end) => scale(end, zoom)), ...normal, ...second];
  });
}

/** With all lengths times `zoom`. Occluders hide things, and have no outline. */
export function shapeOf(parts: readonly { mesh: MeshTopology; occluder: boolean }[], zoom: number): ModelShape {
  const { positions, indices } = joinMeshes(parts);
  const edges = Float32Array.from(parts.flatMap(({ mesh, occluder }) => (occluder ? [] : edgesOf(mesh, zoom))));
  return { positions: scalePositions(positions, zoom), indices, edges };
}
