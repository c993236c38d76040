import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import { TextBlock } from "@babylonjs/gui/2D/controls/textBlock.js";
import "@babylonjs/loaders/glTF/index.js";
import { ModelTracker, type TargetDisplay, TrackingManager } from "babylon-model-tracker";
import { element, explain, isChecked, showIssues, showState } from "../../kit/panel.js";
import { SimulatedCamera } from "../../kit/simulated-camera.js";
import { createStage, renderEachImage } from "../demo/stage.js";

const { scene, camera } = createStage();
// A GLB is in metres. While the pump is lost, its outline shows as this camera sees it.
camera.target.set(0, 0.05, 0);
camera.radius = 0.6;
new HemisphericLight("sky", new Vector3(0.3, 1, -0.2), scene);

const tracking = new TrackingManager(scene);
const { meshes } = await ImportMeshAsync(new URL("pump.glb", import.meta.url).href, scene);
const tracker = new ModelTracker(tracking, {
  autoInit: true,
  display: "occluder",
  scanningHint: true,
  movesCamera: true,
});
meshes[0].addBehavior(tracker);

const label = CreatePlane("label", { width: 0.1, height: 0.025 }, scene);
label.parent = tracker.content;
label.position.set(0.05, 0.135, 0);
label.billboardMode = Mesh.BILLBOARDMODE_ALL;
const sign = AdvancedDynamicTexture.CreateForMesh(label, 512, 128);
sign.background = "#0f141a";
sign.addControl(Object.assign(new TextBlock("text", "Check the seal"), { color: "white", fontSize: 64 }));

const ring = CreateTorus("ring", { diameter: 0.25, thickness: 0.006, tessellation: 64 }, scene);
ring.parent = tracker.content;
ring.position.y = 0.03;

const simulation = new SimulatedCamera();
tracker.onTrackedObservable.add(() => simulation.walkAround());
element("display").onchange = ({ target }) => (tracker.display = (target as HTMLSelectElement).value as TargetDisplay);
element("whole").onchange = () => (tracking.imageFit = isChecked("whole") ? "contain" : "cover");
element("away").onchange = () => {
  for (const part of simulation.pumpParts) part.setEnabled(!isChecked("away"));
};
tracking.onTrackingStatesObservable.add(([{ state }]) => showState(state));
showIssues(tracking);
renderEachImage(scene, tracking);
simulation.switchOn();
// From another side than the outline shows, so that AutoInit has to find it.
simulation.approach(-0.8);
// With no options, it opens the device's camera.
tracking.startTrackingAsync({ source: simulation.canvas, calibration: simulation.calibration }).catch(explain);
