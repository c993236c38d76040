export type { Command, TrackedObject } from "./commands/types.js";
export { ModelTracker, type ModelTrackerOptions } from "./components/model-tracker.js";
export type { StartOptions } from "./components/start-options.js";
export { TrackingManager } from "./components/tracking-manager.js";
export type { Calibration, PoseInput } from "./config/types.js";
export { CommandError } from "./files/command-error.js";
export type { Issue } from "./files/issues.js";
export type { Pose } from "./geometry/pose.js";
export type { TrackingState } from "./tracking/types.js";
