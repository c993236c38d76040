import type { Quaternion } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";

export type ConfigurationSource =
  /** The absolute URL of a `.vl` file, with any `?key=value` overrides. */
  | { readonly uri: string }
  /** The content of a `.vl` file. `project-dir:` is the folder of `baseUrl`. */
  | { readonly config: object; readonly baseUrl: string }
  /** No file: a camera, and whatever the options give. */
  | { readonly baseUrl: string };

export type LengthUnit = "mm" | "cm" | "dm" | "m" | "km" | "in" | "inch" | "ft" | "yd" | "ch" | "fur" | "ml";

/** Model to camera (x right, y down, z forward), with `t` in model units. `r` is another name for `q`. */
export interface PoseInput {
  readonly t: Vector3;
  readonly q?: Quaternion;
  readonly r?: Quaternion;
}

/** Keys of `tracker.parameters` that code can give in place of a file. */
export interface TrackerParameters {
  readonly modelURI?: string;
  /** The model's unit, or metres per model unit. Metres by default. */
  readonly metric?: LengthUnit | number;
  readonly initPose?: PoseInput;
  readonly minInitQuality?: number;
  readonly minTrackingQuality?: number;
  readonly usePoseFiltering?: boolean;
  /** Finds the object without an init pose. */
  readonly autoInit?: boolean | AutoInitParameters;
  /** A `.binz` file from `model-tracker learn` or `writeInitData`. */
  readonly initDataURI?: string;
}

export interface AutoInitParameters {
  /** The least step in depth that makes an edge, in millimetres. Chosen from the model's size by default. */
  readonly laplaceThreshold?: number;
  /** The least difference between two unit normals that makes a crease; above 2 there are none. */
  readonly normalThreshold?: number;
  /** Larger images are scaled down to this many pixels along their longer side for the search; 640 by default. */
  readonly maxImageSize?: number;
  /** `local-storage-dir:/VisionLib/AutoInit/` by default. */
  readonly cacheDir?: string;
  /** Saves a picture of the edges learned from each pose. */
  readonly writeDebug?: boolean;
  /** The start of those pictures' URIs. */
  readonly writeDebugPath?: string;
}

/**
 * A pinhole camera as `.vl` files give it: `fx`, `cx` and `s` are divided by `width`, `fy` and `cy` by `height`.
 * `cx` = 0.5 is the middle of the image.
 */
export interface Calibration {
  readonly width: number;
  readonly height: number;
  readonly fx: number;
  readonly fy: number;
  readonly cx: number;
  readonly cy: number;
  readonly s?: number;
}

export interface CameraSource {
  readonly type: "camera";
  readonly calibration?: Calibration;
}

export interface ImageSequenceSource {
  readonly type: "imageSequence";
  /** Absolute; `*` in the file name stands for any text. */
  readonly uri: string;
  /** The absolute URLs of the matching files, in natural order; never empty. */
  readonly frames: readonly string[];
  readonly calibration?: Calibration;
}

export type ImageSource = CameraSource | ImageSequenceSource;
