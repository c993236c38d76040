// The entry points for browsers: as modules for bundlers, and as one script for pages with the global BABYLON.
import { readdir, readFile, rm } from "node:fs/promises";
import { basename } from "node:path";
import { build } from "esbuild";
import { BUNDLE, keepDecodersApart, replaceFile, shareErrors } from "./bundling.mjs";

const ENTRIES = {
  index: "src/index.ts",
  xr: "src/xr/index.ts",
  "model-targets": "src/model-targets/index.ts",
  measure: "src/measure/index.ts",
  measuring: "src/components/measuring/index.ts",
  gizmos: "src/components/gizmos/index.ts",
};
/** These need a bundler to find their files. */
const IMPORTERS = {
  assimp: "src/importers/assimp-importer.ts",
  ifc: "src/importers/ifc-importer.ts",
  step: "src/importers/step-importer.ts",
};

/** Code that several entry points use goes into shared files, so that each class exists once. */
export async function buildModules() {
  const { outputFiles } = await build({
    ...BUNDLE,
    entryPoints: { ...ENTRIES, ...IMPORTERS },
    outdir: "dist",
    splitting: true,
    chunkNames: "shared-[hash]",
    packages: "external",
    plugins: [keepDecodersApart, shareErrors("./errors.js")],
  });
  // Shared files first, so that an entry point never names a missing one.
  const isShared = (path) => basename(path).startsWith("shared-");
  for (const { path, text } of outputFiles.toSorted((a, b) => isShared(b.path) - isShared(a.path))) {
    // No shared file has side effects, and bundlers warn of an import that could only be for them.
    await replaceFile(path, text.replace(/^import "\.\/shared-\w+\.js";\n/gm, ""));
  }
  const current = outputFiles.map(({ path }) => basename(path));
  for (const name of await readdir("dist")) {
    if (isShared(name) && name.endsWith(".js") && !current.includes(name)) await rm(`dist/${name}`, { force: true });
  }
}

const GLOBALS = {
  core: `if (!globalThis.BABYLON) throw new Error("Load babylon.js before babylon-model-tracker.");
    module.exports = BABYLON;`,
  gui: "module.exports = BABYLON.GUI ?? {};",
  // Code that loads the GUI on demand reports a failure itself.
  lazyGui: `if (!BABYLON.GUI) throw new Error("babylon.gui.js is not loaded.");
    module.exports = BABYLON.GUI;`,
};

const useGlobalBabylon = {
  name: "use-global-babylon",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@babylonjs\// }, ({ path, kind }) => ({
      path: path.startsWith("@babylonjs/core") ? "core" : kind === "dynamic-import" ? "lazyGui" : "gui",
      namespace: "global",
    }));
    onLoad({ filter: /./, namespace: "global" }, ({ path }) => ({ contents: GLOBALS[path] }));
    onResolve({ filter: /^webxr-polyfill$/ }, () => ({ path: "./global-polyfill.js", external: true }));
  },
};

/** A script tag needs no other file for the usual model formats. */
const useWholeWorker = {
  name: "use-whole-worker",
  setup({ onLoad }) {
    onLoad({ filter: /generated.worker-source\.ts$/ }, async () => ({
      contents: `export const WORKER_SOURCE = ${JSON.stringify(await readFile("dist/worker.js", "utf8"))};`,
    }));
  },
};

export async function buildGlobalScript() {
  const bundle = async (contents, options) =>
    (await build({ ...BUNDLE, stdin: { contents, resolveDir: "." }, minify: true, ...options })).outputFiles[0].text;
  const everything = Object.values(ENTRIES).map((entry) => `export * from "./${entry}";`);
  const plugins = [keepDecodersApart, useGlobalBabylon, useWholeWorker];
  const script = await bundle(everything.join("\n"), { format: "iife", globalName: "BabylonModelTracker", plugins });
  // A classic script from another origin has no base for relative imports.
  const located = script.replace(/import\(("\.\/[\w/-]+\.js")\)/g, "import(new URL($1,ownScriptUrl))");
  await replaceFile("dist/global.js", `{const ownScriptUrl=document.currentScript?.src;${located}}\n`);
  await replaceFile("dist/global-polyfill.js", await bundle('export { default } from "webxr-polyfill";'));
}
