import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import { ModelTracker, type StartOptions, TrackingManager } from "babylon-model-tracker";
import { colourOverlay, styleAsOverlay } from "./overlay.js";
import { element, explain, showError, showFigures } from "./panel.js";
import { createPump } from "./pump.js";
import { SimulatedCamera } from "./simulated-camera.js";

const canvas = element<HTMLCanvasElement>("view");
const engine = new Engine(canvas, true, { alpha: false, limitDeviceRatio: 2 }, true);
const scene = new Scene(engine);
scene.clearColor = Color4.FromHexString("#19212bff");
const camera = new ArcRotateCamera("camera", -1.05, 1.04, 1, Vector3.Zero(), scene);
const tracking = new TrackingManager(scene);
const simulation = new SimulatedCamera();
let tracker: ModelTracker | undefined;

/** With no init pose, the tracker looks for the object where the scene's camera shows the mesh; AutoInit looks everywhere. */
async function track(mesh: Mesh, distance: number, autoInit: boolean, options?: StartOptions): Promise<void> {
  tracker?.attachedNode?.dispose(false, true);
  camera.target.copyFrom(mesh.getBoundingInfo().boundingBox.center);
  camera.radius = distance;
  styleAsOverlay(mesh, distance);
  mesh.isVisible = element<HTMLInputElement>("overlay").checked;

  tracker = new ModelTracker(tracking, { metric: "cm", autoInit });
  mesh.addBehavior(tracker, true);
  tracker.onTrackedObservable.add(() => {
    colourOverlay(mesh, "tracked");
    simulation.walkAround();
  });
  tracker.onTrackingCriticalObservable.add(() => colourOverlay(mesh, "critical"));
  tracker.onTrackingLostObservable.add(() => colourOverlay(mesh, "lost"));
  showError("");
  await tracking.startTrackingAsync(options).catch(explain);
}

function trackSimulatedPump(): Promise<void> {
  tracking.stopTracking();
  simulation.switchOn();
  return track(createPump(scene), 46, false, { source: simulation.canvas, calibration: simulation.calibration });
}

function trackBox(): Promise<void> {
  tracking.stopTracking();
  simulation.switchOff();
  const sizes = new FormData(element<HTMLFormElement>("box"));
  const [width, height, depth] = ["width", "height", "depth"].map((name) => Number(sizes.get(name)));
  return track(CreateBox("box", { width, height, depth }, scene), 2.2 * Math.hypot(width, height, depth), true);
}

showFigures(tracking);
tracking.onIssueObservable.add(({ level, message }) => level === 2 && showError(message));
element("simulated").onchange = trackSimulatedPump;
element("webcam").onchange = () => element<HTMLFormElement>("box").requestSubmit();
element("box").onsubmit = (event) => {
  event.preventDefault();
  trackBox();
};
element("overlay").onchange = () => {
  for (const mesh of scene.meshes) mesh.isVisible = element<HTMLInputElement>("overlay").checked;
};
element("reset").onclick = () => {
  simulation.holdAtStart();
  if (tracking.isRunning) tracker?.resetHardAsync().catch(explain);
};

new ResizeObserver(() => engine.resize()).observe(canvas);
// Nothing changes between two camera images, so the scene is drawn once for each.
tracking.onTrackingStatesObservable.add(() => {
  engine.beginFrame();
  scene.render();
  engine.endFrame();
});
tracking.onTrackerStoppedObservable.add(() => engine.clear(scene.clearColor, true, true));
trackSimulatedPump();
