import type { ModelProperties, NamedMesh, PartTransform } from "../anchors/types.js";
import type { PoseInput, Recognition, TrackerParameters } from "../config/types.js";
import type { Issue } from "../errors/issues.js";
import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";
import type { LearningResult } from "../init-data/types.js";
import type { RejectionReason } from "../tracking/judging/rejection.js";

/** A JSON command, such as `{ name: "resetHard" }`. */
export interface Command {
  readonly name: string;
  readonly param?: unknown;
}

export interface NamedModelProperties extends ModelProperties {
  readonly name: string;
}

/** A part as it is now. A mesh that was given in memory has an empty `uri`. */
export interface ModelInfo extends Required<NamedModelProperties> {
  readonly transform: Required<PartTransform>;
}

export interface CreatedTracker {
  readonly trackerType: string;
  readonly deviceType: string;
  readonly warnings: readonly Issue[];
}

/** The best fit that a search has turned down. `t` and `q` are model to camera, `t` in model units. */
export interface BestCandidate extends Pose {
  readonly quality: number;
  readonly reason: RejectionReason;
  /** The reason, with advice, for the person who holds the camera. */
  readonly message: string;
}

export interface Recording {
  /** A pattern, which an image sequence takes as its `uri`. */
  readonly uri: string;
  readonly frameCount: number;
}

export interface CalibrationStatus {
  readonly isCollecting: boolean;
  /** In the latest frame. */
  readonly seesBoard: boolean;
  /** The number that are kept. */
  readonly views: number;
  /** From 0 to 1. At 1 the views should do. */
  readonly progress: number;
  /** What the user should do next. */
  readonly advice: string;
}

interface Warnings {
  readonly warnings: readonly Issue[];
}

type Call<Param = undefined, Result = undefined> = { readonly param: Param; readonly result: Result };

/** The commands of one tracked object. */
interface AnchorCommands {
  resetSoft: Call;
  resetHard: Call;
  getInitPose: Call<undefined, { t: Vector3; q: Quaternion; r: Quaternion } | null>;
  getBestCandidate: Call<undefined, BestCandidate | null>;
  setInitPose: Call<PoseInput | undefined>;
  addModel: Call<Partial<NamedModelProperties>, { addedModel: string }>;
  /** A mesh without a name gets one. With `replace`, a mesh takes the place of the part that has its name. */
  addModelData: Call<
    { models: readonly (Omit<NamedMesh, "name"> & { name?: string })[]; replace?: boolean },
    { addedModels: { name: string }[] }
  >;
  removeModel: Call<{ modelName: string }>;
  removeAllModels: Call;
  setModelProperties: Call<NamedModelProperties>;
  setModelPropertiesForAll: Call<ModelProperties>;
  setMultipleModelProperties: Call<{ models: readonly NamedModelProperties[] }>;
  getModelProperties: Call<undefined, { info: ModelInfo[] }>;
  /** `val` is the value itself, or its JSON text. */
  setAttribute: Call<{ att: string; val: unknown }, Warnings>;
  /** Text as it is, anything else as JSON text; empty for a parameter that has no value. */
  getAttribute: Call<{ att: string }, { value: string }>;
  resetParameter: Call<{ parameterName: string }, Warnings>;
  getNonDefaultAttributes: Call<undefined, { parameters: Record<string, unknown> }>;
  setWorkSpaces: Call<object, LearningResult>;
  setWorkSpacesFromFile: Call<{ uri: string }, LearningResult>;
  cancelLearning: Call;
  writeInitData: Call<{ uri: string } | undefined, { uri: string }>;
  readInitData: Call<{ uri: string }>;
  resetInitData: Call;
  /** This anchor's model to its parent's, with `t` in this anchor's units. It applies while the parent has a pose. */
  setRelativeInitPose: Call<PoseInput | undefined>;
  /** Model to the world of the device's poses, with `t` in model units. Needs `extendibleTracking`. */
  setGlobalObjectPose: Call<PoseInput>;
  /** Forgets the place in the world and keeps the track, for when the device's poses get a new origin. */
  resetGlobalObjectPose: Call;
  /** In frames that have a device pose, the pose is turned about `center_model` until the two up vectors agree. */
  set1DRotationConstraint: Call<{ up_world: Point; up_model: Point; center_model: Point }>;
  disableConstraints: Call;
}

type Point = { readonly x: number; readonly y: number; readonly z: number };
type OfAnchor = { anchorName: string };

/** An entry of a `.vl` file's `anchors`. It inherits the shared parameters that it leaves out. */
export interface AnchorDefinition {
  readonly name: string;
  readonly enabled?: boolean;
  readonly models?: readonly Partial<NamedModelProperties>[];
  readonly parameters?: TrackerParameters;
  readonly workSpaceDefinition?: object;
  readonly workSpaceDefinitionURI?: string;
}

/**
 * The commands of a `multiModelTracker`. Sent to it directly, resets, `setInitPose`, attributes and WorkSpaces reach
 * all its anchors; the other `AnchorCommands` go through `anchorCommand`.
 */
interface MultiModelCommands {
  addAnchor: Call<AnchorDefinition, Warnings>;
  removeAnchor: Call<OfAnchor>;
  enableAnchor: Call<OfAnchor>;
  disableAnchor: Call<OfAnchor>;
  anchorExists: Call<OfAnchor, { value: boolean }>;
  anchorEnabled: Call<OfAnchor, { value: boolean }>;
  setAnchorParent: Call<OfAnchor & { parentAnchorName: string }>;
  removeAnchorParent: Call<OfAnchor>;
  /** Gives the result of `content`. A `modelTracker` takes it too, for its one anchor, `TrackedObject`. */
  anchorCommand: Call<OfAnchor & { content: Command }, unknown>;
  setAttributeSeparately: Call<{ name: string; values: readonly { anchor: string; value: unknown }[] }, Warnings>;
  getAttributeSeparately: Call<{ att: string }, { anchor: string; value: string }[]>;
  /** Without a parameter, every anchor is tracked on its own again. A recognised member stays recognised. */
  setRecognition: Call<Recognition | undefined>;
}

/** The commands of whatever feeds a session with frames. See `runHostCommand`. */
interface HostCommands {
  createTracker: Call<{ uri: string }, CreatedTracker>;
  createTrackerFromString: Call<{ str: string; fakeFilename?: string }, CreatedTracker>;
  runTracking: Call;
  pauseTracking: Call;
  runTrackingOnce: Call;
  setTargetFPS: Call<{ targetFPS: number }>;
}

type Commands = AnchorCommands & MultiModelCommands & HostCommands;
export type CommandName = keyof Commands;
export type ParamOf<Name extends CommandName> = Commands[Name]["param"];
export type ResultOf<Name extends CommandName> = Commands[Name]["result"];
