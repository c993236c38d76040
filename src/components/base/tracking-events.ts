import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { TrackedObject } from "../../anchors/types.js";
import type { CommandError } from "../../errors/command-error.js";
import type { Issue } from "../../errors/issues.js";
import type { Intrinsics } from "../../geometry/intrinsics.js";
import type { Pose } from "../../geometry/pose.js";

/** What a `TrackingManager` tells. */
export abstract class TrackingEvents {
  /** A start has made its worker. */
  readonly onWorkerCreatedObservable = new Observable<void>();
  /** A start has begun. */
  readonly onTrackerInitializingObservable = new Observable<void>();
  /** The configuration and the model are loaded. The camera is opened next. */
  readonly onTrackerInitializedObservable = new Observable<void>();
  /** The first frame has been processed, or a pause has ended. */
  readonly onTrackerRunningObservable = new Observable<void>();
  /** No more frames are tracked until tracking is resumed. */
  readonly onTrackerPausedObservable = new Observable<void>();
  /** Tracking has ended: by a stop, a failed start or a fault. */
  readonly onTrackerStoppedObservable = new Observable<void>();
  /** Warnings, and errors that end a running tracker. With no observer, they go to the console. */
  readonly onIssueObservable = new Observable<Issue>();
  /** The state, quality and pose of every object, for each frame. */
  readonly onTrackingStatesObservable = new Observable<readonly TrackedObject[]>();
  /** The milliseconds that the worker spent on a frame. */
  readonly onPerformanceInfoObservable = new Observable<{ readonly processingTime: number }>();

  /** Each frame as it came, at full size. It is closed when the next one is shown. */
  readonly onImageObservable = new Observable<ImageBitmap>();
  /** With `debugLevel` 1 or more: each tracking image, with the model's edges drawn on it. */
  readonly onDebugImageObservable = new Observable<ImageData>();
  /** Model to camera, for each frame that has a pose. Of several objects, the first that has one. */
  readonly onExtrinsicDataObservable = new Observable<Pose>();
  /** The camera of each frame, in its pixels. With no calibration, its focal length changes as it is refined. */
  readonly onIntrinsicDataObservable = new Observable<Intrinsics>();
  /** Camera to world, in metres, for each frame that came with the device's pose. */
  readonly onCameraTransformObservable = new Observable<Pose>();
  /** A failure that `catchCommandErrors` has caught. */
  readonly onCommandErrorObservable = new Observable<CommandError>();
}
