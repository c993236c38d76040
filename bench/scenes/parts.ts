import { compose, scaled, shift, TAU, times, turn, type Vector, X, Y } from "./math.js";
import { coloured, type Mesh, merge, moved, warped } from "./mesh.js";
import { ASYMMETRIC, type Design } from "./packages.js";
import { paint } from "./pictures.js";
import type { Random } from "./random.js";
import { chamfered, circle, extrude, rectangle } from "./solids.js";
import { turnsAboutZ } from "./symmetries.js";

type Part = Pick<Design, "mesh" | "symmetries">;

const boss = (x: number, y: number, r: number, bore: number, bottom: number, top: number): Mesh =>
  extrude(circle(x, y, r), [circle(x, y, bore)], bottom, top);

function filleted(outline: Vector[], length: number): Vector[] {
  const cut = (loop: Vector[], by: number): Vector[] =>
    chamfered([loop[loop.length - 1], ...loop, loop[0]], by).slice(1, -1);
  return length ? cut(cut(outline, length), length) : outline;
}

/** An irregular plate with holes, and at times a rim and bosses. */
function plate(random: Random): Part {
  const [depth, thick, notch, step] = [
    random.range(0.55, 0.95),
    random.scale(0.04, 0.22),
    random.range(0.4, 0.6),
    random.range(0.3, 0.42),
  ];
  const corners = random.pick([
    [
      [0, 0],
      [1, 0],
      [1, step],
      [notch, step],
      [notch - 0.08, depth],
      [0, depth],
    ],
    [
      [0, 0],
      [1, 0],
      [1, step],
      [notch, depth],
      [0, depth],
    ],
    [
      [0, 0],
      [1, 0],
      [1, depth * 0.85],
      [0.75, depth * 0.85],
      [0.7, step],
      [0.35, step],
      [0.3, depth],
      [0, depth],
    ],
  ]);
  const outline = filleted(corners, random.pick([0, 0.04, 0.08]));
  const r = random.range(0.025, 0.05);
  const bolts = [
    [0.14, 0.14],
    [0.86, 0.15],
    [0.15, depth - 0.14],
  ];
  const window = random.chance(0.5)
    ? rectangle(0.5, 0.16, random.range(0.1, 0.3), 0.11)
    : circle(0.5, 0.16, random.range(0.05, 0.09));
  const pieces = [extrude(outline, [...bolts.map(([x, y]) => circle(x, y, r)), window], 0, thick)];
  const raised = thick + random.range(0.04, 0.14);
  if (random.chance(0.55)) pieces.push(...bolts.map(([x, y]) => boss(x, y, r + 0.03, r, thick, raised)));
  if (random.chance(0.5)) {
    const inner = outline.map(([x, y], i) => {
      const [before, after] = [outline.at(i - 1) ?? [], outline[(i + 1) % outline.length]];
      const [a, b] = [Math.atan2(y - before[1], x - before[0]), Math.atan2(after[1] - y, after[0] - x)];
      const reach = 0.025 / (1 + Math.cos(a - b));
      return [x - reach * (Math.sin(a) + Math.sin(b)), y + reach * (Math.cos(a) + Math.cos(b))];
    });
    pieces.push(extrude(outline, [inner], thick, raised));
  }
  return { mesh: merge(...pieces), symmetries: ASYMMETRIC };
}

function bracket(random: Random): Part {
  const [width, tall, thick, r] = [
    random.range(0.4, 0.9),
    random.range(0.4, 0.8),
    random.range(0.04, 0.1),
    random.range(0.035, 0.065),
  ];
  const base = extrude(
    rectangle(0.5, 0, 1, width),
    [-1, 1].map((sign) => circle(random.range(0.6, 0.85), 0.27 * sign * width, r)),
    0,
    thick,
  );
  const arch = random.chance(0.5)
    ? times(11, (i) => [
        -tall + width * 0.3 * (1 - Math.sin((Math.PI * i) / 10)),
        (width / 2) * Math.cos((Math.PI * i) / 10),
      ])
    : [
        [-tall, width / 2],
        [-tall, -width / 2],
      ];
  const upright = moved(
    extrude([[-thick, -width / 2], [-thick, width / 2], ...arch], [circle(-0.68 * tall, 0, 1.5 * r)], 0, thick),
    turn(Y, TAU / 4),
  );
  const rib = moved(
    extrude(
      [
        [thick, thick],
        [random.range(0.35, 0.7), thick],
        [thick, 0.42 * tall],
      ],
      [],
      -thick / 2,
      thick / 2,
    ),
    turn(X, TAU / 4),
  );
  return { mesh: merge(base, upright, ...(random.chance(0.65) ? [rib] : [])), symmetries: ASYMMETRIC };
}

function flange(random: Random): Part {
  const [count, thick, hub] = [random.pick([2, 3, 4, 4, 5, 6]), random.range(0.06, 0.16), random.range(0.17, 0.27)];
  const [bore, r, lobes] = [hub * random.range(0.45, 0.8), random.range(0.03, 0.05), random.pick([0, 0, 0.09])];
  const outline = circle(0, 0, 0.5, 60).map((p, i) => scaled(p, 1 - lobes + lobes * Math.cos((count * TAU * i) / 60)));
  const holes = [circle(0, 0, bore, 30), ...circle(0, 0, 0.39, count).map(([x, y]) => circle(x, y, r, 16))];
  const neck = extrude(circle(0, 0, hub, 30), [holes[0]], thick, thick + random.range(0.1, 0.55));
  return { mesh: merge(extrude(outline, holes, 0, thick), neck), symmetries: turnsAboutZ(count) };
}

function housing(random: Random): Part {
  const [depth, tall, wall, round] = [
    random.range(0.5, 0.85),
    random.range(0.18, 0.55),
    random.range(0.03, 0.05),
    random.pick([0, 0.06, 0.1]),
  ];
  const outer = filleted(rectangle(0, 0, 0.8, depth), round);
  const isOpen = random.chance(0.55);
  const feet = [-1, 1].flatMap((i) => [-1, 1].map((j) => circle(0.46 * i, 0.33 * j * depth, 0.022, 12)));
  const [x, r] = [random.range(0.1, 0.2), random.range(0.08, 0.14)];
  const pieces = [
    extrude(filleted(rectangle(0, 0, 1.04, depth + 0.02), round / 2), feet, 0, wall),
    extrude(outer, isOpen ? [filleted(rectangle(0, 0, 0.8 - 2 * wall, depth - 2 * wall), round)] : [], wall, tall),
    boss(x, random.within(0.06), r, 0.6 * r, wall, tall * (isOpen ? 0.7 : 1.3)),
    ...times(random.int(1, 4), (i) =>
      extrude(rectangle(-0.3 + 0.08 * i, 0, 0.025, depth - 0.12), [], wall, isOpen ? 0.6 * tall : tall + 0.05),
    ),
  ];
  if (random.chance(0.6))
    pieces.push(
      moved(
        boss(0, 0, 0.3 * tall, 0.18 * tall, 0, random.range(0.08, 0.2)),
        compose(shift(-x, wall / 2 - depth / 2, 0.55 * tall), turn(X, TAU / 4)),
      ),
    );
  return { mesh: merge(...pieces), symmetries: ASYMMETRIC };
}

function channel(random: Random): Part {
  const [w, h, t] = [random.range(0.15, 0.35), random.range(0.15, 0.4), random.range(0.03, 0.07)];
  const outline = [
    [-w, 0],
    [w, 0],
    [w, h],
    [w - t, h],
    [w - t, t],
    [t - w, t],
    [t - w, h],
    [-w, h],
  ];
  return { mesh: moved(extrude(outline, [], -0.5, 0.5), turn(X, TAU / 4)), symmetries: turnsAboutZ(2) };
}

export function part(random: Random): Design {
  const make = random.pick([plate, plate, plate, bracket, bracket, flange, flange, housing, housing, channel]);
  const { mesh, symmetries } = make(random);
  const [size, isMetal] = [random.scale(0.05, 0.22), random.chance(0.35)];
  const colour = isMetal ? scaled([1, 1, 1.03], random.range(0.25, 0.6)) : paint(random, 0.45);
  return {
    mesh: coloured(
      warped(mesh, (p) => scaled(p, size)),
      colour,
    ),
    symmetries,
    isMetal,
    family: make.name,
  };
}
