import { ModelTracker, TrackingManager } from "babylon-model-tracker";
import { Measurements } from "babylon-model-tracker/measure";
import { MeasurementManager } from "babylon-model-tracker/measuring";
import { download, element, explain, isChecked, showIssues, showState } from "../../kit/panel.js";
import { createPump } from "../../kit/pump.js";
import { SimulatedCamera } from "../../kit/simulated-camera.js";
import { createStage } from "../demo/stage.js";
import { files } from "./configuration.js";
import { addKeyboardPointer } from "./keyboard-pointer.js";

const { engine, scene } = createStage();
const simulation = new SimulatedCamera();

const pump = createPump(scene);
pump.isVisible = false;
const tracking = new TrackingManager(scene);
const tracker = new ModelTracker(tracking, { metric: "cm" });
pump.addBehavior(tracker);

const measurements = new Measurements(files);
const manager = new MeasurementManager(tracker, measurements, { unit: "cm" });
// Three corners of the base plate, in metres.
measurements.setPoint("A", [0.1, 0.014, -0.055]);
measurements.setPoint("B", [-0.1, 0.014, -0.055]);
measurements.setPoint("C", [-0.1, 0.014, 0.055]);

function showPanel(): void {
  for (const { name } of measurements.measurements) element(name).textContent = manager.format(name);
  const where = tracking.isPaused ? "on the pump, or beside it to measure in pixels" : "on the pump";
  element("hint").textContent = manager.nextPoint
    ? `Place ${manager.nextPoint} ${where}.`
    : "Drag a point to move it. Near a corner, it snaps.";
  element("pause").textContent = tracking.isPaused ? "Resume" : "Pause";
}

function select(): void {
  manager.select(document.querySelector<HTMLInputElement>("#list :checked")?.value ?? null);
  showPanel();
}

async function importCsv(): Promise<void> {
  const input = element<HTMLInputElement>("file");
  const file = input.files?.[0];
  if (!file) return;
  try {
    const warnings = measurements.importCsv(await file.arrayBuffer(), { fileName: file.name });
    select();
    element("hint").textContent = warnings[0]?.message ?? `Imported ${file.name}.`;
  } catch (error) {
    element("hint").textContent = (error as Error).message;
  }
  // So that the same file can be chosen again.
  input.value = "";
}

tracking.onTrackingStatesObservable.add(([{ state }]) => showState(state));
showIssues(tracking);
tracking.onTrackerPausedObservable.add(() => {
  simulation.switchOff();
  showState("paused");
  showPanel();
});
tracking.onTrackerRunningObservable.add(showPanel);
tracker.onTrackedObservable.add(() => simulation.walkAround());
tracker.onTrackingLostObservable.add(() => simulation.holdAtStart());
manager.onPointPlacedObservable.add(showPanel);

addKeyboardPointer(element("view"));
element("list").onchange = select;
element("place").onclick = () => {
  manager.placePoints();
  element("view").focus();
  showPanel();
};
element("pause").onclick = () => {
  if (tracking.isPaused) simulation.carryOn();
  tracking.catchCommandErrors(tracking.isPaused ? tracking.resumeTrackingAsync() : tracking.pauseTrackingAsync());
};
element("cues").onchange = () => {
  manager.showCues = isChecked("cues");
};
element("export").onclick = () => download("measurements.csv", measurements.toCsv());
element("import").onclick = () => element("file").click();
element("file").onchange = importCsv;

select();
engine.maxFPS = 30;
engine.runRenderLoop(() => scene.render());
simulation.switchOn();
tracking.startTrackingAsync({ source: simulation.canvas, calibration: simulation.calibration }).catch(explain);
