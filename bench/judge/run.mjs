// Fits and checks the judge on generated scenes. See src/tracking/README.md.
import { mkdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { importTypeScript } from "../import-typescript.mjs";

const USAGE = `Usage: node bench/judge/run.mjs collect SCENES ROWS [--seed N] [--one-in N] [--part N --parts N]
       node bench/judge/run.mjs details MACHINES ROWS [--seed N] [--part N --parts N]
       node bench/judge/run.mjs fit ROWS [--only REGEX]
       node bench/judge/run.mjs check SCENES [--bare]`;
const text = (value) => ({ type: "string", default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: text("1"),
    "one-in": text("1"),
    part: text("0"),
    parts: text("1"),
    only: text(""),
    bare: { type: "boolean" },
  },
});
const [command, ...folders] = positionals;

if (["collect", "details"].includes(command) && folders.length === 2) {
  const [seed, oneIn, part, parts] = [values.seed, values["one-in"], values.part, values.parts].map(Number);
  mkdirSync(folders[1], { recursive: true });
  const collect =
    command === "collect"
      ? (await importTypeScript("judge/collect")).collect
      : (await importTypeScript("judge/collect-details")).collectDetails;
  await collect(folders[0], folders[1], { seed, oneIn, part, parts });
} else if (command === "fit" && folders.length === 1) {
  const { fitJudge } = await importTypeScript("judge/fit");
  fitJudge(folders[0], new RegExp(values.only));
} else if (command === "check" && folders.length === 1) {
  const { searchStills, summarise } = await importTypeScript("judge/check");
  console.table(summarise(await searchStills(folders[0], values.bare ? "shape" : "auto")));
} else {
  console.error(USAGE);
  process.exit(2);
}
