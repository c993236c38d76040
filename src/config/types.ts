import type { Quaternion } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";

export type ConfigurationSource =
  /** The absolute URL of a `.vl` file, with any `?key=value` overrides. `text` stands in for the file's content. */
  | { readonly uri: string; readonly text?: string }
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
  /** Lower is smoother and lags more; 0 is the default filter. */
  readonly poseFilteringSmoothness?: number;
  /** The least step in depth that makes an edge, in millimetres. */
  readonly laplaceThreshold?: number;
  /** The least difference between two unit normals that makes a crease; above 2 there are none. */
  readonly normalThreshold?: number;
  /** The least contrast of an edge in the image, from 0 to 765. */
  readonly lineGradientThreshold?: number;
  /** How far edges are looked for, as a share of the image's shorter side. */
  readonly lineSearchLengthInitRelative?: number;
  readonly lineSearchLengthTrackingRelative?: number;
  /** Millimetres that the camera moves before the model's edges are worked out again. */
  readonly keyFrameDistance?: number;
  readonly minNumOfCorrespondences?: number;
  /** Frames in a row that may be `critical`. */
  readonly maxFramesFeaturePrediction?: number;
  /** Only tests whether the object is at the init pose. */
  readonly disablePoseEstimation?: boolean;
  readonly useColor?: boolean;
  /**
   * Which of the model's colours are those of the real object: none (`shape`), all (`realistic`), or by default its
   * textures and varying vertex colours but not its flat materials (`auto`).
   */
  readonly appearance?: "auto" | "realistic" | "shape";
  /** From 0 to 1: how many edges are taken from the model's texture. 0 takes none; 0.5 by default. */
  readonly textureColorSensitivity?: number;
  /** Draws the tracked edges over the image. */
  readonly showLineModel?: boolean | LineModelParameters;
  /** From 1, debug images are made. */
  readonly debugLevel?: number;
  /** Finds the object without an init pose. */
  readonly autoInit?: boolean | AutoInitParameters;
  /** A `.binz` file from `model-tracker learn` or `writeInitData`. */
  readonly initDataURI?: string;
  /** While the object is not seen, the device's pose carries it; without device poses, the surroundings do briefly. */
  readonly extendibleTracking?: boolean;
  /** With `extendibleTracking`: the object never moves, so its pose in the world is steadied. */
  readonly staticScene?: boolean;
  /** Frames in a row that the object may be carried before it is lost. -1 is no limit, the default with device poses. */
  readonly allowedNumberOfFramesSLAMPrediction?: number;
  /** The same, counting only frames in which it should be in view. */
  readonly allowedNumberOfFramesSLAMPredictionObjectVisible?: number;
  /** Makes the object a poster: the picture that is printed on it. */
  readonly imageURI?: string;
  /** The print's width, in the unit of `metric`. */
  readonly realWidth?: number;
  /** The poster's place in the model. Three numbers in `r` are a rotation vector, in radians. */
  readonly transform?: { readonly t?: Vector3; readonly r?: Vector3 | Quaternion; readonly q?: Quaternion };
  /** With `false`, a poster is not followed but found afresh in every frame. */
  readonly featurePrediction?: boolean;
  /** Records the frames from the first on. Like the other `record…` keys, it counts for a tracker, not for an anchor. */
  readonly recordOnStartup?: boolean;
  /** Each take gets a folder of its own, unless this is `false`. */
  readonly recordToNewDir?: boolean;
  /** The start of the images' URIs. */
  readonly recordURIPrefix?: string;
  /** `png` by default. `jpg` is smaller, and replays to slightly other poses. */
  readonly recordImageType?: "png" | "jpg";
}

/** Of these anchors at most one is tracked: the one that the image supports best. Meanwhile the others rest. */
export interface Recognition {
  /** Their names; every anchor by default. */
  readonly anchors?: readonly string[];
  /** Unless this is false, all are looked for again once the recognised one is lost or only carried. */
  readonly resumeOnLoss?: boolean;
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
  /** `k1` to `k5` are OpenCV's k1, k2, p1, p2 and k3. They apply only with `undistort`. */
  readonly k1?: number;
  readonly k2?: number;
  readonly k3?: number;
  readonly k4?: number;
  readonly k5?: number;
  /** With either of these, `k3` is OpenCV's k3, and `k4` and `k5` are left out. */
  readonly p1?: number;
  readonly p2?: number;
}

/** What all sources have. `toFrameOptions` turns it into the engine's terms. */
export interface SourceSettings {
  /** Given inline, by `calibrationURI`, or found by `deviceID`. */
  readonly calibration?: Calibration;
  /** Removes the distortion that `calibration` describes before tracking. */
  readonly undistort?: boolean;
  /** Pixels along the tracking image's longer side, at most; 640 unless set. */
  readonly trackingImageSize?: number;
  /** The tracking image is at most this share of the frame's size. */
  readonly scale?: number;
}

/** The camera is chosen by `deviceID`, else by `position`, else by `unit`, else it is the first. */
export interface CameraSource extends SourceSettings {
  readonly type: "camera";
  readonly deviceID?: string;
  readonly position?: "front" | "back";
  /** An index into the list of cameras. */
  readonly unit?: number;
  /** The size to ask for, in landscape; absent for `default` and `auto`. */
  readonly resolution?: { readonly width: number; readonly height: number };
  readonly frameRate?: number;
}

interface VideoSource extends SourceSettings {
  readonly type: "video";
  /** Absolute. */
  readonly uri: string;
}

interface ImageSequenceSource extends SourceSettings {
  readonly type: "imageSequence";
  /** Absolute: a pattern, a folder, a list file or the first image. */
  readonly uri: string;
  /** The images' absolute URLs, in playing order; never empty. */
  readonly frames: readonly string[];
}

/** The app supplies the frames. */
interface InjectSource extends SourceSettings {
  readonly type: "inject";
}

export type ImageSource = CameraSource | VideoSource | ImageSequenceSource | InjectSource;

/** Red, green, blue and alpha, each from 0 to 255. */
type LineColor = readonly [number, number, number, number];

/** How the line model is drawn in one tracking state. */
export interface LineStyle {
  readonly enabled: boolean;
  /** In pixels. */
  readonly lineWidth: number;
  readonly color: LineColor;
}

export type LineModelStyle = Readonly<Record<"tracked" | "critical" | "lost", LineStyle>>;

type PerState<Value> = Value | { readonly tracked: Value; readonly critical: Value; readonly lost: Value };

/** The long form of `showLineModel`. A colour is 3 or 4 numbers from 0 to 255. */
interface LineModelParameters {
  readonly enabled?: PerState<boolean>;
  readonly lineWidth?: PerState<number>;
  readonly color?: PerState<readonly number[]> | "perCorrespondency";
}
