// What a session loads only for a configuration that needs it: posters, camera calibration and recording.

import type { PosterAddOn } from "../anchors/open-anchor.js";
import type { LineDrawing } from "../anchors/types.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Quaternion } from "../geometry/quaternion.js";
import type { Frame, FrameOptions } from "../tracking/types.js";
import type { Handler, SessionContext } from "./command-context.js";

/** All that a frame's poses depend on, besides its pixels. A recording keeps it. */
export interface FrameSetting extends Pick<FrameOptions, "distortion" | "refineFocalLength"> {
  /** Before any correction of its focal length. */
  readonly camera: Intrinsics;
  readonly cameraToWorld?: Pose;
  readonly attitude?: Quaternion;
}

/** Works on whole frames, and has commands of its own. */
export interface FrameTool {
  readonly commands: Readonly<Record<string, Handler>>;
  /** The pixels are valid until the result has settled. Gives what to draw over the frame. */
  see(frame: Frame, setting: FrameSetting, options: FrameOptions): Promise<LineDrawing | undefined>;
}

export interface AddOns {
  poster: PosterAddOn;
  calibrator: { open(deviceID: string | undefined): FrameTool };
  recorder: {
    /** @param isAlone Whether recording is all that the session does. */
    open(context: SessionContext, isAlone: boolean): FrameTool;
    /** Checks what a recorded image says of itself. */
    readNote(note: string): FrameSetting;
  };
}

export type LoadAddOn = <Name extends keyof AddOns>(name: Name) => Promise<AddOns[Name]>;

/** These bring the recorder into a session that tracks. */
export const RECORDER_COMMANDS: readonly string[] = ["start", "stop", "reset", "export", "discard"];
