import { clamp, mean, sub, times, type Vector } from "./math.js";
import { coloured, type Mesh } from "./mesh.js";

/** A signed distance, with a colour. */
export interface Lump {
  distance: (x: number, y: number, z: number) => number;
  corners: Vector[];
  colour: Vector;
}

const cornersOf = (p: Vector, half: Vector): Vector[] => [-1, 1].map((sign) => p.map((x, c) => x + sign * half[c]));

export function limb(from: Vector, to: Vector, first: number, last: number, colour: Vector): Lump {
  const [[ax, ay, az], [dx, dy, dz]] = [from, sub(to, from)];
  const squared = dx * dx + dy * dy + dz * dz + 1e-12;
  const distance = (x: number, y: number, z: number): number => {
    const s = clamp(((x - ax) * dx + (y - ay) * dy + (z - az) * dz) / squared, 0, 1);
    return (
      Math.sqrt((x - ax - s * dx) ** 2 + (y - ay - s * dy) ** 2 + (z - az - s * dz) ** 2) - first - s * (last - first)
    );
  };
  return {
    distance,
    colour,
    corners: [...cornersOf(from, [first, first, first]), ...cornersOf(to, [last, last, last])],
  };
}

export function slab(centre: Vector, half: Vector, radius: number, colour: Vector): Lump {
  const beyond = (x: number, c: number): number => Math.max(0, Math.abs(x - centre[c]) - half[c] + radius) ** 2;
  return {
    distance: (x, y, z) => Math.sqrt(beyond(x, 0) + beyond(y, 1) + beyond(z, 2)) - radius,
    colour,
    corners: cornersOf(centre, half),
  };
}

/** The skin of lumps that melt into one another over a distance, by surface nets. */
export function blend(lumps: Lump[], melt: number, cells: number): Mesh {
  const corners = lumps.flatMap((lump) => lump.corners);
  const low = times(3, (c) => Math.min(...corners.map((p) => p[c])) - melt);
  const size = times(3, (c) => Math.max(...corners.map((p) => p[c])) + melt - low[c]);
  const step = Math.max(...size) / cells;
  const [nx, ny, nz] = size.map((side) => Math.ceil(side / step) + 4);
  const strides = [1, nx, nx * ny];
  const placeOf = (n: number): Vector =>
    [n % nx, Math.floor(n / nx) % ny, Math.floor(n / nx / ny)].map((i, c) => low[c] + (i - 1.5) * step);
  const field = new Float32Array(nx * ny * nz).map((_, n) => {
    const p = placeOf(n);
    let nearest = 1e3;
    for (const lump of lumps) {
      const d = lump.distance(p[0], p[1], p[2]);
      nearest = Math.min(nearest, d) - Math.max(0, melt - Math.abs(nearest - d)) ** 2 / (4 * melt);
    }
    return nearest;
  });
  const ids = new Map<number, number>();
  const crossings: Vector[][] = [];
  const indices: number[] = [];
  for (let n = strides[2]; n < field.length - strides[2]; n++) {
    for (let c = 0; c < 3; c++) {
      const next = field[n + strides[c]];
      if (field[n] < 0 === next < 0) continue;
      const point = placeOf(n);
      point[c] += (step * field[n]) / (field[n] - next);
      const [u, v] = [strides[(c + 1) % 3], strides[(c + 2) % 3]];
      const quad = [n - u - v, n - v, n, n - u].map((cell) => {
        const id = ids.get(cell) ?? crossings.push([]) - 1;
        ids.set(cell, id);
        crossings[id].push(point);
        return id;
      });
      if (next < 0) quad.reverse();
      indices.push(quad[0], quad[1], quad[2], quad[0], quad[2], quad[3]);
    }
  }
  const mesh = { positions: Float32Array.from(crossings.flatMap(mean)), indices: Uint32Array.from(indices) };
  return coloured(
    mesh,
    ([x, y, z]) => lumps.reduce((a, b) => (b.distance(x, y, z) < a.distance(x, y, z) ? b : a)).colour,
  );
}
