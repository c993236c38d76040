import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readdir, readFile, realpath, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import * as esbuild from "esbuild";
import { publint } from "publint";
import * as vite from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import webpack from "webpack";
import { useBrowser } from "../browser/support/browser.js";
import { BLOCKS, CALIBRATION } from "../browser/support/object.js";
import { orbit, pixelError, writeFootage } from "../support/footage.js";
import { APP, pageWith, serve, writeApp } from "./support/app.js";
import { ENTRY_POINTS, manifest } from "./support/entry-points.js";
import { commitCopy, install, pack, run } from "./support/install.js";

/** npm then installs every development package and builds from nothing, which takes minutes. */
const FROM_GIT = process.env.INSTALL_FROM === "git";
const STRICT_POLICY = "default-src 'self'; img-src data:; script-src 'self' 'wasm-unsafe-eval'";

const { openPage } = useBrowser();
let folder: string;
let root: string;
let installed: string;
let tarball: Uint8Array;

beforeAll(async () => {
  folder = await realpath(await mkdtemp(join(tmpdir(), "model-tracker-install-")));
  root = join(folder, "app");
  installed = join(root, "node_modules", manifest.name);
  const packed = await pack(folder);
  tarball = new Uint8Array(await readFile(packed));
  await install(root, FROM_GIT ? await commitCopy(join(folder, "repository")) : packed);
  await writeApp(root);
}, 900_000);

afterAll(() => rm(folder, { recursive: true }));

const runModule = async (code) => JSON.parse(await run(root, process.execPath, "--input-type=module", "--eval", code));
const track = (page, model) => page.evaluate((name) => globalThis.track(`${name}.vl`), model);
const viteSettings = () => ({ root, configFile: false, logLevel: "error" });
let viteBuild: Promise<string>;
const buildWithVite = () => (viteBuild ??= vite.build(viteSettings()).then(() => join(root, "dist")));

/** Opens an app, which must ask no other origins than the given ones for anything. */
async function openApp(origin, ...otherOrigins) {
  const page = await openPage("about:blank");
  const asked = new Set();
  page.context().on("request", (request) => asked.add(new URL(request.url()).origin));
  onTestFinished(() => expect(asked).toEqual(new Set([origin, ...otherOrigins])));
  await page.goto(origin);
  await page.waitForFunction(() => "track" in globalThis);
  return page;
}

async function expectTracking(page) {
  expect([await track(page, "object.obj"), await track(page, "object.fbx")]).toEqual(["tracked", "tracked"]);
}

test("the command line tracks", async () => {
  const { path, mesh, poses } = await writeFootage(join(root, "footage"), { poses: orbit(3), clutter: 0 });
  const output = await run(root, "npm", "exec", "--no", "--", "model-tracker", "track", path);
  const last = JSON.parse(output.trimEnd().split("\n").at(-1));
  expect(last.state).toBe("tracked");
  expect(pixelError(mesh, last, poses[2])).toBeLessThan(1);
});

test("the studio opens, and tracks a chosen model", async () => {
  const server = spawn(process.execPath, [join(installed, manifest.bin["model-tracker"]), "studio", "--port", "0"]);
  onTestFinished(() => void server.kill());
  const page = await openPage(/http:\S+/.exec(String(await once(server.stdout, "data")))[0]);
  await page.locator("input[type=file]").first().setInputFiles(join(root, "public/object.fbx"));
  await page.locator('#state[data-state="tracked"]').waitFor();
});

test("an app tracks in Vite's development server", async () => {
  const server = await vite.createServer({ ...viteSettings(), server: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  await server.listen();
  await expectTracking(await openApp(new URL(server.resolvedUrls.local[0]).origin));
});

test("an app built by Vite tracks", async () => {
  await expectTracking(await openApp(await serve([await buildWithVite()])));
});

test("under a strict Content Security Policy, an app tracks with createWorker", async () => {
  const headers = { "content-security-policy": STRICT_POLICY };
  const page = await openApp(await serve([await buildWithVite()], { headers }));
  expect(await track(page, "object.obj")).toMatch(/Content Security Policy/);
  await page.evaluate(() => globalThis.useWorkerFile());
  expect(await track(page, "object.obj")).toBe("tracked");
  expect(await track(page, "object.fbx")).toMatch(/object\.fbx.*worker-src blob:/);

  await page.evaluate(() => Object.assign(tracking, { createWorker: () => new Worker("missing.js") }) && undefined);
  expect(await track(page, "object.obj")).toMatch(/createWorker must start the package's worker\.js/);
  await page.evaluate(() => Object.assign(tracking, { createWorker: () => "worker.js" }) && undefined);
  expect(await track(page, "object.obj")).toMatch(/createWorker must return a new Worker/);
});

test("an app built by webpack tracks, with either worker", async () => {
  const path = join(root, "webpack");
  // Minifying Babylon would take most of this file's time.
  const settings = { context: root, mode: "production", optimization: { minimize: false }, output: { path } };
  const { errors, warnings } = (await promisify(webpack)(settings)).toJson("errors-warnings");
  expect(errors).toEqual([]);
  const missing = warnings.flatMap(({ message }) => /Can't resolve '(@?[\w-]+\/?\w*)/.exec(message)?.[1] ?? []);
  expect(new Set(missing)).toEqual(new Set(["@babylonjs/gui"]));
  const origin = await serve([path, join(root, "public")], { page: pageWith('<script src="main.js"></script>') });
  const page = await openApp(origin);
  await expectTracking(page);
  await page.evaluate(() => globalThis.useWorkerFile());
  expect(await track(page, "object.obj")).toBe("tracked");
});

/** In the page: the README's example, with the globals. */
async function trackSceneMesh([blocks, calibration]) {
  tracking.stopTracking();
  tracking.scene.useRightHandedSystem = true;
  const node = new BABYLON.TransformNode("object");
  for (const { size, centre } of blocks) {
    const box = BABYLON.MeshBuilder.CreateBox("block", { width: size[0], height: size[1], depth: size[2] });
    box.position.fromArray(centre);
    box.parent = node;
  }
  const tracker = new BabylonModelTracker.ModelTracker(tracking, { metric: "mm", autoInit: true });
  node.addBehavior(tracker);
  const tracked = new Promise((resolve) => tracker.onTrackedObservable.addOnce(resolve));
  await tracking.startTrackingAsync({ calibration });
  await tracked;
  return tracker.state;
}

test("a page tracks by script tags from another origin, with the global BABYLON", async () => {
  const headers = { "access-control-allow-origin": "*" };
  const other = await serve([join(installed, "dist"), "node_modules/babylonjs"], { headers });
  const scripts = `<script src="${other}/babylon.js"></script><script src="${other}/global.js"></script><script>
    const { FreeCamera, NullEngine, Scene, Vector3 } = BABYLON;
    const { TrackingManager } = BabylonModelTracker;${APP}</script>`;
  const page = await openApp(await serve([join(root, "public")], { page: pageWith(scripts) }), other);
  await expectTracking(page);
  expect(await page.evaluate(trackSceneMesh, [BLOCKS, CALIBRATION])).toBe("tracked");

  const modules = (await readdir(join(installed, "dist"))).filter((name) => name.endsWith(".js"));
  const code = (await Promise.all(modules.map((name) => readFile(join(installed, "dist", name), "utf8")))).join();
  const needed = [...code.matchAll(/^import {([^}]+)} from "@babylonjs\/core/gm)].flatMap(([, list]) =>
    list.split(",").map((name) => name.trim().split(" ")[0]),
  );
  expect(needed).toContain("Observable");
  expect(await page.evaluate((names) => names.filter((name) => !BABYLON[name]), needed)).toEqual([]);
});

test("publint and are-the-types-wrong find nothing", async () => {
  expect((await publint({ pack: { tarball: tarball.buffer }, level: "warning" })).messages).toEqual([]);
  const entrypoints = ENTRY_POINTS.map(({ specifier }) => specifier.replace(manifest.name, "."));
  const { problems } = await checkPackage(createPackageFromTarballData(tarball), { entrypoints });
  // The package is ES modules only, and needs a resolver that knows `exports`.
  const applies = ({ resolutionKind, resolutionOption }) =>
    !["node10", "node16-cjs"].includes(resolutionKind ?? resolutionOption);
  expect(problems.filter(applies)).toEqual([]);
});

test("a server can import every entry point, and they share their classes", async () => {
  // The one entry point that needs the optional @babylonjs/gui is imported from the checkout, which has it.
  const specifiers = ENTRY_POINTS.map(({ specifier }) =>
    specifier.endsWith("/measuring") ? new URL("../../dist/measuring.js", import.meta.url).href : specifier,
  );
  const result = await runModule(`
    const touched = [];
    for (const name of ["window", "document", "navigator", "location", "Worker"]) {
      const get = () => {
        const reader = new Error().stack.split("\\n")[2];
        if (!/node_modules\\/(?!${manifest.name})/.test(reader) && reader.includes("/dist/")) touched.push(name);
      };
      Object.defineProperty(globalThis, name, { get, configurable: true });
    }
    for (const specifier of ${JSON.stringify(specifiers)}) await import(specifier);
    const [main, measure] = [await import("${manifest.name}"), await import("${manifest.name}/measure")];
    const classes = new Set([main, measure, await import("${manifest.name}/node")].map((entry) => entry.CommandError));
    console.log(JSON.stringify({ touched, isShared: classes.size === 1 }));`);
  expect(result).toEqual({ touched: [], isShared: true });

  const modules = (await readdir(join(installed, "dist"))).filter((name) => /^(?!global|worker).*\.js$/.test(name));
  const texts = await Promise.all(modules.map((name) => readFile(join(installed, "dist", name), "utf8")));
  const sources = texts.flatMap((text) => [...new Set(text.match(/^\/\/ src\/.*/gm))]);
  expect(sources).toContain("// src/errors/command-error.ts");
  expect(sources.filter((source, index) => sources.indexOf(source) !== index)).toEqual([]);
});

test("a minimal app pays at most 175 kB gzipped, workers and WebAssembly included", async ({ annotate }) => {
  const { outputFiles } = await esbuild.build({
    stdin: { contents: `export { ModelTracker, TrackingManager } from "${manifest.name}";`, resolveDir: root },
    external: ["@babylonjs/*", "./decoders/*"],
    bundle: true,
    format: "esm",
    minify: true,
    write: false,
  });
  const { length } = gzipSync(outputFiles[0].contents);
  await annotate(`${length} bytes`);
  expect(outputFiles[0].text).toContain("WebAssembly.instantiate");
  expect(outputFiles[0].text).not.toMatch(/MeasurementManager|Papa/);
  expect(length).toBeLessThanOrEqual(175_000);
});
