import { once } from "node:events";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { onTestFinished } from "vitest";
import { BLOCKS, CALIBRATION, poseAt } from "../../browser/support/object.js";
import { fbxOf, toBinaryFbx } from "../../models/encoded-files.js";
import { configurationOf } from "../../support/configurations.js";
import { toObj } from "../../support/model-files.js";
import { boxShape, mergeShapes } from "../../support/shapes.js";

const OBJECT = mergeShapes(...BLOCKS.map(({ size, centre }) => boxShape(size, centre)));
/** FBX needs a decoder, which is loaded on demand. */
const MODELS = { "object.obj": toObj(OBJECT), "object.fbx": toBinaryFbx(fbxOf(OBJECT)) };

const IMPORTS = `
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Scene } from "@babylonjs/core/scene.js";
import { TrackingManager } from "babylon-model-tracker";`;

export const APP = `
const scene = new Scene(new NullEngine());
new FreeCamera("camera", Vector3.Zero(), scene);
globalThis.tracking = new TrackingManager(scene);
globalThis.track = (uri) =>
  new Promise((resolve) => {
    tracking.stopTracking();
    tracking.onTrackingStatesObservable.add(([{ state }]) => state === "tracked" && resolve(state));
    tracking.startTrackingAsync(uri).catch(({ message }) => resolve(message));
  });`;

const WORKER_FACTORY = `
globalThis.useWorkerFile = () => {
  tracking.createWorker = () => new Worker(new URL("babylon-model-tracker/worker.js", import.meta.url));
};`;

export const pageWith = (scripts) => `<!doctype html><link rel="icon" href="data:,">${scripts}`;

/** The files of an app, where Vite and webpack look for them by default. */
export async function writeApp(root) {
  for (const folder of ["src", "public"]) await mkdir(join(root, folder));
  await writeFile(join(root, "index.html"), pageWith('<script type="module" src="/src/index.js"></script>'));
  await writeFile(join(root, "src/index.js"), IMPORTS + APP + WORKER_FACTORY);
  const input = { imageSources: [{ name: "camera", type: "camera", data: { calibration: CALIBRATION } }] };
  for (const [name, content] of Object.entries(MODELS)) {
    const configuration = configurationOf({ metric: "mm", initPose: poseAt(0), modelURI: `project-dir:${name}` });
    await writeFile(join(root, "public", name), content);
    await writeFile(join(root, "public", `${name}.vl`), JSON.stringify({ ...configuration, input }));
  }
}

const TYPES = { ".html": "text/html", ".js": "text/javascript" };

/** Serves the files of some folders until the test ends, and gives the origin. */
export async function serve(folders, { page = undefined, headers = {} } = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const path = pathname === "/" ? "index.html" : pathname;
    const read = () => Promise.any(folders.map((folder) => readFile(join(folder, path)))).catch(() => undefined);
    const body = (pathname === "/" && page) || (await read());
    const type = TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type, ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
