import type { Calibration, Recognition, TrackerParameters } from "../config/types.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import type { Vector3 } from "../geometry/vector.js";
import type { Frame, Presence, TrackingState } from "../tracking/types.js";

// Everything here survives structured cloning, so it can cross to and from a worker.

/** A part of the model that is already in memory, in model units. */
export interface NamedMesh {
  readonly name: string;
  readonly mesh: TriangleMesh;
  readonly occluder?: boolean;
  readonly enabled?: boolean;
  readonly transform?: PartTransform;
}

/** A part is scaled by `s`, turned by `q` (or `r`, its other name) and then moved by `t`, in model units. */
export interface PartTransform {
  readonly t?: Vector3;
  readonly q?: Quaternion;
  readonly r?: Quaternion;
  readonly s?: Vector3;
}

/** One of several objects. It joins the file's anchor of that name, if there is one. */
export interface AnchorOptions {
  readonly name: string;
  readonly meshes?: readonly NamedMesh[];
  /** These win over the file's, and over the shared ones. */
  readonly parameters?: TrackerParameters;
  /** A disabled anchor keeps its model and what it has learned, costs no time, and is not among the results. */
  readonly enabled?: boolean;
}

export interface SessionOptions {
  /** Makes the tracker a `multiModelTracker`, even if the list is empty. */
  readonly anchors?: readonly AnchorOptions[];
  /** Wins over the file's. */
  readonly recognition?: Recognition;
  /** These win over the file's. */
  readonly parameters?: TrackerParameters;
  /** These apply where the file is silent. */
  readonly defaultParameters?: TrackerParameters;
  /** Wins over the image source's. */
  readonly calibration?: Calibration;
  /** Tracked together with the file's models. */
  readonly meshes?: readonly NamedMesh[];
  /**
   * With `autoInit` on, the first frame starts learning a default WorkSpace, unless `setWorkSpaces`, `readInitData` or
   * `resetInitData` came before it. This turns that off, for an app that sets its WorkSpaces later.
   */
  readonly awaitsWorkSpaces?: boolean;
  /** Turns `autoInit` on, and keeps the parameters that the file gives it. */
  readonly needsAutoInit?: boolean;
  /** Absolute URLs of files in which a source's `deviceID` finds its calibration; a later one wins. */
  readonly calibrationDatabases?: readonly string[];
  /** Draws the line model in the default style where `showLineModel` is off in every state. */
  readonly needsLineModel?: boolean;
}

/** A JSON command, such as `{ name: "resetHard" }`. */
export interface Command {
  readonly name: string;
  readonly param?: unknown;
}

/** How well one part shows in one frame. */
export interface PartReport {
  readonly modelName: string;
  /** Settled over several frames. A part that is `absent` takes no part in the tracking until it is seen. */
  readonly presence: Presence;
  /** From 0 to 1, from this part's edges alone. 0 if none of them is in view. */
  readonly quality: number;
  /** Pixels of its edges that were matched in the tracking image. */
  readonly numberOfCorrespondences: number;
  /** Around its visible edges, in shares of the image from the top left. Absent if none is in view. */
  readonly modelPosition?: {
    readonly minX: number;
    readonly minY: number;
    readonly maxX: number;
    readonly maxY: number;
  };
}

interface ObjectReport {
  readonly name: string;
  /** From 0 to 1: how well the model agrees with the image. */
  readonly quality: number;
  /** The enabled parts that are no occluders. Absent while lost. */
  readonly models?: readonly PartReport[];
  /** With `extendibleTracking`: the object is not seen, and this gives its pose. The state is then `critical`. */
  readonly carriedBy?: "device" | "surroundings";
  /** In metres, in the world of the device's pose. Absent while lost, and for a frame that came without that pose. */
  readonly modelToWorld?: Pose;
}

/** One object in one frame. `t` and `q` are model to camera (x right, y down, z forward), `t` in model units. */
export type TrackedObject =
  | (ObjectReport & Pose & { readonly state: Exclude<TrackingState, "lost"> })
  | (ObjectReport & { readonly state: "lost"; readonly t?: undefined; readonly q?: undefined });

/** One object's line model, ready to be drawn over the frame. */
export interface LineDrawing {
  /** x0, y0, x1, y1 of each dash, in the frame's pixels; the centre of the top-left one is (0, 0). */
  readonly lines: Float32Array;
  /** Red, green, blue and alpha of each dash. */
  readonly colors: Uint8Array;
  /** In the frame's pixels. */
  readonly lineWidth: number;
}

/** What a platform may know of a frame, besides its camera and the device's pose. */
export interface FrameHints {
  /** The focal length of the given camera is refined too. */
  readonly refinesCamera?: boolean;
  /** See `FrameOptions`. */
  readonly isLive?: boolean;
  readonly isBgr?: boolean;
  /** What a recorded image says of itself. It gives the camera and the device's pose where nothing else does. */
  readonly note?: string;
  /** From motion sensors: the camera's rotation in a world whose y is up. A device's pose wins over it. */
  readonly attitude?: Quaternion;
}

export interface FrameResult {
  /** The camera that the poses belong to, at the frame's size. */
  readonly intrinsics: Intrinsics;
  /** The device's pose, which may have come from a recording. */
  readonly devicePose?: Pose;
  /** One for each enabled anchor. */
  readonly objects: TrackedObject[];
  /** With `showLineModel`: at the object's pose, or at its init pose while it is lost. */
  readonly lineModels?: readonly LineDrawing[];
  /** With `debugLevel` 1 or more: the tracking image, with each edge green where it is matched and red where not. */
  readonly debugImage?: Frame;
  /** With `undistort`: the image that the poses fit. It may be smaller than the frame; show it stretched to that. */
  readonly undistortedImage?: Frame;
}
