import type { LineDrawing, NamedMesh, TrackedObject } from "../anchors/types.js";
import type { Calibration, Recognition, TrackerParameters } from "../config/types.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";
import type { Frame } from "../tracking/types.js";

// Everything here survives structured cloning, so it can cross to and from a worker.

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
