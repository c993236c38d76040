import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import {
  AdvancedWorkSpace,
  ModelTracker,
  SimpleWorkSpace,
  TrackingManager,
  WorkSpaceManager,
} from "babylon-model-tracker";
import { colourOverlay, styleAsOverlay } from "../demo/overlay.js";
import { element, explain, showError, showFigures } from "../demo/panel.js";
import { createPump } from "../demo/pump.js";
import { SimulatedCamera } from "../demo/simulated-camera.js";
import { WorkSpaceEditor } from "./workspace-editor.js";

const canvas = element<HTMLCanvasElement>("view");
const engine = new Engine(canvas, true, { alpha: false, limitDeviceRatio: 2 }, true);
const scene = new Scene(engine);
scene.clearColor = Color4.FromHexString("#19212bff");
const camera = new ArcRotateCamera("camera", -1.05, 1.15, 85, new Vector3(0, 10, 0), scene);
camera.lowerRadiusLimit = 30;
const simulation = new SimulatedCamera();
const pump = createPump(scene);
styleAsOverlay(pump, 46);

const tracking = new TrackingManager(scene);
const tracker = new ModelTracker(tracking, { metric: "cm", lostVisibility: 0 });
pump.addBehavior(tracker);
const sphere = new SimpleWorkSpace({ polarStart: 25, polarLength: 60 });
const plane = new AdvancedWorkSpace(scene, {
  origin: { shape: "plane", width: 30, length: 12, steps: 4, position: new Vector3(0, 12, -36) },
  destination: pump,
});
const manager = new WorkSpaceManager(tracker, { workSpaces: [sphere], showProgressBar: true });
const editor = new WorkSpaceEditor(manager, sphere, plane);

function render(): void {
  engine.beginFrame();
  scene.render();
  engine.endFrame();
}

function find(): void {
  editor.close();
  camera.detachControl();
  engine.stopRenderLoop();
  simulation.switchOn();
  simulation.jump();
  showError("");
  tracking.startTrackingAsync({ source: simulation.canvas, calibration: simulation.calibration }).catch(explain);
}

function shape(): void {
  tracking.stopTracking();
  simulation.switchOff();
  editor.open();
  camera.attachControl();
  engine.runRenderLoop(() => scene.render());
}

showFigures(tracking);
tracking.onIssueObservable.add(({ level, message }) => (level === 2 ? showError(message) : console.warn(message)));
// Nothing changes between two camera images, so the scene is drawn once for each.
tracking.onTrackingStatesObservable.add(render);
tracker.onTrackedObservable.add(() => {
  colourOverlay(pump, "tracked");
  simulation.walkAround();
});
tracker.onTrackingCriticalObservable.add(() => colourOverlay(pump, "critical"));
tracker.onTrackingLostObservable.add(() => colourOverlay(pump, "lost"));
tracker.onAutoInitStatusObservable.add(({ state }) => {
  if (state !== "READY") element("learned").textContent = state === "PREPARING" ? "Learning…" : "Nothing is learned.";
});
manager.onLearnedObservable.add(({ poseCount, fromCache }) => {
  element("learned").textContent = `${poseCount} poses ${fromCache ? "loaded from the cache" : "learned"}.`;
});

element("find").onchange = find;
element("shape").onchange = shape;
element("jump").onclick = () => {
  simulation.jump();
  tracker.resetHardAsync().catch(explain);
};
element("learn").onclick = () => manager.learnWorkSpaceInitDataAsync().catch(explain);
element("clear").onclick = () => Promise.all([tracker.resetInitDataAsync(), tracker.resetHardAsync()]).catch(explain);
new ResizeObserver(() => engine.resize()).observe(canvas);
find();
