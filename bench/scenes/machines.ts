// Machines of 2 to 5 m, and the views of someone who stands beside one.
import {
  apply,
  compose,
  DEGREE,
  invert,
  mix,
  orbit,
  type Pose,
  scaled,
  shift,
  sub,
  TAU,
  times,
  turn,
  type Vector,
  X,
  Y,
  Z,
} from "./math.js";
import { bounds, coloured, type Mesh, merge, moved, surfacePoints, warped } from "./mesh.js";
import { part } from "./parts.js";
import { paint } from "./pictures.js";
import type { Random } from "./random.js";
import type { Camera } from "./raster.js";
import { box, circle, extrude, lathe, tube } from "./solids.js";

export interface Machine {
  /** As it is filmed: painted, with z up. */
  mesh: Mesh;
  points: Vector[];
  radius: number;
}

const block = (size: Vector, ...at: Vector): Mesh => moved(box(size, 0), shift(...at));

/** A vessel along z with flanges, bolts and at times cooling fins. */
function drum(random: Random): Mesh {
  const [r, length] = [random.range(0.2, 0.45), random.range(0.6, 1.3)];
  const [end, neck] = [random.range(0.4, 0.9) * r, random.range(0.05, 0.2)];
  const profile = [
    [0, 0],
    [r, 0],
    [r, length],
    [end, length + neck],
    [end, length + 2 * neck],
    [0, length + 2 * neck],
  ];
  const flange = (z: number): Mesh[] => [
    extrude(circle(0, 0, r + 0.08, 40), [], z, z + 0.05),
    ...circle(0, 0, r + 0.045, 8).map(([x, y]) => extrude(circle(x, y, 0.02, 6), [], z - 0.025, z + 0.075)),
  ];
  const fins = times(random.pick([0, 0, 10, 16]), (i) =>
    moved(block([0.08, 0.02, 0.5 * length], r + 0.02, 0, 0.5 * length), turn(Z, 0.39 * i)),
  );
  return merge(
    lathe(
      profile.map((p) => [...p, 0]),
      40,
    ),
    ...flange(0.05),
    ...flange(length * random.range(0.75, 0.93)),
    ...fins,
  );
}

/** A cabinet that stands on z = 0, with doors, louvres and knobs. */
function cabinet(random: Random): Mesh {
  const size = [random.range(0.5, 1.1), random.range(0.4, 0.9), random.range(0.6, 1.4)];
  const fittings = times(4, (side) => {
    const [width, depth] = side % 2 ? [size[1], size[0]] : size;
    const place = (): Vector => [random.within(0.3 * width), depth / 2, random.range(0.25, 0.75) * size[2]];
    const [x, y, z] = place();
    const pieces = [
      block([width * random.range(0.2, 0.4), random.range(0.05, 0.2), size[2] * random.range(0.15, 0.45)], ...place()),
      ...times(random.pick([0, 3, 5]), (i) => block([0.3 * width, 0.05, 0.025], x, y, z - 0.06 * i)),
      ...times(random.int(0, 3), () =>
        moved(
          extrude(circle(0, 0, random.range(0.03, 0.1)), [], -0.07, 0.07),
          compose(shift(...place()), turn(X, TAU / 4)),
        ),
      ),
    ];
    return moved(merge(...pieces), turn(Z, (side * TAU) / 4));
  });
  return merge(moved(box(size, random.pick([0, 0.03])), shift(0, 0, size[2] / 2)), ...fittings);
}

function casting(random: Random, size: number): Mesh {
  const mesh = moved(part(random).mesh, random.quarterTurns());
  const [low, high] = bounds(mesh.positions);
  const [middle, zoom] = [mix(low, high, 0.5), size / Math.hypot(...sub(high, low))];
  return warped(mesh, (p) => scaled(sub(p, middle), zoom));
}

function pipe(random: Random, from: Vector, to: Vector): Mesh {
  const [r, rise] = [random.range(0.03, 0.08), random.range(0.2, 0.6)];
  return tube(
    16,
    (s) => mix(from, to, s).map((x, c) => (c === 2 ? x + rise * Math.sqrt(Math.max(0, 4 * s * (1 - s))) : x)),
    () => r,
  );
}

export function makeMachine(random: Random): Machine {
  const [length, width] = [random.range(1.8, 2.6), random.range(0.9, 1.5)];
  const count = random.int(2, 3);
  const places = times(count, (i) => [length * ((i + 0.5) / count - 0.5), random.within(0.15), 0.15]);
  const makers = [
    () => cabinet(random),
    () => drum(random),
    () => moved(drum(random), compose(shift(0, 0, 0.5), turn(random.pick([X, Y]), TAU / 4), shift(0, 0, -0.5))),
    () => moved(casting(random, 1.6), shift(0, 0, 0.5)),
  ];
  const units = places.map((place) => moved(random.pick(makers)(), shift(...place)));
  const spots = surfacePoints(merge(...units), 12, random);
  const pieces = [
    ...[-0.4, 0.4].map((side) => block([length, 0.12, 0.15], 0, side * width, 0.075)),
    ...places.map(([x]) => block([0.3, width, 0.1], x, 0, 0.15)),
    ...units,
    ...spots.slice(0, random.int(3, 7)).map((spot) => moved(casting(random, random.range(0.4, 0.8)), shift(...spot))),
    ...times(random.int(0, 2), (i) => pipe(random, spots[8 + 2 * i], spots[9 + 2 * i])),
  ];
  const palette = times(random.pick([1, 1, 2, 3]), () => paint(random, 0.3));
  const zoom = random.scale(0.75, 1.4);
  const mesh = warped(merge(...pieces.map((piece) => coloured(piece, random.pick(palette)))), (p) => scaled(p, zoom));
  const [low, high] = bounds(mesh.positions);
  return { mesh, points: surfacePoints(mesh, 300, random), radius: Math.hypot(...sub(high, low)) / 2 };
}

/** World to camera, with a fifth to three fifths of the machine in the frame, and the camera an arm's length clear of it. */
export function closeView(random: Random, { points, radius }: Machine, [fx, fy, cx, cy, width, height]: Camera): Pose {
  for (;;) {
    const [distance, elevation] = [radius * random.range(0.45, 1.4), random.range(-5, 60) * DEGREE];
    const view = orbit(random.pick(points), distance, random.range(0, TAU), elevation, random.within(10) * DEGREE);
    const seen = points.map((point) => apply(view, point));
    const inFrame = seen.filter(
      ([x, y, z]) =>
        z > 0 &&
        Math.abs((fx * x) / z + cx - width / 2) < width / 2 &&
        Math.abs((fy * y) / z + cy - height / 2) < height / 2,
    );
    const [share, eyeHeight] = [inFrame.length / points.length, invert(view).t[2]];
    const isClear = seen.every((point) => Math.hypot(...point) > 0.5);
    if (isClear && share >= 0.2 && share <= 0.6 && eyeHeight > 0.7 && eyeHeight < 2.3) return view;
  }
}
