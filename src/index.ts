export type { ModelProperties, PartReport, TrackedObject } from "./anchors/types.js";
export type { CalibrationResult } from "./calibration/types.js";
export type {
  AnchorDefinition,
  BestCandidate,
  CalibrationStatus,
  Command,
  CreatedTracker,
  ModelInfo,
  Recording,
} from "./commands/command-types.js";
export { ImageRecorder } from "./components/image-recorder.js";
export type { TargetDisplay } from "./components/look/look-settings.js";
export { type MeshPartOptions, ModelTracker, type ModelTrackerOptions } from "./components/model-tracker.js";
export { PosterTracker, type PosterTrackerOptions } from "./components/poster-tracker.js";
export type { StartOptions } from "./components/run/start-options.js";
export { TrackingManager, type TrackingManagerOptions } from "./components/tracking-manager.js";
export type { ImageFitMode } from "./components/view/image-fit.js";
export { AdvancedWorkSpace, type AdvancedWorkSpaceOptions } from "./components/workspaces/advanced-workspace.js";
export { SimpleWorkSpace, type SimpleWorkSpaceOptions } from "./components/workspaces/simple-workspace.js";
export type { WorkSpace } from "./components/workspaces/workspace.js";
export type { WorkSpaceGeometry, WorkSpaceGeometryOptions } from "./components/workspaces/workspace-geometry.js";
export {
  type LearningOptions,
  WorkSpaceManager,
  type WorkSpaceManagerOptions,
} from "./components/workspaces/workspace-manager.js";
export type { AutoInitParameters, Calibration, PoseInput, Recognition } from "./config/types.js";
export { CommandError } from "./errors/command-error.js";
export type { Issue } from "./errors/issues.js";
export type { Intrinsics } from "./geometry/intrinsics.js";
export type { MeshColors, MeshMaterial, MeshTexture } from "./geometry/mesh-colours.js";
export type { Pose } from "./geometry/pose.js";
export type { ModelImporter } from "./importers/model-importer.js";
export type { AutoInitStatus, LearningResult } from "./init-data/types.js";
export type { Presence, TrackingState } from "./tracking/types.js";
export type { WorkSpacesConfig } from "./workspace/types.js";
