import { scalePositions, type TriangleMesh, vertexAt } from "../../src/geometry/triangle-mesh.js";
import type { Vector3 } from "../../src/geometry/vector.js";

const BOX_SIDES = ["0132", "4675", "0451", "2376", "0264", "1573"];

export function meshOf(positions: readonly number[], indices: readonly number[]): TriangleMesh {
  return { positions: new Float32Array(positions), indices: new Uint32Array(indices) };
}

export function boxShape(size: Vector3, centre: Vector3 = [0, 0, 0]): TriangleMesh {
  const corner = (n: number) => centre.map((middle, axis) => middle + (((n >> axis) & 1) - 0.5) * size[axis]);
  const indices = BOX_SIDES.flatMap(([a, b, c, d]) => [a, b, c, a, c, d].map(Number));
  return meshOf([0, 1, 2, 3, 4, 5, 6, 7].flatMap(corner), indices);
}

/** The corners of each triangle. */
export function trianglesOf({ positions, indices }: TriangleMesh): Vector3[][] {
  const corners = Array.from(indices, (vertex) => vertexAt(positions, vertex));
  return Array.from({ length: indices.length / 3 }, (_, i) => corners.slice(3 * i, 3 * i + 3));
}

export function mergeShapes(...shapes: TriangleMesh[]): TriangleMesh {
  const corners = shapes.flatMap(trianglesOf).flat();
  return meshOf(corners.flat(), [...corners.keys()]);
}

/** A base, a wall and a block, 12 cm long and without symmetry. In metres. */
export function bracketShape(): TriangleMesh {
  return mergeShapes(
    boxShape([0.12, 0.02, 0.08], [0, -0.025, 0]),
    boxShape([0.02, 0.05, 0.08], [-0.05, 0.01, 0]),
    boxShape([0.03, 0.03, 0.03], [0.03, 0, 0.015]),
  );
}

export function scaleShape({ positions, indices }: TriangleMesh, factor: number): TriangleMesh {
  return { positions: scalePositions(positions, factor), indices };
}

/** Turns a profile of radii and heights about y. */
function turned(profile: [radius: number, y: number][], sides = 48): TriangleMesh {
  const ring = ([radius, y]: [number, number]) =>
    Array.from({ length: sides }, (_, i) => [
      radius * Math.cos((2 * Math.PI * i) / sides),
      y,
      radius * Math.sin((2 * Math.PI * i) / sides),
    ]);
  const quads = Array.from({ length: sides * (profile.length - 1) }, (_, a) => {
    const b = a - (a % sides) + ((a + 1) % sides);
    return [a, a + sides, b, b, a + sides, b + sides];
  });
  return meshOf(profile.flatMap(ring).flat(), quads.flat());
}

/** Round but for one small block. */
export function flangeShape(): TriangleMesh {
  return mergeShapes(
    turned([
      [0, -0.03],
      [0.06, -0.03],
      [0.06, -0.018],
      [0.03, -0.018],
      [0.03, 0.03],
      [0.02, 0.03],
      [0.02, -0.01],
      [0, -0.01],
    ]),
    boxShape([0.012, 0.01, 0.012], [0.045, -0.013, 0]),
  );
}
