// Builds dist/. With --node: only the Node API and command line, without declarations, which is much quicker.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { buildSchema } from "./build-schema.mjs";

const KERNELS_STAMP = "src/generated/kernels.sha256";
const BUNDLE = { bundle: true, format: "esm", target: "es2022", write: false, logLevel: "warning" };

/** Replaces a file in one step, so that a program running from dist/ never reads half of it. */
async function replaceFile(path, text, mode = 0o644) {
  if (existsSync(path) && (await readFile(path, "utf8")) === text) return;
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  await writeFile(draft, text, { mode });
  await rename(draft, path);
}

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
}

/** Each decoder is a worker in a module of its own, which an app loads only for a model that needs it. */
async function embedDecoders() {
  for (const file of await readdir("src/importers/workers")) {
    // Draco's script names Node's modules, in a branch that a browser never takes.
    const options = { loader: { ".wasm": "binary" }, external: ["fs", "path"] };
    const source = await workerSource(`src/importers/workers/${file}`, options);
    await replaceFile(`src/generated/decoders/${file}`, `export const SOURCE: string = ${source};\n`);
    await replaceFile(`dist/decoders/${basename(file, ".ts")}.js`, `export const SOURCE = ${source};\n`);
  }
}

const keepDecodersApart = {
  name: "keep-decoders-apart",
  setup({ onResolve }) {
    onResolve({ filter: /\/generated\/decoders\// }, ({ path }) => ({
      path: `./decoders/${basename(path)}`,
      external: true,
    }));
  },
};

/** An entry point that imports the main one shares its classes and its worker, and holds no copy of them. */
const shareMainBundle = {
  name: "share-main-bundle",
  setup({ onResolve }) {
    onResolve({ filter: /^\.\.\/index\.js$/ }, () => ({ path: "./index.js", external: true }));
  },
};

async function bundle(entry, outfile, platform) {
  const plugins = [keepDecodersApart, shareMainBundle];
  const options = { entryPoints: [entry], outfile, platform, packages: "external", plugins };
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
await bundle("src/node/index.ts", "dist/node/index.js", "node");
await bundle("src/node/cli.ts", "dist/node/cli.js", "node");
if (!values.node) {
  await embedWorker();
  await embedDecoders();
  await bundle("src/index.ts", "dist/index.js", "browser");
  await bundle("src/xr/index.ts", "dist/xr.js", "browser");
  await bundle("src/model-targets/index.ts", "dist/model-targets.js", "browser");
  await bundle("src/measure/index.ts", "dist/measure.js", "neutral");
  await bundle("src/components/measuring/index.ts", "dist/measuring.js", "browser");
  await bundle("src/components/gizmos/index.ts", "dist/gizmos.js", "browser");
  for (const name of ["assimp", "step"])
    await bundle(`src/importers/${name}-importer.ts`, `dist/${name}.js`, "browser");
  await replaceFile("dist/vl.schema.json", await buildSchema());
  emitDeclarations();
}
