import { blend, type Lump, limb, slab } from "./blobs.js";
import { add, clamp, mix, scaled, TAU, times, type Vector } from "./math.js";
import { coloured, type Mesh, merge, warped } from "./mesh.js";
import { ASYMMETRIC, type Design } from "./packages.js";
import { paint } from "./pictures.js";
import type { Random } from "./random.js";
import { box, chamfered, circle, extrude, lathe, rectangle, tube } from "./solids.js";
import { boxSymmetries, ROUND, turnsAboutZ } from "./symmetries.js";

const DARK = [0.02, 0.02, 0.022];

function vessel(outside: Vector[], wall: number): Mesh {
  const [r, h] = outside[outside.length - 1];
  const inside = outside.map(([radius, z]) => [radius - wall, Math.max(z, wall)]).toReversed();
  return lathe(
    [[0, 0], ...outside, [r - 0.25 * wall, h + 0.4 * wall], [r - 0.75 * wall, h + 0.4 * wall], ...inside, [0, wall]],
    40,
  );
}

export function mug(random: Random): Design {
  const h = random.scale(0.065, 0.23);
  const r = h * random.range(0.28, h > 0.13 ? 0.4 : 0.62);
  const [flare, belly] = [random.range(-0.2, 0.25), random.pick([0, random.range(0, 0.2)])];
  const radius = (s: number): number =>
    r * (1 + flare * (s - 0.5) + belly * Math.sin(Math.PI * s) - 0.12 * Math.exp(-25 * s));
  const [low, high, reach, thick] = [
    random.range(0.15, 0.35),
    random.range(0.75, 0.88),
    h * random.range(0.22, 0.4),
    h * random.range(0.035, 0.065),
  ];
  const [lean, square] = [random.range(0, 0.12), random.range(0.6, 1)];
  const handle = tube(
    20,
    (s) => {
      const out = Math.sin(Math.PI * clamp(s, 0, 1)) ** square;
      const up = low + (high - low) * (0.5 - 0.5 * Math.cos(Math.PI * s));
      return [radius(up) - 0.002 + reach * out, 0, h * (up + lean * out)];
    },
    () => thick,
  );
  const spout = h > 0.12 ? random.range(0, 0.3) : 0;
  const cup = warped(
    vessel(
      times(11, (i) => [radius((i / 10) ** 1.5), h * (i / 10) ** 1.5]),
      random.range(0.003, 0.005),
    ),
    ([x, y, z]) => [x * (1 + spout * (z / h) ** 6 * Math.max(0, -x / (Math.hypot(x, y) + 1e-9)) ** 12), y, z],
  );
  return { mesh: coloured(merge(cup, handle), paint(random)), symmetries: ASYMMETRIC };
}

export function bowl(random: Random): Design {
  const r = random.range(0.045, 0.12);
  const [h, foot, curve, lip] = [
    r * random.range(0.3, 1),
    random.range(0.35, 0.65),
    random.range(1.2, 3),
    random.pick([0, 0.08]),
  ];
  const outside = times(10, (i) => [
    r * (foot + (1 - foot) * (1 - (1 - i / 9) ** curve) + (i === 9 ? lip : 0)),
    (h * i) / 9,
  ]);
  return { mesh: coloured(vessel(outside, 0.004), paint(random)), symmetries: turnsAboutZ(ROUND) };
}

export function block(random: Random): Design {
  const long = random.scale(0.05, 0.2);
  const size = [long, long * random.range(0.35, 0.85), long * random.range(0.25, 0.75)];
  const [colour, style, count] = [paint(random), random.next(), random.int(2, 4)];
  if (style < 0.45) {
    const wood = [0.55, 0.38, 0.2];
    const grain = random.waves(0.01);
    const tone = random.chance(0.4)
      ? (p: Vector): Vector => scaled(wood, 1 + 0.2 * grain(p[0] / 9, p[1], p[2]))
      : colour;
    const [mesh, blunt] = [0.01, 0.03].map((share) => coloured(box(size, share * long), tone));
    return { mesh, blunt, symmetries: boxSymmetries(size), family: "box" };
  }
  const row = (y: number, r: number): Vector[][] =>
    times(count, (i) => circle(long * ((i + 0.5) / count - 0.5) * 0.9, y, r));
  const r = Math.min(size[1], long / count) * random.range(0.18, 0.28);
  const outline = rectangle(0, 0, size[0], size[1]);
  if (style < 0.75)
    return {
      mesh: coloured(extrude(outline, row(0, r), 0, size[2]), colour),
      symmetries: turnsAboutZ(2, size[2] / 2),
      family: "box",
    };
  const studs = [-1, 1]
    .flatMap((sign) => row((sign * size[1]) / 4, 0.7 * r))
    .map((stud) => extrude(stud, [], size[2], size[2] + 0.8 * r));
  return {
    mesh: coloured(merge(extrude(outline, [], 0, size[2]), ...studs), colour),
    symmetries: turnsAboutZ(2),
    family: "box",
  };
}

export function fruit(random: Random): Design {
  const length = random.range(0.1, 0.24);
  const [bend, r, blunt] = [random.range(0.6, 2), length * random.scale(0.075, 0.2), random.range(0.25, 0.5)];
  const [ribs, ribDepth, lopsided] = [random.int(3, 6), random.range(0, 0.07), random.range(0.15, 0.6)];
  const path = (s: number): Vector =>
    scaled([Math.sin(bend * (s - 0.5)), 0, 1 - Math.cos(bend * (s - 0.5))], length / bend);
  const stalk = random.range(0.05, 0.14);
  const girth = (s: number): number =>
    Math.max(0.22, Math.sin(Math.PI * Math.min(1, s / (1 - stalk))) ** blunt * (1 + lopsided * (0.5 - s)));
  const mesh = tube(40, path, (s, angle) => r * girth(s) * (1 + ribDepth * Math.cos(ribs * angle)), 20);
  const skin = random.pick([
    [0.8, 0.58, 0.05],
    [0.75, 0.6, 0.08],
    [0.1, 0.25, 0.04],
    [0.7, 0.18, 0.02],
    paint(random, 0),
  ]);
  return {
    mesh: coloured(mesh, ([x]) => mix(skin, [0.12, 0.11, 0.03], Math.min(1, Math.abs(x / path(1)[0]) ** 12))),
    symmetries: ASYMMETRIC,
  };
}

export function pen(random: Random): Design {
  const [h, r, split, cap] = [
    random.range(0.11, 0.16),
    random.range(0.005, 0.012),
    random.range(0.6, 0.75),
    random.range(1.05, 1.25),
  ];
  const [barrel, ink] = [paint(random, 0.6), paint(random, 0.4)];
  const piece = (colour: Vector, ...profile: Vector[]): Mesh =>
    coloured(
      lathe(
        chamfered(
          profile.map(([a, z]) => [a * r, z * h]),
          0.0007,
        ),
        20,
      ),
      colour,
    );
  const pieces = [
    piece(ink, [0, 0], [0.8, 0], [0.85, 0.07], [1, 0.07]),
    piece(barrel, [1, 0.07], [1, 0.25]),
    piece(mix(barrel, ink, random.next()), [1, 0.25], [1, 0.45]),
    piece(barrel, [1, 0.45], [1, split]),
    piece(ink, [1, split], [cap, split], [cap, 0.88], [random.range(0.3, 1), 1], [0, 1]),
  ];
  const hasClip = random.chance(0.5);
  if (hasClip)
    pieces.push(coloured(extrude(rectangle(r * cap, 0, 0.7 * r, 0.5 * r), [], (split - 0.07) * h, 0.88 * h), ink));
  return { mesh: merge(...pieces), symmetries: turnsAboutZ(hasClip ? 1 : ROUND) };
}

export function figurine(random: Random, cells = 46): Design {
  const colour = paint(random, 0.12);
  const trim = random.chance(0.25) ? paint(random) : colour;
  const style = random.pick(["walking", "walking", "sitting", "swimming"]);
  const girth = random.range(0.16, 0.3);
  const hip = [-random.range(0.1, 0.3), 0, style === "walking" ? random.range(0.35, 0.55) : girth];
  const chest = add(
    hip,
    style === "sitting"
      ? [random.range(0.05, 0.2), 0, random.range(0.25, 0.5)]
      : [random.range(0.25, 0.55), 0, random.range(0, 0.1)],
  );
  const head = add(chest, [random.range(0.05, 0.25), random.within(0.12), random.range(0.18, 0.42)]);
  const skull = random.range(0.13, 0.24);
  const lumps: Lump[] = [
    limb(hip, chest, girth, girth * random.range(0.7, 1.05), colour),
    limb(chest, head, 0.1, 0.1, colour),
    limb(head, head, skull, skull, colour),
    limb(
      head,
      add(head, [skull * random.range(0.8, 1.5), random.within(0.1), -0.05]),
      0.09,
      random.range(0.04, 0.09),
      trim,
    ),
    limb(
      hip,
      add(hip, [-girth - random.range(0.03, 0.2), random.within(0.15), random.range(0, 0.45)]),
      random.range(0.05, 0.14),
      0.04,
      colour,
    ),
  ];
  const [ear, leg] = [random.pick([0, 1.3, 1.5, 2.2]), random.range(0.06, 0.11)];
  for (const sign of [-1, 1]) {
    if (ear)
      lumps.push(
        limb(
          add(head, [0, 0.5 * sign * skull, 0]),
          add(head, [-0.03, 0.8 * sign * skull, ear * skull * 0.85]),
          0.07,
          0.04,
          trim,
        ),
      );
    for (const joint of style === "swimming" ? [] : [hip, chest]) {
      const foot = [joint[0] + random.range(-0.05, 0.25), sign * girth * random.range(0.7, 1.2), leg];
      lumps.push(limb(add(joint, [0, 0.6 * sign * girth, 0]), foot, 1.2 * leg, leg, colour));
    }
    if (style === "swimming")
      lumps.push(
        limb(
          add(chest, [-0.1, 0.7 * sign * girth, 0]),
          add(hip, [0, sign * girth * random.range(1, 2), 0.08]),
          0.11,
          0.06,
          colour,
        ),
      );
  }
  const size = random.scale(0.06, 0.17);
  return {
    mesh: warped(blend(lumps, random.range(0.04, 0.14), cells), (p) => scaled(p, size)),
    symmetries: ASYMMETRIC,
  };
}

export function tool(random: Random): Design {
  const [shell, trim] = [paint(random, 0.1), random.pick([DARK, [0.35, 0.35, 0.36], paint(random)])];
  const [r, h, nose, rake] = [
    random.range(0.11, 0.17),
    random.range(0.5, 0.8),
    random.range(0.2, 0.4),
    random.range(-0.2, 0.05),
  ];
  const style = random.pick(["drill", "drill", "sander", "grinder"]);
  const lumps = [
    limb([-0.2, 0, h], [nose, 0, h], r, r * random.range(0.8, 1), shell),
    slab([random.range(-0.15, 0.1), 0, h], [0.1, 1.02 * r, 0.35 * r], 0.02, DARK),
  ];
  if (style === "drill") {
    lumps.push(
      limb([nose, 0, h], [nose + random.range(0.15, 0.3), 0, h], 0.85 * r, 0.45 * r, random.pick([DARK, trim])),
      limb([0.1, 0, h], [nose - 0.05, 0, h], 1.05 * r, 1.05 * r, random.pick([DARK, trim])),
      limb([0, 0, h], [rake, 0, 0.12], 0.095, 0.08, random.pick([shell, DARK])),
      limb([-0.04, 0, h - r], [rake - 0.03, 0, 0.2], 0.075, 0.07, DARK),
      slab([0.11, 0, h - r - 0.06], [0.05, 0.035, 0.05], 0.02, trim),
      slab(
        [rake + 0.07, 0, 0.07],
        [random.range(0.15, 0.26), random.range(0.1, 0.17), random.range(0.05, 0.1)],
        0.025,
        random.pick([DARK, shell]),
      ),
    );
  } else if (style === "sander") {
    const top = h + r + random.range(0.12, 0.22);
    const path = [
      [-0.25, 0, h],
      [-0.28, 0, top],
      [nose - 0.1, 0, top + rake / 3],
      [nose, 0, h],
    ];
    lumps.push(
      ...times(3, (i) => limb(path[i], path[i + 1], 0.055, 0.06, i === 1 ? DARK : shell)),
      slab([0.08, 0, h - r], [nose + 0.2, r * random.range(1.1, 1.6), 0.04], 0.02, trim),
    );
  } else {
    const angle = random.range(0, TAU / 4);
    lumps.push(
      limb([-0.2, 0, h], [-0.6, 0, h + rake], 0.8 * r, 0.55 * r, DARK),
      slab([nose + 0.1, 0, h - 0.05], [r, r, 1.3 * r], 0.05, trim),
      limb([nose + 0.1, 0, h], [nose + 0.1, 0.45 * Math.cos(angle), h + 0.45 * Math.sin(angle)], 0.05, 0.06, DARK),
    );
  }
  const size = random.range(0.15, 0.24);
  return { mesh: warped(blend(lumps, 0.025, 64), (p) => scaled(p, size)), symmetries: ASYMMETRIC };
}
