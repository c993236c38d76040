import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { ModelTracker, type Presence, TrackingManager } from "babylon-model-tracker";
import { element, explain, isChecked, showIssues, showState } from "../../kit/panel.js";
import { createPumpParts } from "../../kit/pump.js";
import { SimulatedCamera } from "../../kit/simulated-camera.js";
import { styleAsOverlay } from "../demo/overlay.js";
import { createStage, renderEachImage } from "../demo/stage.js";
import { PartRow } from "./part-row.js";

/** The base plate and the pump body come assembled. */
const FIRST_STEP = 2;
/** A part that has been `unknown` for so many frames is hidden from here. */
const HIDDEN_FRAMES = 20;

const { scene } = createStage();
const simulation = new SimulatedCamera();

// Each mesh below the tracked node is a part, under the mesh's name.
const pump = new TransformNode("pump", scene);
const rows = createPumpParts(scene).map((mesh) => {
  mesh.parent = pump;
  styleAsOverlay(mesh, 46);
  return new PartRow(mesh);
});
const tracking = new TrackingManager(scene);
const tracker = new ModelTracker(tracking, { metric: "cm" });
pump.addBehavior(tracker);

/** The part that the guide asks for. */
let step = FIRST_STEP;
let unknownFrames = 0;

function applySwitches(): void {
  for (const [index, row] of rows.entries()) row.showRole(index === step);
  const models = rows.map(({ properties }) => properties);
  tracking.catchCommandErrors(tracker.setMultipleModelPropertiesAsync(models));
}

/** The part that is asked for is tracked too, which is how its presence becomes known. */
function goTo(next: number): void {
  step = next;
  unknownFrames = 0;
  for (const [index, { use, occluder }] of rows.entries()) {
    if (index >= step) [use.checked, occluder.checked] = [index === step, false];
  }
  const name = rows[step]?.mesh.name;
  element("step").textContent = name ? `Step ${step - FIRST_STEP + 1} of ${rows.length - FIRST_STEP}` : "Done";
  element("task").textContent = name ? `Fit the ${name.toLowerCase()}` : "The pump is complete";
  element<HTMLButtonElement>("back").disabled = step === FIRST_STEP;
  element<HTMLButtonElement>("fit").disabled = !name;
  applySwitches();
}

/** Stands in for the worker's hands. */
function putOnBench(partCount: number): void {
  for (const [index, part] of simulation.pumpParts.entries()) part.setEnabled(index < partCount);
}

function presenceOf(row: PartRow | undefined): Presence | undefined {
  return tracker.parts.find(({ modelName }) => modelName === row?.mesh.name)?.presence;
}

tracker.onPresenceChangedObservable.add(({ modelName, presence }) => {
  if (presence === "present" && modelName === rows[step]?.mesh.name) goTo(step + 1);
});
tracking.onTrackingStatesObservable.add(([{ state }]) => {
  showState(state);
  for (const row of rows) row.showPresence(presenceOf(row));
  unknownFrames = presenceOf(rows[step]) === "unknown" ? unknownFrames + 1 : 0;
  element("advice").hidden = unknownFrames < HIDDEN_FRAMES;
});
renderEachImage(scene, tracking);
showIssues(tracking);
tracker.onTrackedObservable.add(() => simulation.walkAround());
tracker.onTrackingLostObservable.add(() => simulation.holdAtStart());

element("parts").onchange = applySwitches;
element("fit").onclick = () => putOnBench(step + 1);
element("back").onclick = () => {
  putOnBench(step - 1);
  goTo(step - 1);
};
element("lines").onchange = () => {
  const checked = isChecked("lines");
  for (const { mesh } of rows) mesh.layerMask = checked ? 0 : -1;
  tracking.catchCommandErrors(tracker.setAttributeAsync("showLineModel", checked));
};

for (const { use } of rows) use.checked = true;
putOnBench(FIRST_STEP);
simulation.switchOn();
tracking.startTrackingAsync({ source: simulation.canvas, calibration: simulation.calibration }).catch(explain);
goTo(FIRST_STEP);
