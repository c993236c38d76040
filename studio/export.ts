import { strToU8, zipSync } from "fflate";
import { bytesOf, encodePath } from "./files.js";
import type { Model } from "./model.js";
import type { Project } from "./project.js";

const PAGE = `<!doctype html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Model tracking</title>
<body style="margin: 0">
<canvas style="display: block; width: 100vw; height: 100dvh"></canvas>
<output style="position: fixed; top: 0; padding: 8px; background: white">Starting…</output>
<script type="module" src="main.js"></script>
`;

/** The code of an app that tracks the project through the camera. */
export function snippetOf(project: Project, { centre, size }: Model): string {
  const camera = project.sources.find(({ type }) => type === "camera")?.name ?? "camera";
  const uri = `${encodePath(project.path)}?input.useImageSource=${encodeURIComponent(camera)}`;
  const isStep = /\.(ste?p|ige?s|brep)"/i.test(project.text);
  const isIfc = /\.ifc"/i.test(project.text);
  const round = (length: number): number => Number(length.toPrecision(4));
  return `import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Scene } from "@babylonjs/core/scene.js";
import { ModelTracker, TrackingManager } from "babylon-model-tracker";
${isStep ? 'import { stepImporter } from "babylon-model-tracker/step"; // npm install occt-import-js\n' : ""}${isIfc ? 'import { ifcImporter } from "babylon-model-tracker/ifc"; // npm install web-ifc\n' : ""}
const engine = new Engine(document.querySelector("canvas"), true);
const scene = new Scene(engine);
scene.useRightHandedSystem = true;
new FreeCamera("camera", Vector3.Zero(), scene).maxZ = ${round(200 * size.length())};
new HemisphericLight("light", Vector3.Up(), scene);

// Whatever is below this node sticks to the object, in the model's own axes and unit.
const anchor = new TransformNode("anchor", scene);
const marker = CreateSphere("marker", { diameter: ${round(size.length() / 10)} }, scene);
marker.position.set(${centre.asArray().map(round).join(", ")});
marker.material = new StandardMaterial("marker", scene);
marker.parent = anchor;

const status = document.querySelector("output");
const tracking = new TrackingManager(scene);
${isStep ? "tracking.importers.push(stepImporter);\n" : ""}${isIfc ? "tracking.importers.push(ifcImporter);\n" : ""}anchor.addBehavior(new ModelTracker(tracking, { showLineModel: true }));
tracking.onTrackingStatesObservable.add(([{ state }]) => (status.textContent = state));
tracking.startTrackingAsync(${JSON.stringify(uri)}).catch((error) => (status.textContent = error.message));

engine.runRenderLoop(() => scene.render());
addEventListener("resize", () => engine.resize());
`;
}

export function commandsOf({ path }: Project): string {
  return `npm install babylon-model-tracker @babylonjs/core vite
npx vite

# With a recording or other footage:
npx model-tracker track ${JSON.stringify(`public/${path}`)}`;
}

/** A zip of a Vite app, with the project in its `public` folder. */
export async function zipOf(project: Project, model: Model): Promise<Blob> {
  const entries: Record<string, Uint8Array> = {
    "index.html": strToU8(PAGE),
    "main.js": strToU8(snippetOf(project, model)),
    "package.json": strToU8(`${JSON.stringify({ private: true, type: "module" }, null, 2)}\n`),
    "README.txt": strToU8(`${commandsOf(project)}\n`),
  };
  for (const [path, file] of project.files) entries[`public/${path}`] = await bytesOf(file);
  entries[`public/${project.path}`] = strToU8(project.text);
  // Images are packed already, and packing the rest would freeze the page.
  return new Blob([zipSync(entries, { level: 0 }) as Uint8Array<ArrayBuffer>], { type: "application/zip" });
}
