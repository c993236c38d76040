import * as v from "valibot";
import { isRecord, type KeyPath } from "../errors/validation.js";
import type { ConfigurationDocument } from "./configuration-document.js";

/** Keys of the format that can have no effect here, each with the reason. */
export type InertKeys = Readonly<Record<string, string>>;

function because(reason: string, ...keys: string[]): InertKeys {
  return Object.fromEntries(keys.map((key) => [key, reason]));
}

export const INERT_PARAMETERS: InertKeys = {
  ...because(
    "metaio's formats are not published; use modelURI or lineModelURI",
    "metaioModelURI",
    "metaioLineModelURI",
  ),
  estimateWorldScale: "device poses are taken to be in metres, and metric to be true",
  ...because("device poses are used whenever frames come with them", "simulateExternalSLAM", "disableExternalSLAM"),
  synchronous: "Node always waits for background work, and a page never does",
  lineModelBufferSize: "the number of cached views is automatic",
  ...because(
    "the choice of points is automatic",
    "maxNumOfCorrespondences",
    "maxKLTPredictionFeatures",
    "enableEdgeFilter",
  ),
  modelSymmetries: "symmetric models need no declaration",
  ...because("one camera is used", "numberOfCameras", "trackingCameras", "perCameraPreRefinement"),
};

/** Parameters for what is always on, so that only turning them off has no effect. */
export const ALWAYS_ON: InertKeys = {
  lineModelOcclusionTest: "hidden lines are always removed",
  learnTemplates: "views are always learned while tracking",
};

export const INERT_AUTO_INIT_KEYS = because(
  "its meaning is not published",
  "threshold",
  "scaleLevels",
  "maxScaleRatio",
  "scale",
  "cacheResults",
);

export const INERT_CAMERA_KEYS: InertKeys = {
  ...because("a browser does not offer this choice; pick a camera by deviceID", "fieldOfView", "cameramode"),
  useColor: "set it in the tracker's parameters",
};

export const INERT_CALIBRATION_KEYS = because("only k1 to k5 are applied", "k6", "k7", "k8");

/** Schema entries that let the keys pass, so that they do not count as unknown. */
export function inertEntries(keys: InertKeys): Record<never, never> {
  return Object.fromEntries(Object.keys(keys).map((key) => [key, v.optional(v.unknown())]));
}

export function isOff(value: unknown): boolean {
  return !value || value === "false";
}

/** Warns of each key in the object at `path` that asks for something. */
export function warnOfInertKeys(
  document: ConfigurationDocument,
  path: KeyPath,
  keys: InertKeys,
  isHarmless: (value: unknown) => boolean = isOff,
): void {
  const given = document.get(path);
  for (const [key, value] of isRecord(given) ? Object.entries(given) : []) {
    if (Object.hasOwn(keys, key) && !isHarmless(value)) document.warn([...path, key], `has no effect: ${keys[key]}`);
  }
}
