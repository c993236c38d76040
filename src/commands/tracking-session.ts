import { fitCalibration } from "../config/calibration.js";
import { loadConfiguration } from "../config/configuration.js";
import type { ConfigurationSource, ImageSource } from "../config/types.js";
import { toCommandError } from "../files/command-error.js";
import type { FileAccess } from "../files/file-access.js";
import type { Issue } from "../files/issues.js";
import { type Intrinsics, resizeIntrinsics } from "../geometry/intrinsics.js";
import { Engine } from "../tracking/engine.js";
import type { Frame } from "../tracking/types.js";
import { Anchor } from "./anchor.js";
import { checkFrame } from "./check-frame.js";
import { nameOf, runCommand } from "./handlers.js";
import { loadParts } from "./model-parts.js";
import type { SessionPlatform } from "./platform.js";
import { TaskQueue } from "./task-queue.js";
import type { Command, FrameResult, SessionOptions } from "./types.js";

/** VisionLib's name for the object of a single tracker. */
const OBJECT_NAME = "TrackedObject";

/** One running configuration, on any platform. Every method rejects with a `CommandError`. */
export class TrackingSession {
  private readonly queue = new TaskQueue();
  private hasFrame = false;

  private constructor(
    readonly imageSource: ImageSource,
    readonly warnings: readonly Issue[],
    private readonly engine: Engine,
    private readonly anchor: Anchor,
  ) {}

  static async open(
    source: ConfigurationSource,
    files: FileAccess,
    options: SessionOptions = {},
    _platform: SessionPlatform = {},
  ): Promise<TrackingSession> {
    try {
      const { meshes = [] } = options;
      const hasMeshes = meshes.some(({ occluder }) => !occluder);
      const configuration = await loadConfiguration(source, files, { ...options, hasMeshes });
      const parts = await loadParts(configuration.models, meshes, files);
      const engine = await Engine.create();
      const tracker = engine.createTracker();
      tracker.settings = configuration.settings;
      const anchor = new Anchor(OBJECT_NAME, tracker, configuration.metresPerUnit);
      anchor.setParts(parts);
      anchor.initPose = configuration.initPose;
      return new TrackingSession(configuration.imageSource, configuration.warnings, engine, anchor);
    } catch (error) {
      throw toCommandError(error, "createTracker");
    }
  }

  /** Commands and frames run one at a time, in the order of the calls. `getInitPose` gives `{ t, q, r }` or null. */
  command(command: Command): Promise<unknown> {
    return this.queue.run(nameOf(command), () => runCommand(this.anchor, command));
  }

  /** The pixels must stay unchanged until the promise settles. `camera` replaces the source's calibration. */
  processFrame(frame: Frame, camera?: Intrinsics): Promise<FrameResult> {
    return this.queue.run("processFrame", () => {
      const { width, height } = frame;
      const intrinsics = camera
        ? resizeIntrinsics(camera, width, height)
        : fitCalibration(this.imageSource.calibration, width, height);
      checkFrame(frame, intrinsics);
      this.engine.setFrame(frame, intrinsics);
      this.hasFrame = true;
      return { intrinsics, objects: [this.anchor.track()] };
    });
  }

  /** Visible edges as x0, y0, x1, y1 in the last frame's pixels: at its pose, or at the init pose while lost. */
  lineModel(): Float32Array {
    return this.hasFrame && !this.queue.isClosed ? this.anchor.lineModel() : new Float32Array();
  }

  /** What is still queued rejects as cancelled. */
  close(): void {
    if (!this.queue.isClosed) void this.queue.close().then(() => this.anchor.dispose());
  }
}
