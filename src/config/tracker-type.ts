import type { ConfigurationDocument } from "./configuration-document.js";

export const TRACKER_TYPES = [
  "modelTracker",
  "multiModelTracker",
  "posterTracker",
  "cameraCalibration",
  "imageRecorder",
] as const;
export type TrackerType = (typeof TRACKER_TYPES)[number];

export const TRACKER_TYPE = ["tracker", "type"];

/** Whether it works on whole frames, and tracks nothing. */
export function isTool(type: unknown): boolean {
  return type === "cameraCalibration" || type === "imageRecorder";
}

/** A HoloLens tracker runs as the plain one. The result is not checked yet. */
export function readTrackerType(document: ConfigurationDocument): unknown {
  const [, kind] = /^hololens(model|poster)Tracker$/i.exec(String(document.get(TRACKER_TYPE))) ?? [];
  if (kind) document.set(TRACKER_TYPE, `${kind.toLowerCase()}Tracker`, document.name);
  return document.get(TRACKER_TYPE);
}
