// Builds dist/. With --node: only the Node API and command line, without declarations, which is much quicker.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { buildGlobalScript, buildModules } from "./build-browser.mjs";
import { buildSchema } from "./build-schema.mjs";
import { buildStudio } from "./build-studio.mjs";
import { BUNDLE, replaceFile } from "./bundling.mjs";

const KERNELS_STAMP = "src/generated/kernels.sha256";

async function buildKernelsIfChanged() {
  const names = (await readdir("src/kernels", { recursive: true })).filter((name) => name.endsWith(".ts")).sort();
  const sources = names.map((name) => join("src/kernels", name));
  const hash = createHash("sha256");
  for (const path of [...sources, "scripts/build-kernels.mjs", "node_modules/assemblyscript/package.json"]) {
    hash.update(path).update(await readFile(path));
  }
  const stamp = hash.digest("hex");
  const built = existsSync(KERNELS_STAMP) && existsSync("src/generated/kernels-wasm.ts");
  if (built && (await readFile(KERNELS_STAMP, "utf8")) === stamp) return;
  const { buildKernels } = await import("./build-kernels.mjs");
  await buildKernels();
  await replaceFile(KERNELS_STAMP, stamp);
}

/** A source string started from a blob is the one form of worker that every bundler and every CDN leaves intact. */
async function workerSource(entry, options = {}) {
  const { outputFiles } = await build({ ...BUNDLE, ...options, entryPoints: [entry], format: "iife", minify: true });
  return JSON.stringify(outputFiles[0].text);
}

async function embedWorker() {
  const source = await workerSource("src/workers/worker.ts");
  await replaceFile("src/generated/worker-source.ts", `export const WORKER_SOURCE: string = ${source};\n`);
  await replaceFile("dist/worker.js", JSON.parse(source));
}

/** Each decoder is a worker in a module of its own, which an app loads only for a model that needs it. */
async function embedDecoders() {
  for (const file of await readdir("src/workers/decoders")) {
    // Draco's script names Node's modules, in a branch that a browser never takes.
    const options = { loader: { ".wasm": "binary" }, external: ["fs", "path"] };
    const source = await workerSource(`src/workers/decoders/${file}`, options);
    await replaceFile(`src/generated/decoders/${file}`, `export const SOURCE: string = ${source};\n`);
    await replaceFile(`dist/decoders/${basename(file, ".ts")}.js`, `export const SOURCE = ${source};\n`);
  }
}

async function bundleForNode(entry, outfile) {
  const options = { entryPoints: [entry], outfile, platform: "node", packages: "external" };
  const [{ text }] = (await build({ ...BUNDLE, ...options })).outputFiles;
  await replaceFile(outfile, text, text.startsWith("#!") ? 0o755 : 0o644);
}

function emitDeclarations() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = "--declaration --emitDeclarationOnly --noCheck --stripInternal --outDir dist/types".split(" ");
  if (spawnSync(process.execPath, [tsc, ...flags], { stdio: "inherit" }).status !== 0) {
    throw new Error("The type declarations could not be written.");
  }
}

const { values } = parseArgs({ options: { node: { type: "boolean" } } });
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

await buildKernelsIfChanged();
await bundleForNode("src/node/index.ts", "dist/node/index.js");
await bundleForNode("src/node/cli.ts", "dist/node/cli.js");
if (!values.node) {
  await embedWorker();
  await embedDecoders();
  await buildModules();
  await buildGlobalScript();
  await buildStudio();
  await replaceFile("dist/vl.schema.json", await buildSchema());
  emitDeclarations();
}
