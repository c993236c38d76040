import { mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import sharp from "sharp";
import { type Clip, emptyClip, startClip, tumblingClip, walkingClip } from "./clips.js";
import { toGlb } from "./glb.js";
import { add, apply, compose, DEGREE, IDENTITY, invert, orbit, type Pose, scaled, shift, turn } from "./math.js";
import { surfacePoints } from "./mesh.js";
import { areAlike, KINDS, loadScan, type Model, makeModel } from "./models.js";
import { smear } from "./motion.js";
import { crop, open, type Picture, readPhotos } from "./pictures.js";
import { makeProps, type Props } from "./props.js";
import { Random } from "./random.js";
import type { Camera } from "./raster.js";
import { footprint, PLAIN_STAGE, type Rendering, render } from "./render.js";
import { type Actor, makeScene } from "./scene.js";
import { develop, makeSensor, meter } from "./sensor.js";

export interface DatasetOptions {
  seed: number;
  /** Counts the scans too. */
  models: number;
  scenes: number;
  videos: number;
  photos?: string;
  scans?: string;
  crowded?: boolean;
  close?: boolean;
  /** The kinds of model, with commas between. */
  kinds?: string;
  /** Further frames that are only a photograph. */
  plain?: number;
}

interface Frame {
  image: string;
  pose?: Pose;
  visible?: number;
  pixels?: number;
  others?: Pose[];
}

interface Case {
  task: string;
  model: string;
  scene: string;
  camera: Camera;
  frames: Frame[];
  initPose?: Pose;
}

interface Studio {
  models: Model[];
  props: Props;
  isCrowded?: boolean;
  isClose?: boolean;
  save: (path: string, bytes: Uint8Array | string) => void;
}

const LEAST_VISIBLE = 0.55;
const LEAST_PIXELS = 40;
const numbered = (n: number, digits: number): string => String(n).padStart(digits, "0");
const poseOf = (model: Model, actor: Actor, view: Pose): Pose => compose(view, actor.pose, model.fileToThing);

function sighting(
  rendering: Rendering,
  actors: Actor[],
  index: number,
  view: Pose,
): { visible: number; pixels: number } {
  const { area, pixels } = footprint(actors[index], rendering.camera, view);
  return { visible: Number(Math.min(1, rendering.areas[index] / (area || 1)).toFixed(2)), pixels: Math.round(pixels) };
}

async function photograph(
  random: Random,
  scene: string,
  { models, props, save, isCrowded, isClose }: Studio,
): Promise<Case[]> {
  const { camera, viewpoint, actors, stage } = await makeScene(random, models, props, { isCrowded, isClose });
  const [view, image] = [orbit(...viewpoint), `images/${scene}.jpg`];
  const rendering = render(actors, camera, view, stage);
  save(image, await develop(random, rendering, makeSensor(random)));
  const seen = actors
    .flatMap((actor, i) =>
      actor.model || actor.lookalikeOf ? [{ actor, ...sighting(rendering, actors, i, view) }] : [],
    )
    .filter(({ visible, pixels }) => visible >= LEAST_VISIBLE && pixels >= LEAST_PIXELS)
    .sort((a, b) => b.visible - a.visible);
  const cases: Case[] = [];
  const note = (task: string, { name }: Model, frame: Frame = { image }): number =>
    cases.push({ task, model: name, scene, camera, frames: [frame] });
  for (const { actor, visible, pixels } of seen) {
    const { model, lookalikeOf } = actor;
    if (lookalikeOf) note("lookalikes", lookalikeOf);
    if (!model || cases.some((each) => each.model === model.name)) continue;
    const others = actors
      .filter((other) => other.model === model && other !== actor)
      .map((other) => poseOf(model, other, view));
    note("photos", model, { image, pose: poseOf(model, actor, view), visible, pixels, others });
  }
  const isAbsent = (model: Model): boolean =>
    !actors.some(({ thing, lookalikeOf }) => lookalikeOf === model || (thing && areAlike(thing, model.thing)));
  for (const model of random.shuffled(models).filter(isAbsent).slice(0, 3)) note("absent", model);
  return cases;
}

async function plainPhotograph(random: Random, scene: string, { models, props, save }: Studio): Promise<Case[]> {
  const focal = random.int(450, 1100);
  const [camera, image] = [[focal, focal, 319.5, 239.5, 640, 480], `images/${scene}.jpg`];
  const rendering = render([], camera, IDENTITY, {
    ...PLAIN_STAGE,
    backdrop: await crop(random, props.photos, 640, 480, 0.65),
  });
  save(image, await develop(random, rendering, makeSensor(random)));
  return random
    .shuffled(models)
    .slice(0, 3)
    .map(({ name }) => ({ task: "absent", model: name, scene, camera, frames: [{ image }] }));
}

async function film(
  random: Random,
  task: string,
  scene: string,
  model: Model,
  clip: Clip,
  count: number,
  { save }: Studio,
): Promise<Case> {
  const { camera, stage } = clip.scene;
  const [sensor, shutter] = [makeSensor(random), random.range(0.2, 0.5)];
  const frames: Frame[] = [];
  let gain = 0;
  for (let i = 0; i < count; i++) {
    const [{ view, actors }, next] = [clip.at(i), clip.at(i + 1)];
    const rendering = render(actors, camera, view, stage);
    smear(
      rendering,
      actors.map(({ pose }, k) => compose(next.view, next.actors[k].pose, invert(compose(view, pose)))),
      shutter,
    );
    // Automatic exposure lags behind the scene.
    gain += (i ? 0.1 : 1) * (meter(rendering) - gain);
    const image = `images/${scene}/${numbered(i, 3)}.jpg`;
    save(image, await develop(random, rendering, sensor, gain));
    frames.push(
      task === "empty"
        ? { image }
        : { image, pose: poseOf(model, actors[0], view), ...sighting(rendering, actors, 0, view) },
    );
  }
  return { task, model: model.name, scene, camera, frames };
}

/** Turned by 4 degrees about the model's middle, and moved by 5 % of its size. */
function roughly(random: Random, model: Model, pose: Pose): Pose {
  const centre = apply(pose, invert(model.fileToThing).t);
  const moved = add(centre, random.direction(), 0.05 * Math.hypot(...model.thing.extent));
  return compose(shift(...moved), turn(random.direction(), 4 * DEGREE), shift(...scaled(centre, -1)), pose);
}

async function filmAll(
  random: Random,
  index: number,
  [lead, starter, missing]: Model[],
  studio: Studio,
): Promise<Case[]> {
  const { models, props } = studio;
  const [style, make] = index % 2 ? ["walking", walkingClip] : ["tumbling", tumblingClip];
  const video = await film(
    random,
    "videos",
    `${style}-${index}`,
    lead,
    await make(random, lead, models, props, 100),
    100,
    studio,
  );
  const start = await film(
    random,
    "starts",
    `start-${index}`,
    starter,
    await startClip(random, starter, models, props, 10),
    10,
    studio,
  );
  const empty = await film(
    random,
    "empty",
    `empty-${index}`,
    missing,
    await emptyClip(random, missing, models, props),
    25,
    studio,
  );
  return [video, { ...start, initPose: roughly(random, starter, start.frames[0].pose ?? IDENTITY) }, empty];
}

async function makeModels(options: DatasetOptions, photos: Picture[]): Promise<Model[]> {
  const { seed, models: count, scans = "" } = options;
  const kinds = KINDS.filter((kind) => options.kinds?.split(",").includes(kind) ?? true);
  if (!kinds.length) throw new Error(`--kinds: choose from ${[...new Set(KINDS)].join(", ")}`);
  const files = scans
    ? readdirSync(scans)
        .filter((name) => name.endsWith(".glb"))
        .sort()
    : [];
  if (scans && !files.length) throw new Error(`${scans}: no GLB files`);
  const models: Model[] = [];
  for (let i = 0; i < count; i++) {
    const [random, kind, file] = [new Random(seed, 0, i), kinds[i % kinds.length], files[count - 1 - i]];
    models.push(
      await (file
        ? loadScan(random, join(scans, file), `scan-${basename(file, ".glb")}`)
        : makeModel(random, kind, photos, `${kind}-${numbered(i, 3)}`)),
    );
  }
  return models;
}

export async function writeDataset(
  folder: string,
  options: DatasetOptions,
  report: (line: string) => void = () => {},
): Promise<void> {
  sharp.concurrency(1);
  const { seed } = options;
  // A reader may be at work on the set already, and must never see half a file.
  const save: Studio["save"] = (path, bytes) => {
    const file = join(folder, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.part`, bytes);
    renameSync(`${file}.part`, file);
  };
  const photos = options.photos ? await readPhotos(options.photos) : [];
  const models = await makeModels(options, photos);
  const described: Record<string, object> = {};
  for (const { name, kind, file, symmetries, lookalike } of models) {
    save(`models/${name}.glb`, await toGlb(file));
    described[name] = {
      kind,
      printed: Boolean(lookalike),
      points: surfacePoints(file, 300, new Random(0)),
      symmetries,
    };
  }
  // The scorer paints models with this for `--repainted`.
  save(
    "images/desk/00.jpg",
    await open(await crop(new Random(seed, 1), photos, 640, 480))
      .jpeg()
      .toBuffer(),
  );
  const studio = {
    models,
    save,
    isCrowded: options.crowded,
    isClose: options.close,
    props: await makeProps(new Random(seed, 2), photos, Math.min(36, 6 + (options.scenes >> 3))),
  };
  const cases: Case[] = [];
  const publish = (progress: string): void => {
    save(
      "cases.json",
      JSON.stringify({ models: described, cases }, (_, value) =>
        typeof value === "number" ? Number(value.toFixed(7)) : value,
      ),
    );
    report(`${progress}: ${cases.length} cases`);
  };
  publish(`${models.length} models`);
  for (let i = 0; i < (options.plain ?? 0); i++) {
    cases.push(...(await plainPhotograph(new Random(seed, 6, i), `photograph-${numbered(i, 4)}`, studio)));
  }
  for (let i = 0; i < options.scenes; i++) {
    const random = new Random(seed, 3, i);
    cases.push(...(await photograph(random, numbered(i, 4), studio)));
    if (i % 10 === 9) cases.push(...(await plainPhotograph(random, `plain-${numbered(i, 4)}`, studio)));
    if (i % 50 === 49 || i === options.scenes - 1) publish(`${i + 1} scenes`);
  }
  const order = new Random(seed, 4).shuffled(models);
  for (let i = 0; i < options.videos; i++) {
    cases.push(
      ...(await filmAll(
        new Random(seed, 5, i),
        i,
        [0, 1, 2].map((k) => order[(3 * i + k) % order.length]),
        studio,
      )),
    );
    publish(`${i + 1} videos of each task`);
  }
}
