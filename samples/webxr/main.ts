import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { ModelTracker, type ModelTrackerOptions, TrackingManager } from "babylon-model-tracker";
import { TrackingXR } from "babylon-model-tracker/xr";
import { element, explain, isChecked, showFigures, showIssues } from "../../kit/panel.js";
import { createPump } from "../../kit/pump.js";
import { colourByState } from "../demo/overlay.js";
import { onRealObjectChosen } from "../demo/real-object.js";
import { createStage, swapTarget } from "../demo/stage.js";
import { SimulatedDevice } from "./simulated-device.js";

const CENTIMETRES_PER_METRE = 100;

const { engine, scene } = createStage({ alpha: true });
const tracking = new TrackingManager(scene);
const device = new SimulatedDevice(tracking);
let tracker: ModelTracker | undefined;

function follow(mesh: Mesh, distance: number, options?: ModelTrackerOptions): ModelTracker {
  swapTarget(tracker, mesh, distance);
  tracker = new ModelTracker(tracking, { metric: "cm", extendibleTracking: true, ...options });
  mesh.addBehavior(tracker, true);
  colourByState(mesh, tracker);
  return tracker;
}

function trackSimulatedPump(): void {
  follow(createPump(scene), 46, { staticScene: true }).onTrackedObservable.add(() => device.camera.walkAround());
  tracking.startTrackingAsync({ source: "inject" }).then(() => device.camera.switchOn(), explain);
}

function trackRealObject(mesh: Mesh, distance: number): void {
  device.camera.switchOff();
  follow(mesh, distance, { autoInit: true });
  tracking.startTrackingAsync().catch(explain);
}

showFigures(tracking);
showIssues(tracking);
element("simulated").onchange = trackSimulatedPump;
onRealObjectChosen(scene, trackRealObject);
element("cover").onchange = () => (device.isCovered = isChecked("cover"));
// In AR the scene is drawn at the display's rate, whatever the tracker's.
engine.runRenderLoop(() => scene.render());
trackSimulatedPump();

const xr = await TrackingXR.createAsync(tracking);
if (xr.experience) xr.experience.sessionManager.worldScalingFactor = CENTIMETRES_PER_METRE;
element<HTMLButtonElement>("enter").disabled = !xr.support.ar;
element("enter").onclick = () => xr.enterAsync().catch(explain);
element("support").textContent = xr.support.ar
  ? "This device can show AR."
  : "This browser has no AR, so the object is tracked in the camera view.";
