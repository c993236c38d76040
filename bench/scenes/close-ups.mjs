// Writes close-ups of generated machines. See bench/README.md.
import { parseArgs } from "node:util";
import { importTypeScript } from "../import-typescript.mjs";

const text = { type: "string" };
const options = { seed: text, models: text, scenes: text, photos: text };
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const [seed, models, scenes] = [values.seed, values.models, values.scenes].map(Number);
if (positionals.length !== 1 || ![seed, models - 2, scenes - 1].every((n) => Number.isInteger(n) && n >= 0)) {
  console.error("Usage: node bench/scenes/close-ups.mjs OUT --seed N --models N --scenes N [--photos DIR]");
  process.exit(2);
}
const { writeCloseUps } = await importTypeScript("scenes/close-up-set");
await writeCloseUps(positionals[0], { ...values, seed, models, scenes });
