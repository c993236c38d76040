import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { ModelTracker, TrackingManager } from "babylon-model-tracker";
import { styleAsOverlay } from "../demo/overlay.js";
import { element, explain, isChecked, showIssues, showState } from "../demo/panel.js";
import { createPumpParts } from "../demo/pump.js";
import { SimulatedCamera } from "../demo/simulated-camera.js";
import { createStage, renderEachImage } from "../demo/stage.js";
import { PartRow } from "./part-row.js";

/** The base plate and the pump body come assembled. */
const FIRST_STEP = 2;
/** A part counts as fitted once its quality has been this high for so many frames in a row. */
const FITTED_QUALITY = 0.7;
const FITTED_FRAMES = 8;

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
let goodFrames = 0;

function applySwitches(): void {
  for (const [index, row] of rows.entries()) row.showRole(index === step);
  // A part that is not there yet would make the pump harder to find.
  const isMissing = (index: number): boolean => index === step && tracker.state === "lost";
  const models = rows.map(({ properties }, index) => ({
    ...properties,
    enabled: properties.enabled && !isMissing(index),
  }));
  tracking.catchCommandErrors(tracker.setMultipleModelPropertiesAsync(models));
}

/** The part that is asked for is tracked too, which is how its quality becomes known. */
function goTo(next: number): void {
  step = next;
  goodFrames = 0;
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

function qualityOf(row: PartRow | undefined): number | undefined {
  return tracker.parts.find(({ modelName }) => modelName === row?.mesh.name)?.quality;
}

tracking.onTrackingStatesObservable.add(([{ state }]) => {
  showState(state);
  goodFrames = state === "tracked" && (qualityOf(rows[step]) ?? 0) >= FITTED_QUALITY ? goodFrames + 1 : 0;
  if (goodFrames >= FITTED_FRAMES) goTo(step + 1);
});
renderEachImage(scene, tracking);
showIssues(tracking);
tracker.onTrackedObservable.add(() => {
  simulation.walkAround();
  applySwitches();
});
tracker.onTrackingLostObservable.add(() => {
  simulation.holdAtStart();
  applySwitches();
});
// Numbers that change with every frame cannot be read.
setInterval(() => {
  for (const row of rows) row.showQuality(qualityOf(row));
}, 250);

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
