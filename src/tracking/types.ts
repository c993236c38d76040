import type { Box } from "../geometry/box.js";
import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import type { Vector3 } from "../geometry/vector.js";
import type { EdgeThresholds } from "./autoinit/init-view.js";

/** An image as tightly packed RGBA bytes, top row first. Alpha is ignored. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

/** How a frame becomes the tracking image, and what else is known of it. */
export interface FrameOptions {
  /** Pixels along the longer side; a larger frame is shrunk to it. 640 unless set. */
  readonly maxSize?: number;
  /** OpenCV's lens coefficients, whose effect is then removed. */
  readonly distortion?: readonly [k1: number, k2: number, p1: number, p2: number, k3: number];
  readonly grey?: boolean;
  /** Its pixels have blue first and red third. */
  readonly isBgr?: boolean;
  /** The camera's focal length is a guess, to be corrected while tracking. */
  readonly refineFocalLength?: boolean;
  /** The next frame will not wait for this one, so it is searched on another thread if there is one. */
  readonly isLive?: boolean;
  /** Against gravity, in camera axes. It and `turn` are hints: either may be wrong. */
  readonly up?: Vector3;
  /** From the last frame's camera axes to this one's. */
  readonly turn?: Quaternion;
}

/** One piece of a rigid model, already placed in the model's frame, in metres. */
export interface ModelPart {
  /** A part keeps its prepared form for as long as this is the same object. It may have no triangles. */
  readonly mesh: TriangleMesh;
  /** Hides other parts and is not tracked itself. */
  readonly occluder: boolean;
  /** Edges to track in place of those found in the mesh, as x, y, z of both ends of each. May be empty. */
  readonly lines?: Float32Array;
}

export type TrackingState = "tracked" | "critical" | "lost";

/** Whether the real object has a part. `unknown` while it is hidden, too small, or not yet settled. */
export type Presence = "present" | "absent" | "unknown";

export interface PartResult {
  readonly presence: Presence;
  /** Like the whole model's, from this part's edges. 0 for an occluder, and for a part that does not show. */
  readonly quality: number;
  /** Pixels of its edges that were matched in the tracking image. */
  readonly correspondences: number;
  /** Around its visible edges, in shares of the image. */
  readonly box?: Box;
}

export interface TrackingResult {
  readonly state: TrackingState;
  /** From 0 to 1: how well the model's edges agree with the image. */
  readonly quality: number;
  /** In metres; absent when lost. */
  readonly modelToCamera?: Pose;
  /** In the order of `setModel`; absent when lost. */
  readonly parts?: readonly PartResult[];
  /** In the frame in which the object is found: the log of the odds that it is right. Models can be compared. */
  readonly evidence?: number;
  /** The pose is followed, but a search might find a better one. */
  readonly isDoubted?: boolean;
  /** The object has long been tracked by its shape, and the model's colours are not its own. */
  readonly coloursDisagree?: boolean;
  /** While lost, with `followSurroundings`: where the image's motion puts the object, as long as it can be followed. */
  readonly carriedPose?: Pose;
}

/** Which of a model's colours are those of the real object: none, all, or textures and varying vertex colours. */
export type AppearanceMode = "shape" | "realistic" | "auto";

/** What is left out is chosen from the model and the image. Pixels are those of the tracking image. */
export interface TrackerSettings extends EdgeThresholds {
  /** "auto" unless set. */
  readonly appearance?: AppearanceMode;
  /** From 0 to 1: how faint an edge in the model's colours may be and still be tracked. 0 tracks none. */
  readonly textureSensitivity?: number;
  /** Quality needed to start tracking. */
  readonly minInitQuality?: number;
  /** Quality needed to stay `tracked`. */
  readonly minTrackingQuality?: number;
  /** Pixels of edge that must be matched to start or to stay `tracked`. */
  readonly minCorrespondences?: number;
  /** Frames in a row that may be `critical`. */
  readonly maxCriticalFrames?: number;
  /** For a poster: false finds it afresh in every frame. */
  readonly followsFeatures?: boolean;
  /** Grey levels across an edge from which it starts to count. It has most of its weight at four times that. */
  readonly minContrast?: number;
  /** How far from the init pose, and from the expected pose, the object is looked for. */
  readonly initSearch?: SearchLength;
  readonly trackingSearch?: SearchLength;
  /** Metres that the camera moves before the model's edges are worked out again; at most about 7 degrees. */
  readonly viewDistance?: number;
  /** Steadies the reported pose. Off unless set. */
  readonly usePoseFiltering?: boolean;
  /** Pixels of change below which the filter holds the pose; it lags by about as much. 0.4 unless set. */
  readonly filterPixels?: number;
  /** The object stands still, so the rest of the image says how the camera moves. */
  readonly followSurroundings?: boolean;
  /** Only tests whether the object is at the init pose. */
  readonly fixedPose?: boolean;
  /** Pixels: the longest image side that AutoInit works on. */
  readonly maxImageSize?: number;
  /** Each search learns only some of a large model's details, so that whole views are looked for meanwhile. */
  readonly learnsGradually?: boolean;
  /** AutoInit's search, and in live frames every search, runs on another thread, which answers through `suggest`. */
  readonly detectElsewhere?: boolean;
}

/** In pixels, or as a share of the image's shorter side. */
export type SearchLength = { readonly pixels: number } | { readonly share: number };
