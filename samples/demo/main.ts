import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { ModelTracker, type StartOptions, TrackingManager } from "babylon-model-tracker";
import { element, explain, isChecked, showFigures, showIssues } from "../../kit/panel.js";
import { createPump } from "../../kit/pump.js";
import { SimulatedCamera } from "../../kit/simulated-camera.js";
import { colourByState } from "./overlay.js";
import { onRealObjectChosen } from "./real-object.js";
import { createStage, renderEachImage, swapTarget } from "./stage.js";

const { scene } = createStage();
const tracking = new TrackingManager(scene);
const simulation = new SimulatedCamera();
let tracker: ModelTracker | undefined;

/** With no options, the webcam is opened, and AutoInit looks for the object everywhere. */
function track(mesh: Mesh, distance: number, options?: StartOptions): void {
  swapTarget(tracker, mesh, distance);
  mesh.isVisible = isChecked("overlay");

  tracker = new ModelTracker(tracking, { metric: "cm", autoInit: !options });
  mesh.addBehavior(tracker, true);
  colourByState(mesh, tracker);
  tracker.onTrackedObservable.add(() => simulation.walkAround());
  tracking.startTrackingAsync(options).catch(explain);
}

function trackSimulatedPump(): void {
  simulation.switchOn();
  track(createPump(scene), 46, { source: simulation.canvas, calibration: simulation.calibration });
}

onRealObjectChosen(scene, (mesh, distance) => {
  simulation.switchOff();
  track(mesh, distance);
});
element("simulated").onchange = trackSimulatedPump;
element("overlay").onchange = () => {
  for (const mesh of scene.meshes) mesh.isVisible = isChecked("overlay");
};
element("reset").onclick = () => {
  simulation.holdAtStart();
  if (tracking.isRunning) tracker?.resetHardAsync().catch(explain);
};

showFigures(tracking);
showIssues(tracking);
renderEachImage(scene, tracking);
trackSimulatedPump();
