import type { TrackerParameters } from "../config/types.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import type { TrackingState } from "../tracking/types.js";

// Everything here survives structured cloning, so it can cross to and from a worker.

export type { ConfigurationSource } from "../config/types.js";

/** A part of the model that is already in memory, in model units. */
export interface NamedMesh {
  readonly name: string;
  readonly mesh: TriangleMesh;
  readonly occluder?: boolean;
}

export interface SessionOptions {
  /** These win over the file's. */
  readonly parameters?: TrackerParameters;
  /** These apply where the file is silent. */
  readonly defaultParameters?: TrackerParameters;
  /** Tracked together with the file's models. */
  readonly meshes?: readonly NamedMesh[];
  /**
   * With `autoInit` on, the first frame starts learning a default WorkSpace, unless `setWorkSpaces`, `readInitData` or
   * `resetInitData` came before it. This turns that off, for an app that sets its WorkSpaces later.
   */
  readonly awaitsWorkSpaces?: boolean;
  /** Turns `autoInit` on, and keeps the parameters that the file gives it. */
  readonly needsAutoInit?: boolean;
}

/** A JSON command, such as `{ name: "resetHard" }`. */
export interface Command {
  readonly name: string;
  readonly param?: unknown;
}

interface ObjectReport {
  readonly name: string;
  /** From 0 to 1: how well the model agrees with the image. */
  readonly quality: number;
}

/** One object in one frame. `t` and `q` are model to camera (x right, y down, z forward), `t` in model units. */
export type TrackedObject =
  | (ObjectReport & Pose & { readonly state: Exclude<TrackingState, "lost"> })
  | (ObjectReport & { readonly state: "lost"; readonly t?: undefined; readonly q?: undefined });

export interface FrameResult {
  /** The camera that the poses belong to, at the frame's size. */
  readonly intrinsics: Intrinsics;
  readonly objects: TrackedObject[];
}
