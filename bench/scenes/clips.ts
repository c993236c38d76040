import { add, compose, DEGREE, invert, orbit, type Pose, scaled, shift, TAU, times, turn, unit } from "./math.js";
import { areAlike, type Model, type Thing } from "./models.js";
import type { Props } from "./props.js";
import type { Random } from "./random.js";
import { footprint, render } from "./render.js";
import { type Actor, makeScene, type Scene } from "./scene.js";

/** A scene in time. The filmed model, if any, is the first actor. */
export interface Clip {
  scene: Scene;
  at: (frame: number) => { view: Pose; actors: Actor[] };
}

const actorOf = (thing: Thing, pose: Pose): Actor => ({ thing, pose, mesh: thing.mesh, material: thing.material });

function handHeld(random: Random, { viewpoint, stage }: Scene, pace: number): (frame: number) => Pose {
  const [target, distance, azimuth, elevation, roll] = viewpoint;
  const [slow, shake] = [90, 9].map((period) => times(5, () => random.waves(period)));
  const speed = pace * random.pick([-1, 1]) * random.range(0.5, 1.4) * DEGREE;
  return (frame) => {
    const [x, y, zoom, rise, lean] = times(5, (i) => pace * (slow[i](frame) + 0.05 * shake[i](frame)));
    const aim = add(target, [x, y, 0], 0.17 * stage.radius);
    return orbit(
      aim,
      distance * (1 + 0.15 * zoom),
      azimuth + speed * frame,
      Math.max(0.25, elevation + 0.15 * rise),
      roll + 0.1 * lean,
    );
  };
}

/** A quarter-size rendering is enough to judge how much of the first actor shows. */
function visibleShare({ camera }: Scene, { view, actors }: ReturnType<Clip["at"]>): number {
  const small = camera.map((x) => x / 4);
  const { areas } = render(actors, small, view, {
    centre: [0, 0, 0],
    radius: 1,
    lights: [],
    sky: [1, 1, 1],
    bounce: [1, 1, 1],
  });
  return areas[0] / footprint(actors[0], small, view).area;
}

function stranger(random: Random, model: Model, models: Model[], props: Props): Thing {
  const others = [...models.map(({ thing }) => thing), ...props.things].filter(
    (thing) => !areAlike(thing, model.thing),
  );
  const misfit = (thing: Thing): number => Math.abs(Math.log(thing.size / (0.7 * model.thing.size)));
  return random.pick(others.sort((a, b) => misfit(a) - misfit(b)).slice(0, 8));
}

export async function emptyClip(random: Random, model: Model, models: Model[], props: Props): Promise<Clip> {
  const scene = await makeScene(random, models, props, { without: model, isEnclosed: true });
  const view = handHeld(random, scene, 1);
  return { scene, at: (frame) => ({ view: view(frame), actors: scene.actors }) };
}

/** A hand-held camera goes round a still scene, in which the model is never mostly hidden. */
export async function walkingClip(
  random: Random,
  model: Model,
  models: Model[],
  props: Props,
  frames: number,
  pace = 1,
): Promise<Clip> {
  for (let attempt = 0; ; attempt++) {
    const scene = await makeScene(random, models, props, { lead: model, isEnclosed: true });
    const view = handHeld(random, scene, pace);
    const clip = { scene, at: (frame: number) => ({ view: view(frame), actors: scene.actors }) };
    if (
      attempt === 20 ||
      times(5, (i) => visibleShare(scene, clip.at((i * frames) / 4))).every((share, i) => share > (i ? 0.55 : 0.8))
    )
      return clip;
  }
}

/** A short slow clip; more often than not something covers 30 to 50 % of the model. */
export async function startClip(
  random: Random,
  model: Model,
  models: Model[],
  props: Props,
  frames: number,
): Promise<Clip> {
  const clip = await walkingClip(random, model, models, props, frames, 0.35);
  if (random.chance(0.35)) return clip;
  const { view, actors } = clip.at(0);
  const centre = compose(view, actors[0].pose).t;
  for (let attempt = 0; attempt < 60; attempt++) {
    const cover = stranger(random, model, models, props);
    const nearer = Math.max(0.5, 1 - (0.55 * (cover.size + model.thing.size)) / centre[2]);
    const place = add(scaled(centre, nearer), [random.within(0.5), random.within(0.5), 0], model.thing.size);
    const covered = [...actors, actorOf(cover, compose(invert(view), shift(...place), random.rotation()))];
    const share = visibleShare(clip.scene, { view, actors: covered });
    if (share > 0.5 && share < 0.7)
      return { scene: clip.scene, at: (frame) => ({ view: clip.at(frame).view, actors: covered }) };
  }
  return clip;
}

/** The model tumbles by 7 degrees and about 15 px a frame, while another thing circles in front of it. */
export async function tumblingClip(
  random: Random,
  model: Model,
  models: Model[],
  props: Props,
  frames: number,
): Promise<Clip> {
  const scene = await makeScene(random, models, props, { without: model, isEnclosed: true });
  const [focal, { size }] = [scene.camera[0], model.thing];
  const depth = (focal * size) / random.range(110, 190);
  const other = stranger(random, model, models, props);
  // The scene is seen from far enough to stay behind the model.
  scene.viewpoint[1] = Math.max(scene.viewpoint[1], 1.15 * depth + size + 0.25);
  scene.viewpoint[3] = Math.max(scene.viewpoint[3], 50 * DEGREE);
  scene.stage.radius = (430 * scene.viewpoint[1]) / focal;
  const view = handHeld(random, scene, 0.25);
  const [axis, phases] = [times(3, () => random.waves(50)), times(4, () => random.range(0, TAU))];
  const spins = [random.rotation()];
  for (let i = 0; i < frames; i++) spins.push(compose(turn(unit(axis.map((wave) => wave(i))), 7 * DEGREE), spins[i]));
  const [otherAxis, otherStart] = [random.direction(), random.rotation()];
  const at = (frame: number): ReturnType<Clip["at"]> => {
    const z = depth * (1 + 0.12 * Math.sin(0.07 * frame + phases[2]));
    const ray = [
      (170 * Math.sin(0.1 * frame + phases[0])) / focal,
      (105 * Math.sin(0.135 * frame + phases[1])) / focal,
      1,
    ];
    const [angle, swing] = [
      0.11 * frame + phases[3],
      ((size + other.size) * (0.5 + 0.2 * Math.cos(0.17 * frame))) / depth,
    ];
    const front = scaled(
      add(ray, [Math.cos(angle), Math.sin(angle), 0], swing),
      Math.max(0.6 * z, z - 0.5 * (size + other.size)),
    );
    const toWorld = invert(view(frame));
    const lead = actorOf(model.thing, compose(toWorld, shift(...scaled(ray, z)), spins[frame]));
    const circling = actorOf(other, compose(toWorld, shift(...front), turn(otherAxis, 0.08 * frame), otherStart));
    return { view: view(frame), actors: [{ ...lead, model }, circling, ...scene.actors] };
  };
  return { scene, at };
}
