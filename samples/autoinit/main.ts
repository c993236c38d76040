import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import {
  AdvancedWorkSpace,
  ModelTracker,
  SimpleWorkSpace,
  TrackingManager,
  WorkSpaceManager,
} from "babylon-model-tracker";
import { element, explain, showFigures, showIssues } from "../../kit/panel.js";
import { createPump } from "../../kit/pump.js";
import { SimulatedCamera } from "../../kit/simulated-camera.js";
import { colourByState, styleAsOverlay } from "../demo/overlay.js";
import { createStage, renderEachImage } from "../demo/stage.js";
import { WorkSpaceEditor } from "./workspace-editor.js";

const { engine, scene, camera } = createStage();
camera.target.y = 10;
camera.beta = 1.15;
camera.radius = 85;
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

function find(): void {
  editor.close();
  camera.detachControl();
  engine.stopRenderLoop();
  simulation.switchOn();
  simulation.jump();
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
showIssues(tracking);
renderEachImage(scene, tracking);
colourByState(pump, tracker);
tracker.onTrackedObservable.add(() => simulation.walkAround());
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
find();
