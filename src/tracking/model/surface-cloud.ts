import { type TriangleMesh, vertexAt } from "../../geometry/triangle-mesh.js";
import { add, cross, dot, length, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";

const POINTS = 6000;
/** Cells a side of the grid over the unit model, and half the width that it covers. */
const CELLS = 40;
const HALF_WIDTH = 1.1;
/** Model radii along the surface that may lie between a place on it and the point that its cell knows. */
const SLACK = 0.07;
/** Shares no factor with `POINTS`, so that stepping by it visits every point, in an order that spreads them. */
const SHUFFLE = 3709;

function cellOf(coordinate: number): number {
  return Math.max(0, Math.min(CELLS - 1, Math.floor(((coordinate / HALF_WIDTH + 1) * CELLS) / 2)));
}

/** Points spread over the unit model's surface, any first few of them evenly, and a way to find the nearest. */
export class SurfaceCloud {
  readonly points: Vector3[] = [];
  readonly normals: Vector3[] = [];
  private readonly nearestPoints = new Int32Array(CELLS ** 3).fill(-1);

  constructor(meshes: readonly TriangleMesh[], centre: Vector3, radius: number) {
    const triangles = meshes.flatMap(({ positions, indices }) =>
      Array.from({ length: indices.length / 3 }, (_, triangle) => {
        const [a, b, c] = [0, 1, 2].map((corner) =>
          scale(subtract(vertexAt(positions, indices[3 * triangle + corner]), centre), 1 / radius),
        );
        return { a, ab: subtract(b, a), ac: subtract(c, a), area: cross(subtract(b, a), subtract(c, a)) };
      }),
    );
    const share = triangles.reduce((sum, { area }) => sum + length(area), 0) / POINTS;
    if (!(share > 0)) return;
    let taken = 0;
    let covered = 0;
    for (const { a, ab, ac, area } of triangles) {
      for (covered += length(area); (taken + 0.5) * share < covered && taken < POINTS; taken++) {
        const [u, v] = [(taken * 0.754878) % 1, (taken * 0.56984) % 1];
        const place = (taken * SHUFFLE) % POINTS;
        this.points[place] = add(
          a,
          u + v > 1 ? add(scale(ab, 1 - u), scale(ac, 1 - v)) : add(scale(ab, u), scale(ac, v)),
        );
        this.normals[place] = normalize(area);
      }
    }
    this.flood();
  }

  /** The number of a point about as near as any. */
  nearest([x, y, z]: Vector3): number {
    return this.nearestPoints[cellOf(x) + CELLS * (cellOf(y) + CELLS * cellOf(z))];
  }

  distanceTo(point: Vector3): number {
    const nearest = this.nearest(point);
    const offset = subtract(point, this.points[nearest]);
    return Math.max(Math.abs(dot(offset, this.normals[nearest])), length(offset) - SLACK);
  }

  /** Each cell takes its own point, or else that of the neighbour which was filled first. */
  private flood(): void {
    const { nearestPoints } = this;
    const queue: number[] = [];
    const claim = (cell: number, point: number): void => {
      if (nearestPoints[cell] !== -1) return;
      nearestPoints[cell] = point;
      queue.push(cell);
    };
    for (const [index, [x, y, z]] of this.points.entries())
      claim(cellOf(x) + CELLS * (cellOf(y) + CELLS * cellOf(z)), index);
    for (const cell of queue) {
      for (let stride = 1; stride < CELLS ** 3; stride *= CELLS) {
        const coordinate = Math.floor(cell / stride) % CELLS;
        if (coordinate > 0) claim(cell - stride, nearestPoints[cell]);
        if (coordinate < CELLS - 1) claim(cell + stride, nearestPoints[cell]);
      }
    }
  }
}

/** The points' mean, and the eigenvectors of their covariance by power iteration. */
export function principalAxes(points: readonly Vector3[]): { middle: Vector3; axes: Vector3[] } {
  const middle = scale(points.reduce(add), 1 / points.length);
  const offsets = points.map((point) => subtract(point, middle));
  const rows = [0, 1, 2].map((axis) => offsets.map((offset) => scale(offset, offset[axis])).reduce(add));
  const strongest = (without: Vector3): Vector3 => {
    let axis: Vector3 = [0.61, 0.53, 0.59];
    for (let round = 0; round < 200; round++) {
      const next: Vector3 = [dot(rows[0], axis), dot(rows[1], axis), dot(rows[2], axis)];
      axis = normalize(subtract(next, scale(without, dot(next, without))));
    }
    return axis;
  };
  const first = strongest([0, 0, 0]);
  const second = strongest(first);
  return { middle, axes: [first, second, cross(first, second)] };
}
