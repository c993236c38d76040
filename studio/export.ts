import type { ModelImporter } from "babylon-model-tracker";
import { strToU8, zipSync } from "fflate";
import { IMPORTER_PACKAGES } from "../src/studio-interface.js";
import { bytesOf, encodePath } from "./files.js";
import { importersFor } from "./formats.js";
import type { Model } from "./model.js";
import type { Project } from "./project.js";

type ImporterName = ModelImporter["name"];

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly devDependencies: Readonly<Record<string, string>>;
}

const VITE_CONFIG = `import basicSsl from "@vitejs/plugin-basic-ssl";

// A phone needs a server that listens on the network, and HTTPS before it lends its camera.
export default ({ mode }) => ({
  base: "./",
  appType: "mpa",
  server: { host: mode === "phone" },
  plugins: [mode === "phone" && basicSsl()],
});
`;

const PAGE = `<!doctype html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Model tracking</title>
<body style="margin: 0">
<canvas style="display: block; width: 100vw; height: 100dvh"></canvas>
<output style="position: fixed; top: 0; padding: 8px; background: white">Starting…</output>
<script type="module" src="main.js"></script>
`;

function importersOf({ parts }: Model): ImporterName[] {
  return importersFor(parts.map(({ url }) => url));
}

/** The code of an app that tracks the project through the camera. */
export function snippetOf(project: Project, model: Model): string {
  const camera = project.sources.find(({ type }) => type === "camera")?.name ?? "camera";
  const uri = `${encodePath(project.path)}?input.useImageSource=${encodeURIComponent(camera)}`;
  const { centre, size } = model;
  const importers = importersOf(model);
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
${importers.map((name) => `import { ${name}Importer } from "babylon-model-tracker/${name}";\n`).join("")}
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
${importers.map((name) => `tracking.importers.push(${name}Importer);\n`).join("")}anchor.addBehavior(new ModelTracker(tracking, { showLineModel: true }));
tracking.onTrackingStatesObservable.add(([{ state }]) => (status.textContent = state));
tracking.startTrackingAsync(${JSON.stringify(uri)}).catch((error) => (status.textContent = error.message));

engine.runRenderLoop(() => scene.render());
addEventListener("resize", () => engine.resize());
`;
}

export function commandsOf({ path }: Project): string {
  return `Install Node.js 20.19 or newer, from nodejs.org. Then, in a terminal in the unzipped folder:

  npm install
  npm start

Open the address that it prints, and point the camera at the object.

For a phone on the same network:

  npm run phone

Open the Network address on the phone. It warns that the certificate is self-made: choose to go on. While this runs, others on that network can open the app too.

To publish the app, put the dist folder that this makes on an HTTPS server:

  npm run build

To track the footage without a browser:

  npx model-tracker track ${JSON.stringify(`public/${path}`)}`;
}

async function fromServer(name: string): Promise<Response> {
  const answer = await fetch(name).catch(() => undefined);
  if (answer?.ok) return answer;
  throw new Error(
    "The studio's server does not answer. Leave this page open, start the studio again, and try once more.",
  );
}

/** The app gets the versions that the package was tested with. */
function manifestOf({ name, devDependencies }: Manifest, archive: string, importers: readonly ImporterName[]): object {
  const tested = (names: string[]): object => Object.fromEntries(names.map((each) => [each, devDependencies[each]]));
  return {
    private: true,
    type: "module",
    scripts: { start: "vite", phone: "vite --mode phone", build: "vite build" },
    dependencies: {
      [name]: `file:${archive}`,
      ...tested(["@babylonjs/core", ...importers.map((importer) => IMPORTER_PACKAGES[importer])]),
    },
    devDependencies: tested(["@vitejs/plugin-basic-ssl", "vite"]),
  };
}

/** A zip of a Vite app, with the project in its `public` folder, and the package, which is in no registry. */
export async function zipOf(project: Project, model: Model): Promise<Blob> {
  // Taken at once, since the user may go on editing.
  const files = new Map(project.files).set(project.path, new Blob([project.text]));
  const manifest: Manifest = await (await fromServer("package-manifest.json")).json();
  const archive = `${manifest.name}-${manifest.version}.tgz`;
  const entries: Record<string, Uint8Array> = {
    "index.html": strToU8(PAGE),
    "main.js": strToU8(snippetOf(project, model)),
    "package.json": strToU8(`${JSON.stringify(manifestOf(manifest, archive, importersOf(model)), null, 2)}\n`),
    "vite.config.js": strToU8(VITE_CONFIG),
    "README.txt": strToU8(`${commandsOf(project)}\n`),
    [archive]: await bytesOf(await (await fromServer("package.tgz")).blob()),
  };
  for (const [path, file] of files) entries[`public/${path}`] = await bytesOf(file);
  // Images are packed already, and packing the rest would freeze the page.
  return new Blob([zipSync(entries, { level: 0 }) as Uint8Array<ArrayBuffer>], { type: "application/zip" });
}
