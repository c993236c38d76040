// Writes a set of generated scenes. See bench/README.md.
import { parseArgs } from "node:util";
import { importTypeScript } from "../import-typescript.mjs";

const USAGE =
  "Usage: node bench/scenes/generate.mjs OUT --seed N --models N --scenes N [--videos N] [--photos DIR] [--scans DIR] [--plain N] [--kinds A,B] [--crowded] [--close]";
const text = { type: "string" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: text,
    models: text,
    scenes: text,
    videos: { ...text, default: "0" },
    photos: text,
    scans: text,
    plain: { ...text, default: "0" },
    kinds: text,
    crowded: { type: "boolean" },
    close: { type: "boolean" },
  },
});
const [seed, models, scenes, videos, plain] = [
  values.seed,
  values.models,
  values.scenes,
  values.videos,
  values.plain,
].map(Number);
if (
  positionals.length !== 1 ||
  ![seed, models - 1, scenes, videos, plain].every((n) => Number.isInteger(n) && n >= 0)
) {
  console.error(USAGE);
  process.exit(2);
}
const { writeDataset } = await importTypeScript("scenes/dataset");
await writeDataset(positionals[0], { ...values, seed, models, scenes, videos, plain }, console.log);
