import { cp, mkdir, mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build, type PreviewServer, preview } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { to3mf } from "../models/3mf-files.js";
import { fbxOf, toBinaryFbx, toCollada, toDracoGlb, toMeshoptGlb, toStep } from "../models/encoded-files.js";
import { toIfc } from "../models/ifc-files.js";
import { toObj } from "../support/model-files.js";
import { boxShape, mergeShapes, scaleShape } from "../support/shapes.js";
import { useBrowser, workersOf } from "./support/browser.js";
import { BLOCKS, CALIBRATION, poseAt } from "./support/object.js";

const OBJECT = mergeShapes(...BLOCKS.map(({ size, centre }) => boxShape(size, centre)));
const MODELS = {
  "plain.obj": toObj(OBJECT),
  "draco.glb": toDracoGlb(OBJECT),
  "meshopt.glb": toMeshoptGlb(OBJECT),
  "object.fbx": toBinaryFbx(fbxOf(OBJECT)),
  "broken.fbx": toBinaryFbx(fbxOf(OBJECT)).subarray(0, 300),
  "object.3mf": to3mf(OBJECT),
  // IFC arrives in metres, and these are read as millimetres.
  "object.ifc": toIfc([{ mesh: scaleShape(OBJECT, 1000) }]),
  "object.dae": toCollada(OBJECT),
  "object.step": toStep(OBJECT),
};

const APP = `
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { TrackingManager } from "babylon-model-tracker";
import { assimpImporter } from "babylon-model-tracker/assimp";
import { ifcImporter } from "babylon-model-tracker/ifc";
import { stepImporter } from "babylon-model-tracker/step";

const scene = new Scene(new NullEngine());
new FreeCamera("camera", Vector3.Zero(), scene);
const tracking = new TrackingManager(scene);
globalThis.addImporters = () => tracking.importers.push(assimpImporter, ifcImporter, stepImporter);
globalThis.track = (model) =>
  new Promise((resolve) => {
    tracking.stopTracking();
    tracking.onTrackingStatesObservable.add(([{ state }]) => state === "tracked" && resolve(state));
    tracking.startTrackingAsync(model + ".vl").catch(({ errorCode, message }) => resolve(errorCode + " " + message));
  });`;

const { openPage } = useBrowser();
let root: string;
let server: PreviewServer;

// An app as a user builds it: with Vite, and no settings.
beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), "model-tracker-formats-"));
  for (const folder of ["node_modules", "public"]) await mkdir(join(root, folder));
  // A copy, since the IFC importer looks for its package beside this one.
  const installed = join(root, "node_modules/babylon-model-tracker");
  for (const name of ["dist", "package.json"]) await cp(name, join(installed, name), { recursive: true });
  await symlink(resolve("node_modules"), join(installed, "node_modules"), "junction");
  await symlink(resolve("node_modules/web-ifc"), join(root, "node_modules/web-ifc"), "junction");
  await symlink(resolve("node_modules/@babylonjs"), join(root, "node_modules/@babylonjs"), "junction");
  await writeFile(join(root, "index.html"), `<link rel="icon" href="data:,"><script type="module">${APP}</script>`);
  for (const [name, content] of Object.entries(MODELS)) {
    const parameters = { metric: "mm", initPose: poseAt(0), modelURI: `project-dir:${name}` };
    const input = { imageSources: [{ name: "camera", type: "camera", data: { calibration: CALIBRATION } }] };
    const tracker = { type: "modelTracker", version: 1, parameters };
    await writeFile(join(root, "public", name), content);
    const configuration = { type: "VisionLibTrackerConfig", version: 1, tracker, input };
    await writeFile(join(root, "public", `${name}.vl`), JSON.stringify(configuration));
  }
  const settings = { root, configFile: false, logLevel: "error" };
  await build(settings);
  server = await preview({ ...settings, preview: { host: "127.0.0.1", port: 0 } });
});

afterAll(async () => {
  await server?.close();
  await rm(root, { recursive: true });
});

test("each decoder comes from the app's own server, and only when a model needs it", async () => {
  const page = await openPage(server.resolvedUrls.local[0]);
  const requested = [];
  page.on("request", (request) => requested.push(request.url()));
  const track = (model) => page.evaluate((name) => globalThis.track(name), model);
  const decoders = () => requested.flatMap((url) => /assets\/(draco|meshopt|fbx|optional)-/.exec(url)?.[1] ?? []);

  expect([await track("plain.obj"), decoders()]).toEqual(["tracked", []]);
  expect([await track("object.3mf"), decoders()]).toEqual(["tracked", []]);
  expect([await track("draco.glb"), decoders()]).toEqual(["tracked", ["draco"]]);
  expect([await track("meshopt.glb"), decoders()]).toEqual(["tracked", ["draco", "meshopt"]]);
  expect([await track("object.fbx"), decoders()]).toEqual(["tracked", ["draco", "meshopt", "fbx"]]);
  expect(await track("broken.fbx")).toMatch(/^301 .*broken\.fbx: byte \d+: .*cut short/);
  expect(await track("object.step")).toMatch(/^100 .*object\.step: .*npm install occt-import-js.*stepImporter/);
  expect(await track("object.dae")).toMatch(/^100 .*npm install assimpjs/);
  expect(await track("object.ifc")).toMatch(/^100 .*npm install web-ifc.*ifcImporter/);

  await page.evaluate(() => globalThis.addImporters());
  expect(await track("object.dae")).toBe("tracked");
  expect(await track("object.step")).toBe("tracked");
  expect(await track("object.ifc")).toBe("tracked");
  expect(requested.filter((url) => !url.includes(new URL(page.url()).host))).toEqual([]);
  await expect.poll(() => workersOf(page, "decoding")).toEqual([]);
});
