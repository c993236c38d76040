import type { ImageSource } from "../config/types.js";
import type { FileAccess } from "../files/file-access.js";
import type { Issue } from "../files/issues.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Frame } from "../tracking/types.js";
import type { Command, ConfigurationSource, FrameResult, SessionOptions } from "./types.js";

/** One running configuration, on any platform. Every method rejects with a `CommandError`. */
export declare class TrackingSession {
  static open(source: ConfigurationSource, files: FileAccess, options?: SessionOptions): Promise<TrackingSession>;
  readonly imageSource: ImageSource;
  readonly warnings: readonly Issue[];
  /** Commands and frames run one at a time, in the order of the calls. `getInitPose` gives `{ t, q, r }` or null. */
  command(command: Command): Promise<unknown>;
  /** The pixels must stay unchanged until the promise settles. `intrinsics` replaces the source's calibration. */
  processFrame(frame: Frame, intrinsics?: Intrinsics): Promise<FrameResult>;
  /** Visible edges as x0, y0, x1, y1 in the last frame's pixels: at its pose, or at the init pose while lost. */
  lineModel(): Float32Array;
  /** What is still queued rejects as cancelled. */
  close(): void;
}
