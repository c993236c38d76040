import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import type { Vector3 } from "../geometry/vector.js";
import type { Presence, TrackingState } from "../tracking/types.js";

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

/** What can change about a part. Whatever is left out stays as it is, also inside `transform`. */
export interface ModelProperties {
  readonly uri?: string;
  readonly enabled?: boolean;
  readonly occluder?: boolean;
  /** Tracks the file's line elements in place of the edges of its faces. */
  readonly useLines?: boolean;
  readonly transform?: PartTransform;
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
