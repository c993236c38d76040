import { checkedPose, isNumbers } from "../components/base/checked-pose.js";
import { checkChoice, checkOptionNames } from "../components/base/checks.js";
import { METRES_PER_UNIT, metresIn } from "../config/units.js";
import { refusal } from "../errors/command-error.js";
import type { DatabaseDefinition, PartDefinition, TargetDefinition } from "./definitions.js";
import { MOTION_HINTS, TRACKING_MODES } from "./tuning.js";

export function partsOf({ name, model, parts = [] }: TargetDefinition): readonly PartDefinition[] {
  return model ? [{ name, model }, ...parts] : parts;
}

export function metresPerUnitOf({ metric = "m" }: DatabaseDefinition): number {
  if (typeof metric === "number" && metric > 0 && Number.isFinite(metric)) return metric;
  checkChoice("metric", metric, Object.keys(METRES_PER_UNIT));
  return metresIn(metric);
}

function checkEntries(info: string, entries: readonly { readonly name: string }[], keys: readonly string[]): void {
  if (!Array.isArray(entries)) throw refusal(info, `${info} must be a list.`);
  const names = new Set<string>();
  for (const entry of entries) {
    if (typeof entry?.name !== "string" || !entry.name) throw refusal(info, `Each of the ${info} needs a name.`);
    if (names.has(entry.name)) throw refusal(entry.name, `Two of the ${info} are named "${entry.name}".`);
    checkOptionNames(`Among the ${info}, "${entry.name}"`, entry, ["name", ...keys]);
    names.add(entry.name);
  }
}

function checkTarget(target: TargetDefinition): void {
  const { name, guideViews = [], states = [], upVector, motionHint, trackingMode } = target;
  const parts = partsOf(target);
  checkEntries(`parts of "${name}"`, parts, ["model", "pose"]);
  checkEntries(`guide views of "${name}"`, guideViews, ["pose", "from"]);
  checkEntries(`states of "${name}"`, states, ["parts"]);
  if (parts.length === 0) throw refusal(name, `The target "${name}" needs a model or parts.`);
  for (const part of parts) {
    const isModel = typeof part.model === "string" || part.model?.computeWorldMatrix;
    if (!isModel) throw refusal(part.name, `The model of "${part.name}" must be a URI or a node.`);
  }
  for (const state of states) {
    if (!state.parts?.length) throw refusal(state.name, `The state "${state.name}" of "${name}" has no parts.`);
    const partNames = parts.map((part) => part.name);
    for (const part of state.parts) checkChoice(`A part of the state "${state.name}"`, part, partNames);
  }
  for (const view of guideViews) {
    if (!("from" in view)) checkedPose(`The pose of "${view.name}"`, view.pose);
    else if (!isNumbers(view.from, 3)) throw refusal(view.name, `The guide view "${view.name}" needs from: [x, y, z].`);
  }
  if (upVector !== undefined && !(isNumbers(upVector, 3) && Math.hypot(...upVector) > 0)) {
    throw refusal(name, `The upVector of "${name}" must be a direction, [x, y, z].`);
  }
  if (motionHint !== undefined) checkChoice("motionHint", motionHint, Object.keys(MOTION_HINTS));
  if (trackingMode !== undefined) checkChoice("trackingMode", trackingMode, Object.keys(TRACKING_MODES));
}

export function checkDefinition(definition: DatabaseDefinition): void {
  checkEntries("targets", definition?.targets, [
    "model",
    "parts",
    "guideViews",
    "states",
    "upVector",
    "motionHint",
    "trackingMode",
  ]);
  checkOptionNames("A database", definition, ["targets", "advanced", "metric"]);
  if (definition.targets.length === 0) throw refusal("targets", "A database needs at least one target.");
  definition.targets.forEach(checkTarget);
}
