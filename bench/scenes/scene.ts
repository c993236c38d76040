import {
  add,
  apply,
  clamp,
  compose,
  DEGREE,
  invert,
  mean,
  mix,
  orbit,
  type Pose,
  rotate,
  scaled,
  shift,
  TAU,
  times,
  turn,
  type Vector,
  X,
  Z,
} from "./math.js";
import { coloured, type Mesh, moved, vertex, warped } from "./mesh.js";
import { areAlike, type Model, type Thing } from "./models.js";
import { crop, LINEAR, type Picture, paint, pyramid } from "./pictures.js";
import { attitude, Pile } from "./placement.js";
import { cable, type Props } from "./props.js";
import type { Random } from "./random.js";
import type { Camera } from "./raster.js";
import type { Body, Stage } from "./render.js";
import { box, sheet } from "./solids.js";

export interface Actor extends Body {
  thing?: Thing;
  model?: Model;
  lookalikeOf?: Model;
}

/** The arguments of `orbit`. */
export type Viewpoint = [target: Vector, distance: number, azimuth: number, elevation: number, roll: number];

export interface Scene {
  camera: Camera;
  viewpoint: Viewpoint;
  actors: Actor[];
  stage: Stage;
}

export interface SceneOptions {
  /** A model that stands once, near the middle, as the first actor. */
  lead?: Model;
  /** A model of which nothing alike appears, unless it is the lead. */
  without?: Model;
  /** A backdrop is fixed to the image, which only suits a camera that hardly moves. */
  isEnclosed?: boolean;
  /** Seen from near, with things heaped up and many of one colour. */
  isCrowded?: boolean;
  /** A model fills much of the frame. */
  isClose?: boolean;
}

type Role = Pick<Actor, "model" | "lookalikeOf"> & { thing: Thing };

function averageColour({ texture, colours }: Pick<Mesh, "texture" | "colours">): Vector {
  if (!texture) return colours ? vertex(colours, 0) : [0.5, 0.5, 0.5];
  const { data } = pyramid(texture).at(-1) ?? texture;
  return mean(times(data.length / 3, (i) => times(3, (c) => LINEAR[data[3 * i + c]])));
}

function cast(random: Random, models: Model[], props: Props, { lead, without = lead }: SceneOptions): Role[] {
  const roles: Role[] = lead ? [{ thing: lead.thing, model: lead }] : [];
  const count = random.int(5, 14);
  const taken = without ? [without.thing] : [];
  // Two models of one shape would make the answer for a model without colours ambiguous.
  const isNew = (thing: Thing): boolean => !taken.some((other) => areAlike(thing, other));
  for (const model of random.shuffled(models)) {
    if (roles.length >= count || !isNew(model.thing)) continue;
    taken.push(model.thing);
    const copies = random.chance(model.kind === "part" ? 0.2 : 0.03) ? random.int(2, 4) : 1;
    if (model.lookalike && random.chance(0.25)) roles.push({ thing: model.lookalike, lookalikeOf: model });
    else roles.push(...times(copies, () => ({ thing: model.thing, model })));
  }
  for (const thing of random.shuffled(props.things).filter(isNew).slice(0, random.int(0, 9))) roles.push({ thing });
  return roles;
}

export async function makeStage(
  random: Random,
  photos: Picture[],
  radius: number,
  azimuth: number,
  table: Vector,
): Promise<Stage> {
  const [count, ambient] = [random.int(1, 3), random.range(0.2, 0.75)];
  const tint = (level: number): Vector => {
    const warmth = random.within(0.14);
    return scaled([1 + warmth, 1, 1 - warmth], level);
  };
  const lights = times(count, (i) => ({
    azimuth: azimuth + random.within(i || random.chance(0.35) ? Math.PI : 1.4),
    elevation: random.range(25, 85) * DEGREE,
    distance: random.range(2.5, 7),
    colour: tint(((1.25 - ambient) * random.range(0.7, 1.4)) / count ** 0.8),
    softness: random.scale(1.5, 12),
  }));
  const bounce = scaled(mix([0.35, 0.35, 0.35], table, 0.6), 0.35 + 0.6 * ambient);
  return {
    centre: [0, 0, 0],
    radius,
    lights,
    sky: tint(ambient),
    bounce,
    backdrop: await crop(random, photos, 640, 480, 0.6),
    surroundings: await crop(random, photos, 256, 256),
  };
}

function bin(random: Random, width: number, depth: number): Mesh[] {
  const [colour, tall] = [paint(random, 0.4), Math.min(0.13, depth * random.range(0.1, 0.3))];
  const piece = (size: Vector, ...at: Vector): Mesh => moved(coloured(box(size, 0.001), colour), shift(...at));
  const ribs = random.int(0, 7);
  return [
    piece([width, depth, 0.004], 0, 0, -0.0015),
    ...[-0.5, 0.5].flatMap((side) => [
      piece([width, 0.012, tall], 0, side * depth, tall / 2),
      piece([0.012, depth, tall], side * width, 0, tall / 2),
      ...times(ribs, (i) =>
        piece([0.006, 0.026, 0.9 * tall], width * ((i + 0.5) / ribs - 0.5), side * depth, tall / 2),
      ),
    ]),
  ];
}

async function room(random: Random, props: Props, radius: number, distance: number): Promise<Actor[]> {
  const half = Math.max(1.5 * distance, 2.5 * radius);
  const walls: Actor[] = [
    {
      mesh: { ...sheet(2 * half, 2 * half, 4), texture: random.pick(props.tables) },
      pose: shift(0, 0, -0.6 * radius),
      isShadowless: true,
    },
  ];
  const plain = coloured(sheet(2 * half, 2 * half), paint(random, 0.8));
  const papered = { ...sheet(2 * half, 2 * half, 2), texture: await crop(random, props.photos, 512, 512, 0.7) };
  for (let i = 0; i < 4; i++) {
    walls.push({
      mesh: random.chance(0.6) ? papered : plain,
      pose: compose(turn(Z, (TAU * i) / 4), shift(0, half, half - 0.6 * radius), turn(X, TAU / 4)),
      isShadowless: true,
    });
  }
  return walls;
}

export async function makeScene(
  random: Random,
  models: Model[],
  props: Props,
  options: SceneOptions = {},
): Promise<Scene> {
  const { lead, isEnclosed, isCrowded, isClose } = options;
  const roles = cast(random, models, props, options);
  const focal = random.scale(450, 1100);
  const camera = [
    focal,
    focal * (1 + random.within(0.004)),
    319.5 + random.within(10),
    239.5 + random.within(10),
    640,
    480,
  ].map((x) => Number(x.toFixed(3)));
  const sizes = roles.map(({ thing }) => thing.size).sort((a, b) => a - b);
  const wanted = lead
    ? lead.thing.size / random.scale(100, 210)
    : (sizes[sizes.length >> 1] ?? 0.1) /
      (isClose ? random.scale(260, 520) : isCrowded ? random.scale(125, 270) : random.scale(66, 190));
  const distance = Math.max(0.35, focal * wanted);
  const radius = (430 * distance) / focal;
  const setting = isEnclosed ? "table" : random.pick(["floating", "bin", ...times(6, () => "table")]);
  const roll = random.within(random.chance(0.8) ? 8 : 35) * DEGREE;
  const viewpoint: Viewpoint = [
    [0, 0, 0.04],
    distance,
    random.range(0, TAU),
    random.range(setting === "bin" ? 45 : 15, 80) * DEGREE,
    roll,
  ];
  const toWorld = invert(orbit(...viewpoint));
  const ray = (spread: number): Vector => [
    random.within((300 * spread) / focal),
    random.within((215 * spread) / focal),
    1,
  ];
  const [binWidth, binDepth, binTurn] = [
    radius * random.range(1.1, 1.5),
    radius * random.range(0.85, 1.2),
    turn(Z, random.within(0.3) - viewpoint[2]),
  ];
  const onTable = (spread: number): Vector => {
    const direction = rotate(toWorld, ray(spread));
    const point = add(toWorld.t, direction, (toWorld.t[2] - 0.03) / Math.max(0.05, -direction[2]));
    return scaled(
      [point[0], point[1], 0],
      Math.min(1, (radius * random.range(0.9, 1.3)) / Math.hypot(point[0], point[1])),
    );
  };
  const inBin = (size: number): Vector =>
    apply(binTurn, [
      random.within(Math.max(0, binWidth - size) / 2),
      random.within(Math.max(0, binDepth - size) / 2),
      0,
    ]);

  const actors: Actor[] = [];
  const [pile, huddle] = [new Pile(radius), random.range(0.3, 0.9)];
  for (const [i, role] of roles.entries()) {
    const { thing } = role;
    const isProp = !role.model && !role.lookalikeOf;
    const spread = lead && i === 0 ? 0.2 : isProp ? 1.2 : huddle;
    const places = times(25, (k) => (setting === "bin" ? inBin(thing.size) : onTable(spread + 0.02 * k)));
    const pose =
      setting === "floating"
        ? compose(toWorld, shift(...scaled(ray(0.95), distance * random.range(0.85, 1.35))), random.rotation())
        : pile.drop(
            thing,
            attitude(random, thing),
            places,
            random.chance(isCrowded ? 0.6 : 0.25) ? Math.min(0.1, thing.size) : 0.004,
          );
    if (!pose || (i > 0 && (thing.size * focal) / distance > 400)) continue;
    // Neighbours of one colour take away an outline.
    const neighbour =
      isProp && !thing.mesh.texture && actors.length && random.chance(isCrowded ? 0.7 : 0.3)
        ? random.pick(actors)
        : undefined;
    actors.push({
      ...role,
      pose,
      material: thing.material,
      mesh: neighbour ? coloured(thing.mesh, averageColour(neighbour.mesh)) : thing.mesh,
    });
  }

  const isPhoto = random.chance(0.18);
  const texture = isPhoto ? await crop(random, props.photos, 768, 768, 0.7) : random.pick(props.tables);
  const stage = await makeStage(random, props.photos, radius, viewpoint[2], averageColour({ texture }));
  if (setting === "floating") return { camera, viewpoint, actors, stage };
  const reach = times(
    2,
    (c) => Math.max(0.6 * radius, ...actors.map(({ pose }) => Math.abs(pose.t[c]))) * random.range(1.1, 1.7) + 0.05,
  );
  const material = { gloss: random.scale(0.01, 0.3), shininess: random.scale(6, 60), metal: 0 };
  const flat = (mesh: Mesh, pose: Pose): number => actors.push({ mesh, pose, material, isShadowless: true });
  if (setting === "bin")
    actors.push(...bin(random, binWidth, binDepth).map((mesh) => ({ mesh, pose: binTurn, material })));
  else {
    const lying = (mesh: Mesh, place: Vector, z: number): number =>
      flat(
        mesh,
        compose(
          shift(clamp(place[0], -reach[0], reach[0]), clamp(place[1], -reach[1], reach[1]), z),
          turn(Z, random.range(0, TAU)),
        ),
      );
    if (random.chance(0.2))
      lying(
        warped(random.pick(props.boards), (p) => scaled(p, 2 * radius)),
        [0, 0],
        -0.0016,
      );
    for (let i = random.pick([0, 0, 1, 2, 4, 7]); i > 0; i--)
      lying(random.pick(props.papers), onTable(1.2), -0.0002 * i);
    for (let i = random.pick([0, 0, 1, 2, 4]); i > 0; i--)
      actors.push({
        mesh: cable(random, radius * random.range(0.7, 2)),
        pose: compose(shift(...onTable(1)), turn(Z, random.range(0, TAU))),
      });
  }
  flat({ ...sheet(2 * reach[0], 2 * reach[1], isPhoto ? 1 : random.pick([1, 2])), texture }, shift(0, 0, -0.002));
  flat(
    coloured(box([2 * reach[0], 2 * reach[1], 0.03], 0), scaled(averageColour({ texture }), 0.7)),
    shift(0, 0, -0.0175),
  );
  if (isEnclosed || random.chance(0.35)) actors.push(...(await room(random, props, radius, distance)));
  return { camera, viewpoint, actors, stage };
}
