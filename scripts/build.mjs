// Builds dist/. With --node: only the Node API and command line, without declarations, which is much quicker.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { minify } from "terser";
import { buildGlobalScript, buildModules } from "./build-browser.mjs";
import { buildSchema } from "./build-schema.mjs";
import { buildStudio } from "./build-studio.mjs";
import { BUNDLE, replaceFile, shareErrors } from "./bundling.mjs";

const WASM_STAMP = "src/generated/wasm.sha256";
const WASM_TOOLS = [
  "scripts/embed-wasm.mjs",
  "scripts/build-kernels.mjs",
  "scripts/build-simplifier.mjs",
  "node_modules/assemblyscript/package.json",
  "node_modules/meshoptimizer/package.json",
];

async function buildWasmIfChanged() {
  const names = (await readdir("src/kernels", { recursive: true })).filter((name) => name.endsWith(".ts")).sort();
  const sources = names.map((name) => join("src/kernels", name));
  const hash = createHash("sha256");
  for (const path of [...sources, ...WASM_TOOLS]) hash.update(path).update(await readFile(path));
  const stamp = hash.digest("hex");
  const built = [WASM_STAMP, "src/generated/kernels-wasm.ts", "src/generated/simplifier-wasm.ts"].every(existsSync);
  if (built && (await readFile(WASM_STAMP, "utf8")) === stamp) return;
  await (await import("./build-kernels.mjs")).buildKernels();
  await (await import("./build-simplifier.mjs")).buildSimplifier();
  await replaceFile(WASM_STAMP, stamp);
}

/** A source string started from a blob is the one form of worker that every bundler and every CDN leaves intact. */
async function workerSource(entry, options = {}) {
  const { outputFiles } = await build({ ...BUNDLE, ...options, entryPoints: [entry], format: "iife", minify: true });
  return outputFiles[0].text;
}

/** Puts a stand-in from src/workers, which asks a decoder, in the place of a module. */
function runApart(module, standIn) {
  return {
    name: `run-${module}-apart`,
    setup({ onResolve }) {
      onResolve({ filter: new RegExp(`/${module}\\.js$`) }, () => ({
        path: resolve(`src/workers/on-demand/${standIn}.ts`),
      }));
    },
  };
}

const parseModelsApart = runApart("load-model", "remote-model-loader");
const parseCalibrationsApart = runApart("opencv-file", "remote-opencv-file");
const loadAddOnsApart = runApart("worker-add-ons", "remote-add-ons");
const parseJsonApart = runApart("read-document", "remote-document");
const selectFramesApart = runApart("frame-selection", "remote-frame-selection");

/** The worker as a file has the model parsers in it, since a page that needs the file may forbid further workers. */
async function embedWorker() {
  const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
  const bundle = (plugins) =>
    workerSource("src/workers/worker.ts", { tsconfigRaw, plugins: [...plugins, parseCalibrationsApart] });
  // Every app ships this string, and no app's minifier reaches into it.
  const apart = [parseModelsApart, parseJsonApart, selectFramesApart, loadAddOnsApart];
  const { code } = await minify(await bundle(apart), { ecma: 2020, compress: { passes: 2 } });
  await replaceFile(
    "src/generated/worker-source.ts",
    `export const WORKER_SOURCE: string = ${JSON.stringify(code)};\n`,
  );
  await replaceFile("dist/worker.js", await bundle([]));
}

/** Each decoder and add-on is a script in a module of its own, which an app loads only when it needs that. */
async function embedScripts(folder) {
  for (const file of await readdir(folder)) {
    // Draco's script names Node's modules, in a branch that a browser never takes.
    const options = { loader: { ".wasm": "binary" }, external: ["fs", "path"] };
    const source = JSON.stringify(await workerSource(`${folder}/${file}`, options));
    await replaceFile(`src/generated/decoders/${file}`, `export const SOURCE: string = ${source};\n`);
    await replaceFile(`dist/decoders/${basename(file, ".ts")}.js`, `export const SOURCE = ${source};\n`);
  }
}

/** Frames are decoded on the page, so their decoders are a plain module beside the others. */
async function buildFrameDecoders() {
  const [{ text }] = (await build({ ...BUNDLE, entryPoints: ["src/input/refused-frames.ts"] })).outputFiles;
  await replaceFile("src/generated/decoders/frames.ts", 'export * from "../../input/refused-frames.js";\n');
  await replaceFile("dist/decoders/frames.js", text);
}

async function buildErrors() {
  const contents = 'export * from "./command-error.js"; export * from "./issues.js";';
  const [{ text }] = (await build({ ...BUNDLE, stdin: { contents, resolveDir: "src/errors" } })).outputFiles;
  await replaceFile("dist/errors.js", text);
}

async function bundleForNode(entry, outfile) {
  const options = {
    entryPoints: [entry],
    outfile,
    platform: "node",
    packages: "external",
    plugins: [shareErrors("../errors.js")],
  };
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

await buildWasmIfChanged();
await buildErrors();
await bundleForNode("src/node/index.ts", "dist/node/index.js");
await bundleForNode("src/node/cli.ts", "dist/node/cli.js");
if (!values.node) {
  await embedWorker();
  await embedScripts("src/workers/decoders");
  await embedScripts("src/workers/add-ons");
  await buildFrameDecoders();
  await buildModules();
  await buildGlobalScript();
  await buildStudio();
  await replaceFile("dist/vl.schema.json", await buildSchema());
  emitDeclarations();
}
