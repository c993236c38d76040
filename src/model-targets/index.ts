export type { ModelTargetDatabase } from "./database.js";
export type {
  DatabaseDefinition,
  DatabaseFileOptions,
  MotionHint,
  TargetDefinition,
  TrackingMode,
} from "./definitions.js";
export type { GuideView } from "./guide-view.js";
export { GuideViewDisplay, type GuideViewMode } from "./guide-view-display.js";
export type { ModelTarget } from "./model-target.js";
export { ModelTargetManager } from "./model-target-manager.js";
export type { StatusInfo, StatusReport, TargetStatus } from "./status.js";
