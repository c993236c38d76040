import { readScan } from "./glb.js";
import { block, bowl, figurine, fruit, mug, pen, tool } from "./household.js";
import {
  add,
  clamp,
  compose,
  dot,
  invert,
  mix,
  type Pose,
  scaled,
  shift,
  sub,
  TAU,
  times,
  turn,
  type Vector,
  Z,
} from "./math.js";
import { bounds, type Mesh, mapVertices, moved, shadingOf, surfacePoints, vertex, warped } from "./mesh.js";
import { bottle, can, carton, type Design } from "./packages.js";
import { part } from "./parts.js";
import { open, type Picture, toPicture } from "./pictures.js";
import { makeBrand } from "./prints.js";
import type { Random } from "./random.js";
import type { Material } from "./render.js";
import { measureSymmetries } from "./symmetries.js";

const DESIGNS = { box: carton, can, bottle, mug, bowl, block, fruit, pen, figurine, tool, part };
export type Kind = keyof typeof DESIGNS;
/** Any stretch of this cycle is a fair mixture. */
export const KINDS =
  "box part figurine can bottle mug tool box part block figurine fruit can box part bowl bottle figurine pen part mug tool box".split(
    " ",
  ) as Kind[];

/** Something to film, centred on its bounding box with z up. */
export interface Thing {
  mesh: Mesh;
  material: Material;
  family: string;
  extent: Vector;
  size: number;
  points: Vector[];
}

export interface Model {
  name: string;
  kind: Kind | "scan";
  thing: Thing;
  /** What the model file holds: the thing with a scan's faults, in other axes. */
  file: Mesh;
  fileToThing: Pose;
  /** In the file's axes. */
  symmetries: Pose[];
  /** For a printed model: much the same shape with another print. */
  lookalike?: Thing;
}

function centring(mesh: Mesh): Pose {
  return shift(...scaled(add(...bounds(mesh.positions)), -0.5));
}

export function makeThing(random: Random, shape: Mesh, family: string, isMetal = false): Thing {
  const mesh = moved(shape, centring(shape));
  const extent = scaled(bounds(mesh.positions)[1], 2);
  const material = {
    gloss: random.scale(0.03, 0.7),
    shininess: random.scale(10, 150),
    metal: isMetal ? random.range(0.6, 0.95) : 0,
  };
  return { mesh, material, family, extent, size: Math.max(...extent), points: surfacePoints(mesh, 1500, random) };
}

/** One image does not tell size, so only proportions count. */
export function areAlike(a: Thing, b: Thing): boolean {
  const [p, q] = [a, b].map(({ extent, size }) => scaled(extent, 1 / size).sort((x, y) => x - y));
  return a.family === b.family && p.every((side, c) => Math.abs(Math.log(side / q[c])) < 0.1);
}

/** Mottling, and the light that fell on the thing while it was scanned. */
function baked(random: Random, mesh: Mesh, size: number): Mesh {
  if (!mesh.colours) return mesh;
  const { normals } = shadingOf(mesh);
  const facing = new Float32Array(mesh.positions.length / 3);
  const light = add(Z, random.direction(), 0.5);
  for (const [corner, index] of mesh.indices.entries()) facing[index] = dot(vertex(normals, corner), light);
  const [mottle, depth, shade] = [
    random.waves(size * random.range(0.08, 0.4)),
    random.range(0.03, 0.14),
    random.range(0.05, 0.3),
  ];
  return {
    ...mesh,
    colours: mapVertices(mesh.colours, (colour, i) => {
      const [x, y, z] = vertex(mesh.positions, i);
      return colour.map((value) => clamp(value * (1 + depth * mottle(x, y, z) + shade * (facing[i] - 0.5)), 0, 1));
    }),
  };
}

async function faded(random: Random, mesh: Mesh, canSlide: boolean): Promise<Mesh> {
  const [saturation, level, haze] = [random.range(0.7, 1.05), random.range(0.65, 1.05), random.range(0, 0.07)];
  const gains = times(3, () => level * random.range(0.93, 1.07));
  if (mesh.colours) {
    const fade = (colour: Vector): Vector => {
      const grey = dot(colour, [0.3, 0.6, 0.1]);
      return mix([grey, grey, grey], colour, saturation ** 0.4).map((x, c) =>
        clamp(x * gains[c] ** 2 + haze / 6, 0, 1),
      );
    };
    return { ...mesh, colours: mapVertices(mesh.colours, fade) };
  }
  if (!mesh.texture) return mesh;
  const image = open(mesh.texture)
    .blur(canSlide ? random.range(0.6, 2) : 0.6)
    .modulate({ saturation })
    .linear(
      scaled(gains, 1 - haze),
      times(3, () => 255 * haze),
    );
  // A scan's texture is a patchwork, whose seams would open if it slid.
  const slide = times(2, () => (canSlide ? random.within(0.006) : 0));
  return { ...mesh, texture: await toPicture(image), uvs: mesh.uvs?.map((x, i) => x + slide[i % 2]) };
}

async function finish(
  random: Random,
  name: string,
  kind: Model["kind"],
  design: Design,
  revised?: Picture,
): Promise<Model> {
  const thing = makeThing(random, design.mesh, design.family ?? kind, design.isMetal);
  let file = design.mesh;
  if (random.chance(0.5)) {
    file = { ...(design.blunt ?? file), texture: revised ?? file.texture };
    // Machined parts come from CAD, and have the right shape.
    if (kind !== "part") {
      const waves = times(3, () => random.waves(0.8 * thing.size));
      file = baked(
        random,
        warped(file, (p) =>
          add(
            p,
            waves.map((wave) => wave(p[0], p[1], p[2])),
            0.005 * thing.size,
          ),
        ),
        thing.size,
      );
    }
    file = await faded(random, file, kind !== "scan");
  } else if (["figurine", "fruit", "tool"].includes(kind)) file = baked(random, file, thing.size);
  const axes = random.pick([
    random.quarterTurns(),
    compose(random.quarterTurns(), turn(Z, random.range(0, TAU))),
    random.rotation(),
  ]);
  const thingToFile = compose(shift(...scaled(random.direction(), random.pick([0, 0.4]) * thing.size)), axes);
  const toFile = compose(thingToFile, centring(design.mesh));
  const symmetries = design.symmetries.map((each) => compose(toFile, each, invert(toFile)));
  return { name, kind, thing, file: moved(file, toFile), fileToThing: invert(thingToFile), symmetries };
}

export async function makeModel(
  random: Random,
  kind: Kind,
  photos: Picture[] = [],
  name: string = kind,
): Promise<Model> {
  const design = DESIGNS[kind](random);
  if (!design.print) return finish(random, name, kind, design);
  const brand = await makeBrand(random, photos);
  const mesh = { ...design.mesh, texture: await design.print(brand) };
  const model = await finish(
    random,
    name,
    kind,
    { ...design, mesh },
    random.chance(0.35) ? await design.print(brand, true) : undefined,
  );
  // A rival in the same colour is the hardest to tell apart.
  const rival = await makeBrand(random, photos, random.chance(0.3) ? brand.ground : undefined);
  const [wider, taller] = random.chance(0.4) ? [1, 1] : times(2, () => 1 + random.within(0.07));
  const shape = warped({ ...mesh, texture: await design.print(rival) }, ([x, y, z]) => [
    x * wider,
    y * wider,
    z * taller,
  ]);
  return { ...model, lookalike: makeThing(random, shape, model.thing.family) };
}

export async function loadScan(random: Random, path: string, name: string): Promise<Model> {
  const mesh = await readScan(path);
  const [low, high] = bounds(mesh.positions);
  return finish(random, name, "scan", {
    mesh,
    symmetries: measureSymmetries(mesh, Math.max(...sub(high, low))),
    family: name,
  });
}
