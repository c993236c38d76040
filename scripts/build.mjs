// Builds dist/. With --node: only the Node API and command line, without declarations, which is much quicker.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";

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
async function embedWorker() {
  const { outputFiles } = await build({
    ...BUNDLE,
    entryPoints: ["src/workers/worker.ts"],
    format: "iife",
    minify: true,
  });
  const source = JSON.stringify(outputFiles[0].text);
  await replaceFile("src/generated/worker-source.ts", `export const WORKER_SOURCE: string = ${source};\n`);
}

async function bundle(entry, outfile, platform) {
  const { outputFiles } = await build({ ...BUNDLE, entryPoints: [entry], outfile, platform, packages: "external" });
  const { text } = outputFiles[0];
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
  await bundle("src/index.ts", "dist/index.js", "browser");
  await bundle("src/components/gizmos/index.ts", "dist/gizmos.js", "browser");
  emitDeclarations();
}
