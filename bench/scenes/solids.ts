import { add, clamp, cross, mix, scaled, sub, TAU, times, unit, type Vector, X, Y, Z } from "./math.js";
import { type Mesh, merge } from "./mesh.js";

/** A sheet of points (x, y, z, u, v) that faces along the cross product of its two directions. */
export function grid(columns: number, rows: number, at: (i: number, j: number) => Vector): Mesh {
  const points = times(columns * rows, (n) => at(n % columns, Math.floor(n / columns)));
  const apart = (a: number, b: number): boolean => Math.hypot(...times(3, (c) => points[a][c] - points[b][c])) > 1e-8;
  const indices = points
    .flatMap((_, n) =>
      n % columns < columns - 1 && n < columns * (rows - 1)
        ? [
            [n, n + 1, n + columns + 1],
            [n, n + columns + 1, n + columns],
          ]
        : [],
    )
    .filter(([a, b, c]) => apart(a, b) && apart(b, c) && apart(c, a));
  return {
    positions: Float32Array.from(points.flatMap((p) => p.slice(0, 3))),
    uvs: Float32Array.from(points.flatMap((p) => [p[3] ?? 0, p[4] ?? 0])),
    indices: Uint32Array.from(indices.flat()),
  };
}

export const sheet = (width: number, depth: number, repeats = 1): Mesh =>
  grid(2, 2, (i, j) => [(i - 0.5) * width, (j - 0.5) * depth, 0, i * repeats, (1 - j) * repeats]);

/** Right and up of the front, back, two sides, top and bottom: the cells of a texture three wide and two high. */
const FACES = [
  [X, Z],
  [scaled(X, -1), Z],
  [Y, Z],
  [scaled(Y, -1), Z],
  [X, Y],
  [X, scaled(Y, -1)],
];

export function box(size: Vector, radius: number): Mesh {
  const inner = size.map((side) => side / 2 - radius);
  const stops = (axis: Vector): number[] => {
    const half = size[axis.findIndex(Boolean)] / 2;
    const side = [half, half - radius, (half - radius) / 3];
    return radius ? [...side.map((x) => -x), ...side.toReversed()] : [-half, half];
  };
  return merge(
    ...FACES.map(([right, up], face) => {
      const [xs, ys] = [stops(right), stops(up)];
      const centre = cross(right, up).map((x, c) => (x * size[c]) / 2);
      return grid(xs.length, ys.length, (i, j) => {
        const flat = add(add(centre, right, xs[i]), up, ys[j]);
        const core = flat.map((x, c) => clamp(x, -inner[c], inner[c]));
        const uv = [
          ((face % 3) + 0.5 - (0.49 * xs[i]) / xs[0]) / 3,
          (Math.floor(face / 3) + 0.5 + (0.49 * ys[j]) / ys[0]) / 2,
        ];
        return [...add(core, unit(sub(flat, core)), radius), ...uv];
      });
    }),
  );
}

/** Turns points (radius, z, v), listed from the bottom up the outside, about z. Squareness 2 is a circle. */
export function lathe(profile: Vector[], segments = 36, flatness = 1, squareness = 2): Mesh {
  return grid(segments + 1, profile.length, (i, j) => {
    const [radius, z, v] = profile[j];
    const [x, y] = [Math.cos((TAU * (i % segments)) / segments), Math.sin((TAU * (i % segments)) / segments)];
    const reach = radius / (Math.abs(x) ** squareness + Math.abs(y) ** squareness) ** (1 / squareness);
    return [x * reach, y * reach * flatness, z, i / segments, v];
  });
}

/** Cuts each inner corner of a line by up to a length. */
export function chamfered(line: Vector[], length: number): Vector[] {
  return line.flatMap((p, i) =>
    !length || i === 0 || i === line.length - 1
      ? [p]
      : [line[i - 1], line[i + 1]].map((to) =>
          mix(p, to, Math.min(0.27, length / Math.hypot(to[0] - p[0], to[1] - p[1]))),
        ),
  );
}

export function tube(
  steps: number,
  path: (s: number) => Vector,
  radius: (s: number, angle: number) => number,
  sides = 12,
): Mesh {
  let normal = [0.01, 1, 0.02];
  const frames = times(steps + 1, (j) => {
    const along = unit(sub(path(j / steps + 1e-3), path(j / steps - 1e-3)));
    const third = unit(cross(along, normal));
    normal = cross(third, along);
    return [path(j / steps), normal, third];
  });
  // The first and last rings shrink to points, which closes the ends.
  return grid(sides + 1, steps + 3, (i, j) => {
    const step = clamp(j - 1, 0, steps);
    const angle = (TAU * (i % sides)) / sides;
    const r = step === j - 1 ? radius(step / steps, angle) : 0;
    return add(add(frames[step][0], frames[step][1], r * Math.cos(angle)), frames[step][2], r * Math.sin(angle));
  });
}

export const circle = (x: number, y: number, radius: number, sides = 20): Vector[] =>
  times(sides, (i) => [x + radius * Math.cos((TAU * i) / sides), y + radius * Math.sin((TAU * i) / sides)]);
export const rectangle = (x: number, y: number, w: number, h: number): Vector[] =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([i, j]) => [x + (i * w) / 2, y + (j * h) / 2]);

const side = (a: Vector, b: Vector, p: Vector): number => (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);

/** Joins each hole to the outline by the shortest free cut, then clips ears. */
function triangulate(outline: Vector[], holes: Vector[][]): Vector[] {
  let ring = [...outline];
  const used = new Set<Vector>();
  for (const hole of holes) {
    const edges = [ring, ...holes].flatMap((loop) => loop.map((p, i) => [p, loop[(i + 1) % loop.length]]));
    const cuts = ring.flatMap((a, i) =>
      used.has(a) ? [] : hole.map((b, j) => ({ a, b, i, j, length: Math.hypot(...sub(a, b)) })),
    );
    const cut = cuts
      .sort((p, q) => p.length - q.length)
      .find(
        ({ a, b }) => !edges.some(([c, d]) => side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0),
      );
    if (!cut) throw new Error("A hole lies outside its outline");
    used.add(cut.a).add(cut.b);
    ring = [...ring.slice(0, cut.i + 1), ...hole.slice(cut.j), ...hole.slice(0, cut.j + 1), ...ring.slice(cut.i)];
  }
  const corners: Vector[] = [];
  for (let i = 0, misses = 0; ring.length > 2 && misses <= ring.length; i = (i + 1) % ring.length) {
    const [a, b, c] = times(3, (k) => ring[(i + k) % ring.length]);
    const isInside = (p: Vector): boolean =>
      p !== a && p !== b && p !== c && Math.min(side(a, b, p), side(b, c, p), side(c, a, p)) > -1e-14;
    misses++;
    if (side(a, b, c) < 1e-14 || ring.some(isInside)) continue;
    corners.push(a, b, c);
    ring.splice((i + 1) % ring.length, 1);
    misses = 0;
  }
  return corners;
}

/** The outline and the holes all run anticlockwise. */
export function extrude(outline: Vector[], holes: Vector[][], bottom: number, top: number): Mesh {
  const inner = holes.map((hole) => hole.toReversed());
  const cap = triangulate(outline, inner);
  const corners = [...cap.map((p) => [...p, top]), ...cap.toReversed().map((p) => [...p, bottom])];
  const walls = [outline, ...inner].map((loop) =>
    grid(loop.length + 1, 2, (i, j) => [...loop[i % loop.length], j ? top : bottom]),
  );
  return merge({ positions: Float32Array.from(corners.flat()), indices: Uint32Array.from(corners.keys()) }, ...walls);
}
