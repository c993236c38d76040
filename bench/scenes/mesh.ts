import { add, cross, dot, type Pose, sub, times, transformAll, type Vector } from "./math.js";
import type { Picture } from "./pictures.js";
import type { Random } from "./random.js";

/** Triangles run anticlockwise seen from outside. A mesh has either a texture or linear colours. */
export interface Mesh {
  positions: Float32Array;
  indices: Uint32Array;
  uvs?: Float32Array;
  texture?: Picture;
  colours?: Float32Array;
}

export const vertex = (values: Float32Array, i: number): Vector => [
  values[3 * i],
  values[3 * i + 1],
  values[3 * i + 2],
];
export const mapVertices = (values: Float32Array, change: (p: Vector, i: number) => Vector): Float32Array =>
  Float32Array.from(times(values.length / 3, (i) => change(vertex(values, i), i)).flat());
export const moved = (mesh: Mesh, pose: Pose): Mesh => ({ ...mesh, positions: transformAll(pose, mesh.positions) });
export const warped = (mesh: Mesh, warp: (p: Vector) => Vector): Mesh => ({
  ...mesh,
  positions: mapVertices(mesh.positions, warp),
});
export const coloured = ({ positions, indices }: Mesh, colour: Vector | ((p: Vector) => Vector)): Mesh => ({
  positions,
  indices,
  colours: mapVertices(positions, Array.isArray(colour) ? () => colour : colour),
});

export function merge(...meshes: Mesh[]): Mesh {
  const all = (key: "positions" | "uvs" | "colours"): Float32Array =>
    Float32Array.from(meshes.flatMap((mesh) => [...(mesh[key] ?? [])]));
  const indices: number[] = [];
  let first = 0;
  for (const mesh of meshes) {
    for (const index of mesh.indices) indices.push(first + index);
    first += mesh.positions.length / 3;
  }
  return {
    positions: all("positions"),
    indices: Uint32Array.from(indices),
    uvs: meshes.every(({ uvs }) => uvs) ? all("uvs") : undefined,
    colours: meshes.every(({ colours }) => colours) ? all("colours") : undefined,
  };
}

export function bounds(positions: Float32Array): [Vector, Vector] {
  const [low, high] = [times(3, () => Infinity), times(3, () => -Infinity)];
  for (let i = 0; i < positions.length; i++) {
    low[i % 3] = Math.min(low[i % 3], positions[i]);
    high[i % 3] = Math.max(high[i % 3], positions[i]);
  }
  return [low, high];
}

/** Twice as long as the triangle's area. */
function faceNormal({ positions, indices }: Mesh, face: number): Vector {
  const a = vertex(positions, indices[3 * face]);
  return cross(sub(vertex(positions, indices[3 * face + 1]), a), sub(vertex(positions, indices[3 * face + 2]), a));
}

/** Points spread evenly by area, in random order. */
export function surfacePoints(mesh: Mesh, count: number, random: Random): Vector[] {
  const areas = times(mesh.indices.length / 3, (face) => Math.hypot(...faceNormal(mesh, face)));
  const total = areas.reduce((a, b) => a + b);
  const points: Vector[] = [];
  let due = 0.5;
  areas.forEach((area, face) => {
    for (due += (count * area) / total; due >= 1; due--) {
      const [a, b, c] = times(3, (i) => vertex(mesh.positions, mesh.indices[3 * face + i]));
      const [s, t] = [Math.sqrt(random.next()), random.next()];
      points.push(add(add(a, sub(b, a), s), sub(c, b), s * t));
    }
  });
  return random.shuffled(points);
}

const shadings = new WeakMap<Mesh, { normals: Float32Array; texels: Float32Array }>();

/** A normal for each corner, smooth except across creases, and each triangle's texels a metre. */
export function shadingOf(mesh: Mesh): { normals: Float32Array; texels: Float32Array } {
  const known = shadings.get(mesh);
  if (known) return known;
  const { positions, indices, uvs, texture } = mesh;
  const faces = times(indices.length / 3, (face) => faceNormal(mesh, face));
  const areas = faces.map((normal) => Math.hypot(...normal) || 1e-20);
  const places = new Map<string, number[]>();
  const around = times(positions.length / 3, (i) => {
    const key = vertex(positions, i)
      .map((x) => Math.round(x * 1e5))
      .join();
    const list = places.get(key) ?? [];
    places.set(key, list);
    return list;
  });
  for (let corner = 0; corner < indices.length; corner++) around[indices[corner]].push(corner);
  // Weighing by angle as well as area makes it immaterial which way a quadrangle was split.
  const angles = Float32Array.from(indices, (index, corner) => {
    const [a, b] = [1, 2].map((k) =>
      sub(vertex(positions, indices[corner - (corner % 3) + ((corner + k) % 3)]), vertex(positions, index)),
    );
    return Math.atan2(areas[Math.floor(corner / 3)], dot(a, b));
  });
  const normals = new Float32Array(3 * indices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    const face = Math.floor(corner / 3);
    const own = faces[face];
    let [x, y, z] = [0, 0, 0];
    for (const shared of around[indices[corner]]) {
      const other = Math.floor(shared / 3);
      const n = faces[other];
      if (n[0] * own[0] + n[1] * own[1] + n[2] * own[2] < 0.78 * areas[face] * areas[other]) continue;
      x += n[0] * angles[shared];
      y += n[1] * angles[shared];
      z += n[2] * angles[shared];
    }
    const length = Math.hypot(x, y, z) || 1;
    normals.set([x / length, y / length, z / length], 3 * corner);
  }
  const texels = Float32Array.from(areas, (area, face) => {
    if (!uvs || !texture) return 0;
    const [a, b, c] = times(3, (i) => 2 * indices[3 * face + i]);
    const flat = (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) - (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1]);
    return Math.sqrt((Math.abs(flat) * texture.width * texture.height) / area);
  });
  shadings.set(mesh, { normals, texels });
  return { normals, texels };
}
