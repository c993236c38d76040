import type { Pose } from "../../geometry/pose.js";
import type { Vector3 } from "../../geometry/vector.js";

/** A place from which the object should be found. Lengths are in metres, angles in radians. */
export interface Viewpoint {
  readonly modelToCamera: Pose;
  /** From the camera to the point that it looks at. */
  readonly distance: number;
  /** The object is also found with the camera this near to that point, and this far from it. */
  readonly nearest: number;
  readonly farthest: number;
  /** Across the image's shorter side. It decides how much of a large model the view holds. */
  readonly fieldOfView: number;
  /** The camera may be turned this far either way about its line of sight, tried in steps of at most `rollStep`. */
  readonly rollRange: number;
  readonly rollStep: number;
}

/** 16-bit values for each point of an `InitView`. */
export const INIT_POINT_VALUES = 7;

/** The model's edges as seen from a viewpoint: all that finding it from there needs. Plain data, for any thread. */
export interface InitView extends Viewpoint {
  /** Positions are `centre + radius · value / 32767`, in metres. */
  readonly centre: Vector3;
  readonly radius: number;
  /** For each point its position, its tangent and its strength; the last four are `value / 32767`. */
  readonly contour: Int16Array;
  readonly inner: Int16Array;
  /** How much edge each list stands for, in units of `radius`. */
  readonly contourLength: number;
  readonly innerLength: number;
}

/** Which edges of the model count. What is left out is chosen from the model's size in the image. */
export interface EdgeThresholds {
  /** Metres: the least step in depth that makes an edge. */
  readonly depthStep?: number;
  /** The least length of the difference between two unit normals that makes a crease; above 2 there are none. */
  readonly normalStep?: number;
}
