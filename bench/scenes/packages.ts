import { IDENTITY, type Pose, times, type Vector } from "./math.js";
import { type Mesh, merge } from "./mesh.js";
import { type Picture, paint } from "./pictures.js";
import { type Brand, boxPrint, LABEL_END, STRIPES, wrapPrint } from "./prints.js";
import { Random } from "./random.js";
import { box, chamfered, lathe } from "./solids.js";
import { boxSymmetries, ROUND, turnsAboutZ } from "./symmetries.js";

/** A shape as it is made: z is up. */
export interface Design {
  mesh: Mesh;
  /** The same shape with the blunt edges of a scan. */
  blunt?: Mesh;
  symmetries: Pose[];
  print?: (brand: Brand, isRevised?: boolean) => Promise<Picture>;
  isMetal?: boolean;
  /** Shapes of one family and like proportions cannot be told apart without their colours. */
  family?: string;
}

export const ASYMMETRIC = [IDENTITY];

export function carton(random: Random): Design {
  const long = random.scale(0.07, 0.28);
  const short = long * random.range(0.45, 0.97);
  const depth = short * random.scale(0.2, 0.9);
  const size = random.chance(0.65) ? [short, depth, long] : [long, depth, short];
  const radius = random.range(0.0006, 0.002);
  return {
    mesh: box(size, radius),
    blunt: box(size, Math.min(depth / 4, radius + 0.012 * long)),
    symmetries: boxSymmetries(size),
    print: (brand, isRevised) => boxPrint(brand, size, isRevised),
    family: "box",
  };
}

/** Lathes three profiles: the label, and pieces in the first and the second plain colour. */
function labelled(label: Vector[], plain: Vector[][][], cut: number, flatness: number, squareness: number): Mesh {
  const [low, high] = [label[0][1], label[label.length - 1][1]];
  const profiles = [
    label.map(([r, z]) => [r, z, 0.01 + ((LABEL_END - 0.02) * (high - z)) / (high - low)]),
    ...plain.flatMap((pieces, i) => pieces.map((piece) => chamfered(piece, cut).map(([r, z]) => [r, z, STRIPES[i]]))),
  ];
  return merge(...profiles.map((profile) => lathe(profile, 40, flatness, squareness)));
}

export function can(random: Random): Design {
  const isTin = random.chance(0.3);
  const r = random.range(0.026, 0.058);
  const h = r * random.scale(0.7, isTin ? 2 : 4.2);
  const [flatness, squareness] = isTin ? [random.range(0.5, 0.8), random.range(3.5, 6)] : [1, 2];
  const [rim, sunk, ridge] = [random.range(0.002, 0.004), random.range(0.001, 0.004), random.range(0, 0.001)];
  const rings = times(6, (i) => [r * (0.85 - 0.1 * i), h / 2 - sunk + (i % 2) * ridge]);
  const top = [
    [r, h / 2 - rim],
    [r + 0.0008, h / 2 - rim],
    [r + 0.0008, h / 2],
    [r - 0.0015, h / 2],
    [r - 0.002, h / 2 - sunk],
    ...rings,
    [0, h / 2 - sunk],
  ];
  const bottom = top.map(([radius, z]) => [radius, -z]).toReversed();
  const label = times(4, (i) => [r, (i / 1.5 - 1) * (h / 2 - rim)]);
  const metal = random.pick([
    [0.45, 0.45, 0.45],
    [0.3, 0.3, 0.32],
    [0.5, 0.38, 0.14],
  ]);
  const lid = random.chance(0.25) ? paint(random) : metal;
  const [mesh, blunt] = [0, 0.001].map((cut) => labelled(label, [[bottom], [top]], cut, flatness, squareness));
  return {
    mesh,
    blunt,
    symmetries: turnsAboutZ(isTin ? 2 : ROUND, 0),
    print: (brand, isRevised) => wrapPrint(brand, (6.3 * r) / h, [metal, lid], isRevised),
    family: isTin ? "box" : "cylinder",
  };
}

export function bottle(random: Random): Design {
  const h = random.range(0.11, 0.29);
  const r = h * random.range(0.14, 0.27);
  const [flatness, squareness] = random.chance(0.65) ? [random.range(0.5, 0.8), random.range(2, 3.5)] : [1, 2];
  const [shoulder, capStart, neck] = [random.range(0.52, 0.75), random.range(0.83, 0.92), r * random.range(0.25, 0.55)];
  const [waist, taper] = [random.range(-0.06, 0.16), random.range(-0.08, 0.18)];
  const wall = (s: number): Vector => [
    r * (1 - waist * Math.sin(Math.PI * s * s) - taper * s),
    h * (0.03 + s * (shoulder - 0.03)),
  ];
  const between = (from: number, to: number): Vector[] => times(6, (i) => wall(from + ((to - from) * i) / 5));
  const [from, to] = [random.range(0.04, 0.25), random.range(0.75, 0.97)];
  const bulge = random.range(0.8, 2);
  const slope = times(7, (i) => [
    neck + (wall(1)[0] - neck) * (0.5 + 0.5 * Math.cos(Math.PI * ((i + 1) / 7) ** bulge)),
    h * (shoulder + ((capStart - shoulder) * (i + 1)) / 7),
  ]);
  const [wide, mid] = [neck * random.range(1.05, 1.25), (h * (1 + capStart)) / 2];
  const tip = random.chance(0.35)
    ? [
        [wide, mid],
        [0.45 * wide, mid],
        [0.25 * wide, h],
      ]
    : [
        [wide, h - 0.002],
        [wide - 0.002, h],
      ];
  const cap = [[neck, h * capStart], [wide, h * capStart], ...tip, [0, h]];
  const body = [
    [[0, 0], [0.85 * r, 0], [0.96 * r, 0.01 * h], wall(0), wall(from)],
    [wall(to), wall(1), ...slope],
  ];
  const [mesh, blunt] = [0, 0.002].map((cut) => labelled(between(from, to), [body, [cap]], cut, flatness, squareness));
  const print = (brand: Brand, isRevised?: boolean): Promise<Picture> => {
    const own = new Random(brand.seed, 7);
    const plastic = own.pick([brand.ground, brand.ground, [0.8, 0.8, 0.77], paint(own)]);
    return wrapPrint(
      brand,
      (6.3 * r) / (h * shoulder * (to - from)),
      [plastic, own.pick([plastic, ...brand.accents])],
      isRevised,
    );
  };
  return { mesh, blunt, symmetries: turnsAboutZ(flatness < 1 ? 2 : ROUND), print };
}
