import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { TrackingManager } from "babylon-model-tracker";
import { GuideViewDisplay, type ModelTarget, ModelTargetManager } from "babylon-model-tracker/model-targets";
import { element, explain, isChecked, showIssues } from "../../kit/panel.js";
import { createPump } from "../../kit/pump.js";
import { SimulatedCamera } from "../../kit/simulated-camera.js";
import { colourOverlay, styleAsOverlay } from "../demo/overlay.js";
import { createStage, renderEachImage } from "../demo/stage.js";
import { createValve } from "./valve.js";

const GUIDE_VIEWS = [
  { name: "Front", from: [-0.185, 0.29, -0.346] },
  { name: "Back", from: [0.185, 0.29, 0.346] },
] as const;
/** Radians round the bench from a guide view: too far off for tracking to start. */
const ASIDE = 1.4;
const BADGES = { NO_POSE: "lost", LIMITED: "critical", EXTENDED_TRACKED: "critical", TRACKED: "tracked" };

const { scene } = createStage();
const tracking = new TrackingManager(scene);
const modelTargets = new ModelTargetManager(tracking);
const guide = new GuideViewDisplay(modelTargets);

const simulation = new SimulatedCamera();
const realValve = createValve(simulation.scene);
const paint = new StandardMaterial("paint", simulation.scene);
realValve.material = Object.assign(paint, {
  diffuseColor: Color3.FromHexString("#4f9be0"),
  specularColor: Color3.Black(),
});

const models = { Pump: createPump(scene), Valve: createValve(scene) };
const targets = Object.entries(models).map(([name, model]) => ({ name, model, guideViews: GUIDE_VIEWS }));
const [standard, advanced] = await Promise.all(
  [false, true].map((isAdvanced) => modelTargets.createDatabaseAsync({ targets, metric: "cm", advanced: isAdvanced })),
);
for (const model of Object.values(models)) model.dispose();

const guideSide = (): number => (isChecked("back") ? Math.PI : 0);

function showStatuses(): void {
  const active = modelTargets.activeDatabase?.targets ?? [];
  for (const { name, status, statusInfo } of active) {
    element(`${name}-status`).textContent = status;
    element(`${name}-info`).textContent = statusInfo;
  }
  const found = active.find(({ pose }) => pose);
  const badge = element("state");
  badge.dataset.state = BADGES[found?.status ?? "NO_POSE"];
  badge.textContent = found?.name ?? (isChecked("advanced") ? "Searching" : "Line up");
}

function decorate(target: ModelTarget): void {
  for (const mesh of target.meshes) {
    styleAsOverlay(mesh, 0.46);
    colourOverlay(mesh, "tracked");
    mesh.isVisible = true;
  }
  target.onStatusChangedObservable.add(({ status }) => {
    if (status === "TRACKED") simulation.walkAround();
    showStatuses();
  });
}

/** Puts the chosen object on the bench, and starts afresh from a place where no guide view fits. */
async function applyChoices(): Promise<void> {
  const isValve = isChecked("valve");
  realValve.setEnabled(isValve);
  for (const part of simulation.pumpParts) part.setEnabled(!isValve);
  simulation.approach(guideSide() + ASIDE);
  // An advanced database is told nothing of the change.
  if (isChecked("advanced")) return modelTargets.activateAsync(advanced);
  modelTargets.deactivate();
  standard.guidedTarget = standard.getTarget(isValve ? "Valve" : "Pump");
  await standard.guidedTarget.setActiveGuideViewAsync(isChecked("back") ? "Back" : "Front");
  await modelTargets.activateAsync(standard);
}

[...standard.targets, ...advanced.targets].forEach(decorate);
for (const choice of document.querySelectorAll("fieldset")) {
  choice.onchange = () => tracking.catchCommandErrors(applyChoices());
}
element("solid").onchange = () => {
  guide.mode = isChecked("solid") ? "3d" : "2d";
};
element("line-up").onclick = () => simulation.approach(guideSide() + ASIDE, guideSide());

showIssues(tracking);
renderEachImage(scene, tracking);
simulation.switchOn();
await applyChoices();
await tracking.startTrackingAsync({ source: simulation.canvas, calibration: simulation.calibration }).catch(explain);
