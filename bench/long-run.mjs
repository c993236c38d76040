// Memory over a long run, and jitter on a still image. Node must run with --expose-gc.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { openTracker } from "../dist/node/index.js";
import { configurationOf, inScratchFolder, median, save } from "./clips.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

/** Grey levels, either way, of the noise added to the still image. */
const NOISE = 6;

async function readFrames(folder) {
  const path = join(BENCH_FOLDER, "frames", folder);
  const read = (name) => sharp(join(path, name)).toColourspace("srgb").ensureAlpha().raw().toBuffer();
  const pixels = await Promise.all(readdirSync(path).sort().map(read));
  return pixels.map((data) => ({ width: 640, height: 480, data }));
}

function openInjected(scratch, clip, parameters = {}) {
  const configuration = configurationOf(clip, "track");
  const [source] = configuration.input.imageSources;
  Object.assign(source, { type: "inject", data: { calibration: source.data.calibration } });
  Object.assign(configuration.tracker.parameters, parameters);
  return openTracker(save(scratch, configuration));
}

/** JavaScript's heap, and buffers with WebAssembly's memory. */
async function megabytes() {
  for (let round = 0; round < 3; round++) await new Promise((resolve) => setTimeout(resolve, 20, globalThis.gc()));
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

export function measureMemory() {
  return inScratchFolder(async (scratch) => {
    const frames = await readFrames("motor-plain");
    const backAndForth = (index) =>
      frames[frames.length - 1 - Math.abs((index % (2 * frames.length - 2)) - frames.length + 1)];
    const empty = await megabytes();
    const growth = async (times, work) => {
      for (let index = 0; index < times / 10; index++) await work(index);
      const afterATenth = (await megabytes()) - empty;
      for (let index = times / 10; index < times; index++) await work(index);
      return { afterATenth, atTheEnd: (await megabytes()) - empty };
    };
    const tracker = await openInjected(scratch, "motor-plain");
    const rows = {
      "20,000 frames": await growth(20_000, (index) => tracker.nextFrame(backAndForth(index))),
      "200 part changes": await growth(200, async (index) => {
        await tracker.command({ name: "setModelPropertiesForAll", param: { transform: { t: [index / 100, 0, 0] } } });
        await tracker.nextFrame(frames[0]);
      }),
    };
    await tracker.close();
    rows["50 starts and stops"] = await growth(50, async () => {
      const another = await openInjected(scratch, "motor-plain");
      await another.nextFrame(frames[0]);
      await another.close();
    });
    return rows;
  });
}

/** How far the model's origin moves, and the model turns, between frames of one real image with fresh noise. */
export function measureJitter() {
  return inScratchFolder(async (scratch) => {
    const [still] = await readFrames("cube");
    const { fx, width } = configurationOf("cube", "track").input.imageSources[0].data.calibration;
    let seed = 1;
    const noisy = (value) => {
      seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
      return value + NOISE * (seed / 2 ** 31 - 1);
    };
    const jitter = async (usePoseFiltering) => {
      const tracker = await openInjected(scratch, "cube", { usePoseFiltering });
      const poses = [];
      while (poses.length < 100)
        poses.push(...(await tracker.nextFrame({ ...still, data: Uint8ClampedArray.from(still.data, noisy) })));
      await tracker.close();
      const change = (measure) => median(poses.slice(1).map((pose, index) => measure(pose, poses[index])));
      return {
        millipixels:
          1000 *
          change(({ t: a }, { t: b }) => fx * width * Math.hypot(a[0] / a[2] - b[0] / b[2], a[1] / a[2] - b[1] / b[2])),
        millidegrees:
          1000 *
          change(
            ({ q: a }, { q: b }) =>
              (360 / Math.PI) * Math.hypot(...a.map((value, i) => Math.abs(value) - Math.abs(b[i]))),
          ),
      };
    };
    return { unfiltered: await jitter(false), filtered: await jitter(true) };
  });
}
