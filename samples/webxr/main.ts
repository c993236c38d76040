import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import { ModelTracker, type ModelTrackerOptions, TrackingManager } from "babylon-model-tracker";
import { TrackingXR } from "babylon-model-tracker/xr";
import { colourOverlay, styleAsOverlay } from "../demo/overlay.js";
import { element, explain, showError, showFigures } from "../demo/panel.js";
import { createPump } from "../demo/pump.js";
import { SimulatedDevice } from "./simulated-device.js";

const CENTIMETRES_PER_METRE = 100;

const canvas = element<HTMLCanvasElement>("view");
const engine = new Engine(canvas, true, { limitDeviceRatio: 2 }, true);
const scene = new Scene(engine);
scene.clearColor = new Color4(0, 0, 0, 0);
const camera = new ArcRotateCamera("camera", -1.05, 1.04, 1, Vector3.Zero(), scene);
const tracking = new TrackingManager(scene);
const device = new SimulatedDevice(tracking);
let tracker: ModelTracker | undefined;

function follow(mesh: Mesh, distance: number, options?: ModelTrackerOptions): ModelTracker {
  tracking.stopTracking();
  tracker?.attachedNode?.dispose(false, true);
  camera.target.copyFrom(mesh.getBoundingInfo().boundingBox.center);
  camera.radius = distance;
  styleAsOverlay(mesh, distance);
  tracker = new ModelTracker(tracking, { metric: "cm", extendibleTracking: true, ...options });
  mesh.addBehavior(tracker, true);
  tracker.onTrackedObservable.add(() => colourOverlay(mesh, "tracked"));
  tracker.onTrackingCriticalObservable.add(() => colourOverlay(mesh, "critical"));
  tracker.onTrackingLostObservable.add(() => colourOverlay(mesh, "lost"));
  showError("");
  return tracker;
}

function trackSimulatedPump(): void {
  follow(createPump(scene), 46, { staticScene: true }).onTrackedObservable.add(() => device.camera.walkAround());
  tracking.startTrackingAsync({ source: "inject" }).then(() => device.camera.switchOn(), explain);
}

function trackBox(event: Event): void {
  event.preventDefault();
  device.camera.switchOff();
  const sizes = new FormData(element<HTMLFormElement>("box"));
  const [width, height, depth] = ["width", "height", "depth"].map((name) => Number(sizes.get(name)));
  follow(CreateBox("box", { width, height, depth }, scene), 2.2 * Math.hypot(width, height, depth), { autoInit: true });
  tracking.startTrackingAsync().catch(explain);
}

showFigures(tracking);
tracking.onIssueObservable.add(({ level, message }) => level === 2 && showError(message));
element("simulated").onchange = trackSimulatedPump;
element("webcam").onchange = () => element<HTMLFormElement>("box").requestSubmit();
element("box").onsubmit = trackBox;
element("cover").onchange = () => (device.isCovered = element<HTMLInputElement>("cover").checked);
new ResizeObserver(() => engine.resize()).observe(canvas);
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
