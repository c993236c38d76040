import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DatasetOptions } from "./dataset.js";
import { toGlb } from "./glb.js";
import { closeView, makeMachine } from "./machines.js";
import { apply, compose, IDENTITY, invert, type Pose, TAU, times, turn, X } from "./math.js";
import { moved } from "./mesh.js";
import { crop, open, readPhotos } from "./pictures.js";
import { Random } from "./random.js";
import { render } from "./render.js";
import { makeStage } from "./scene.js";
import { develop, makeSensor } from "./sensor.js";

/** The files have y up, as glTF does. */
const TO_FILE = turn(X, -TAU / 4);
const MATERIAL = { gloss: 0.1, shininess: 30, metal: 0 };

/** `scenes` frames of each machine. They are its `closeups`, and `absent` for the next machine. */
export async function writeCloseUps(folder: string, options: Omit<DatasetOptions, "videos">): Promise<void> {
  const { seed, scenes } = options;
  const photos = options.photos ? await readPhotos(options.photos) : [];
  for (const name of ["models", "images/desk"]) mkdirSync(join(folder, name), { recursive: true });
  // The scorer wants this for `--repainted`.
  await open(await crop(new Random(seed), photos, 640, 480)).toFile(join(folder, "images/desk/00.jpg"));
  const names = times(options.models, (i) => `machine-${i}`);
  const [models, cases]: [Record<string, object>, object[]] = [{}, []];
  for (const [index, model] of names.entries()) {
    const random = new Random(seed, 7, index);
    const machine = makeMachine(random);
    const { positions, indices } = moved(machine.mesh, TO_FILE);
    writeFileSync(join(folder, `models/${model}.glb`), await toGlb({ positions, indices }));
    models[model] = { points: machine.points.map((point) => apply(TO_FILE, point)), symmetries: [IDENTITY] };
    const focal = random.int(480, 720);
    const camera = [focal, focal, 319.5, 239.5, 640, 480];
    const frames: { image: string; pose: Pose }[] = [];
    for (let scene = 0; scene < scenes; scene++) {
      const [view, image] = [closeView(random, machine, camera), `images/${model}-${scene}.jpg`];
      const stage = await makeStage(random, photos, 1.5 * machine.radius, random.range(0, TAU), [0.3, 0.3, 0.3]);
      const rendering = render([{ mesh: machine.mesh, pose: IDENTITY, material: MATERIAL }], camera, view, stage);
      writeFileSync(join(folder, image), await develop(random, rendering, makeSensor(random)));
      frames.push({ image, pose: compose(view, invert(TO_FILE)) });
    }
    cases.push({ task: "closeups", model, camera, frames });
    cases.push({
      task: "absent",
      model: names[(index + 1) % names.length],
      camera,
      frames: frames.map(({ image }) => ({ image })),
    });
  }
  writeFileSync(join(folder, "cases.json"), JSON.stringify({ models, cases }));
}
