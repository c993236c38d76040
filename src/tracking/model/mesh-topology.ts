import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import { cross, dot, normalize, subtract, type Vector3 } from "../../geometry/vector.js";
import { EDGE_DRAWN, EDGE_FLIPPED, EDGE_SHARP } from "../../kernels/layout.js";

/** A mesh with what the kernels need to find its edges. */
export interface MeshTopology extends TriangleMesh {
  /** Records of `EDGE_WORDS`. Edges inside a flat area are left out. */
  readonly edges: Int32Array;
  /** 1 for each face of a closed shell. These are wound outwards. */
  readonly oneSided: Uint8Array;
}

/** Of 15 degrees. Whether such an edge counts as a crease is decided in each view, at the scale of a pixel. */
const SHARP_COSINE = 0.966;
const FLAT_COSINE = 0.999999;

interface Edge {
  readonly from: number;
  readonly to: number;
  readonly face: number;
  otherFace: number;
  flipped: boolean;
}

/** @param mesh With its equal vertices joined. */
export function analyseMesh(mesh: TriangleMesh): MeshTopology {
  const corner = (index: number): Vector3 => {
    const first = 3 * mesh.indices[index];
    return [mesh.positions[first], mesh.positions[first + 1], mesh.positions[first + 2]];
  };
  const faceCount = mesh.indices.length / 3;
  const areas = Array.from({ length: faceCount }, (_, face) =>
    cross(subtract(corner(3 * face + 1), corner(3 * face)), subtract(corner(3 * face + 2), corner(3 * face))),
  );
  const edges = pairEdges(mesh);
  const shells = findShells(faceCount, edges);

  const volumes = new Float64Array(faceCount);
  for (const [face, shell] of shells.entries()) {
    volumes[shell] += dot(areas[face], subtract(corner(3 * face), corner(3 * shell)));
  }
  for (const edge of edges) if (edge.flipped || edge.face === edge.otherFace) volumes[shells[edge.face]] = Number.NaN;
  const indices = mesh.indices.slice();
  for (const [face, shell] of shells.entries())
    if (volumes[shell] < 0) indices.subarray(3 * face, 3 * face + 3).reverse();

  const normals = areas.map(normalize);
  const records: number[] = [];
  for (const { from, to, face, otherFace, flipped } of edges) {
    const cosine = face === otherFace ? -1 : dot(normals[face], normals[otherFace]) * (flipped ? -1 : 1);
    if (cosine > FLAT_COSINE) continue;
    records.push(from, to, face, otherFace, (cosine < SHARP_COSINE ? EDGE_SHARP : 0) | (flipped ? EDGE_FLIPPED : 0));
  }
  const oneSided = Uint8Array.from(shells, (shell) => (Math.abs(volumes[shell]) > 0 ? 1 : 0));
  return { positions: mesh.positions, indices, edges: Int32Array.from(records), oneSided };
}

/** Where more than two faces meet, they pair up in turn. */
function pairEdges({ positions, indices }: TriangleMesh): Edge[] {
  const edges: Edge[] = [];
  const unpaired = new Map<number, Edge>();
  for (let index = 0; index < indices.length; index++) {
    const face = Math.floor(index / 3);
    const from = indices[index];
    const to = indices[3 * face + ((index + 1) % 3)];
    const key = (Math.min(from, to) * positions.length) / 3 + Math.max(from, to);
    const edge = unpaired.get(key);
    if (edge) {
      edge.otherFace = face;
      edge.flipped = edge.from === from;
      unpaired.delete(key);
    } else {
      const border = { from, to, face, otherFace: face, flipped: false };
      edges.push(border);
      unpaired.set(key, border);
    }
  }
  return edges;
}

/** For each face, one face that stands for all those connected to it. */
function findShells(faceCount: number, edges: readonly Edge[]): Int32Array {
  const parents = Int32Array.from({ length: faceCount }, (_, face) => face);
  const rootOf = (start: number): number => {
    let face = start;
    while (parents[face] !== face) {
      parents[face] = parents[parents[face]];
      face = parents[face];
    }
    return face;
  };
  for (const edge of edges) parents[rootOf(edge.otherFace)] = rootOf(edge.face);
  return parents.map((_, face) => rootOf(face));
}

/** The same surface with drawn lines for its only edges. They belong to one more face, which has no area. */
export function withLines({ positions, indices, oneSided }: MeshTopology, lines: Float32Array): MeshTopology {
  if (lines.length === 0) return { positions, indices, oneSided, edges: new Int32Array(0) };
  const first = positions.length / 3;
  const face = oneSided.length;
  const edges = Array.from({ length: lines.length / 6 }, (_, line) => [
    first + 2 * line,
    first + 2 * line + 1,
    face,
    face,
    EDGE_SHARP | EDGE_DRAWN,
  ]);
  return {
    positions: Float32Array.from([...positions, ...lines]),
    indices: Uint32Array.from([...indices, first, first, first]),
    oneSided: Uint8Array.from([...oneSided, 0]),
    edges: Int32Array.from(edges.flat()),
  };
}
