import type { TrackedObject } from "../anchors/types.js";
import type { Calibration } from "../config/types.js";
import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";

/** What a source knows about an image, and the tracker uses. */
export interface FrameFacts {
  /** Wins over any other. */
  readonly calibration?: Calibration;
  /** That calibration's focal length is only a start, and is refined while tracking. */
  readonly refinesFocalLength?: boolean;
  /** Camera to world, in metres, when the image was taken. */
  readonly devicePose?: Pose;
  /** The camera's rotation then, from motion sensors, in a world whose y is up. */
  readonly attitude?: Quaternion;
  /** What a recorded image says of itself. */
  readonly note?: string;
  /** Frames keep coming, so a search of this one need not be over before it is shown. */
  readonly isLive?: boolean;
}

export interface SourceFrame extends FrameFacts {
  /** Whoever takes the frame closes it. */
  readonly image: ImageBitmap | VideoFrame;
  /** When the image was taken, on the clock of `performance.now()`. */
  readonly captureTime?: number;
  /** Whoever waits for this very frame. A frame that is refused is then their failure, not the tracker's. */
  readonly sender?: { resolve(objects: readonly TrackedObject[]): void; reject(error: unknown): void };
}

/** Where a page's frames come from. Failures are `CommandError`s. */
export interface FrameSource {
  /** Its frames go stale: one that cannot be tracked at once is dropped. */
  readonly isLive?: boolean;
  /** It has a frame whenever it is asked, so its reader sets the pace. */
  readonly isUnpaced?: boolean;
  /** The name of its camera, where it has one. */
  readonly label?: string;
  /** Its camera is on the screen's side. */
  readonly facesUser?: boolean;
  /** The next frame, waiting for one if need be. */
  nextFrame(): Promise<SourceFrame>;
  /** No frame will be asked for in a while. */
  rest?(): void;
  /** Frames are wanted again after a rest. */
  wakeUp?(): void;
  /** Releases what the source opened itself. */
  close(): void;
}
