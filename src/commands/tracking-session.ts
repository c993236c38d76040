import { fitCalibration } from "../config/calibration.js";
import { loadConfiguration } from "../config/configuration.js";
import type { ConfigurationSource, ImageSource } from "../config/types.js";
import { toCommandError } from "../files/command-error.js";
import type { FileAccess } from "../files/file-access.js";
import { NO_STORE, withStore } from "../files/file-store.js";
import { type Issue, warning } from "../files/issues.js";
import { type Intrinsics, resizeIntrinsics } from "../geometry/intrinsics.js";
import { Engine } from "../tracking/engine.js";
import type { Frame } from "../tracking/types.js";
import { Anchor } from "./anchor.js";
import { checkFrame } from "./check-frame.js";
import { type CommandContext, Later } from "./command-context.js";
import { nameOf, runCommand } from "./handlers.js";
import { addInitDataFile } from "./init-data-commands.js";
import { loadParts } from "./model-parts.js";
import type { SessionPlatform } from "./platform.js";
import { TaskQueue } from "./task-queue.js";
import type { Command, FrameResult, SessionOptions } from "./types.js";

/** VisionLib's name for the object of a single tracker. */
const OBJECT_NAME = "TrackedObject";

/** A configuration may name a file that its app only writes later, so tracking starts without it. */
async function addInitDataIfUsable(context: CommandContext, url: string): Promise<void> {
  try {
    await addInitDataFile(context, url);
  } catch (error) {
    const { errorCode, info, message } = toCommandError(error, "");
    context.onIssue(warning(errorCode, info, `initDataURI is not used: ${message}`));
  }
}

/** One running configuration, on any platform. Every method rejects with a `CommandError`. */
export class TrackingSession {
  private readonly queue = new TaskQueue();
  private hasFrame = false;

  private constructor(
    readonly imageSource: ImageSource,
    readonly warnings: readonly Issue[],
    private readonly engine: Engine,
    private readonly context: CommandContext,
    /** Otherwise, frames and commands wait for learning, which makes a run repeatable. */
    private readonly learnsInBackground: boolean,
  ) {}

  static async open(
    source: ConfigurationSource,
    platformFiles: FileAccess,
    options: SessionOptions = {},
    platform: SessionPlatform = {},
  ): Promise<TrackingSession> {
    try {
      const { meshes = [] } = options;
      const { store = NO_STORE } = platform;
      const files = withStore(platformFiles, store);
      const hasMeshes = meshes.some(({ occluder }) => !occluder);
      const configuration = await loadConfiguration(source, files, { ...options, hasMeshes });
      const parts = await loadParts(configuration.models, meshes, files);
      const engine = await Engine.create();
      const { imageSource, baseUrl, autoInit } = configuration;
      const warnings = [...configuration.warnings];
      let isOpen = false;
      const onIssue = (issue: Issue): void => void (isOpen ? platform.onIssue?.(issue) : warnings.push(issue));
      const settings = {
        ...configuration,
        autoInit: { ...autoInit, enabled: autoInit.enabled && !options.awaitsWorkSpaces },
      };
      const anchor = new Anchor(OBJECT_NAME, engine.createTracker(), settings, { ...platform, onIssue });
      anchor.setParts(parts);
      anchor.initPose = configuration.initPose;
      const context = { anchor, files, store, baseUrl, onIssue };
      if (autoInit.initDataUrl) await addInitDataIfUsable(context, autoInit.initDataUrl);
      isOpen = true;
      return new TrackingSession(imageSource, warnings, engine, context, platform.learner !== undefined);
    } catch (error) {
      throw toCommandError(error, "createTracker");
    }
  }

  /** Commands and frames run one at a time, in the order of the calls. `getInitPose` gives `{ t, q, r }` or null. */
  async command(command: Command): Promise<unknown> {
    const name = nameOf(command);
    const outcome = await this.queue.run(name, async () => {
      const result = await runCommand(this.context, command);
      if (!(result instanceof Later)) return result;
      if (this.queue.isClosed) this.stopLearning();
      return this.learnsInBackground ? result : result.result;
    });
    if (!(outcome instanceof Later)) return outcome;
    return outcome.result.catch((error: unknown) => Promise.reject(toCommandError(error, name)));
  }

  /** Does the learning that the next frame would start, so that it does not count towards that frame's time. */
  prepare(): Promise<void> {
    return this.queue.run("prepare", () => this.learnWhatIsDue());
  }

  /** The pixels must stay unchanged until the promise settles. `camera` replaces the source's calibration. */
  processFrame(frame: Frame, camera?: Intrinsics): Promise<FrameResult> {
    return this.queue.run("processFrame", async () => {
      const { width, height } = frame;
      const intrinsics = camera
        ? resizeIntrinsics(camera, width, height)
        : fitCalibration(this.imageSource.calibration, width, height);
      checkFrame(frame, intrinsics);
      await this.learnWhatIsDue();
      this.engine.setFrame(frame, intrinsics);
      this.hasFrame = true;
      return { intrinsics, objects: [this.context.anchor.track(frame, intrinsics)] };
    });
  }

  /** Visible edges as x0, y0, x1, y1 in the last frame's pixels: at its pose, or at the init pose while lost. */
  lineModel(): Float32Array {
    return this.hasFrame && !this.queue.isClosed ? this.context.anchor.lineModel() : new Float32Array();
  }

  /** What is still queued rejects as cancelled. */
  close(): void {
    if (this.queue.isClosed) return;
    void this.queue.close().then(() => this.context.anchor.dispose());
    this.stopLearning();
  }

  /** Cancels learning at once, where the `cancelLearning` command would have to wait for its turn. */
  stopLearning(): void {
    this.context.anchor.initData.cancel("the tracker is closed");
  }

  private async learnWhatIsDue(): Promise<void> {
    const { initData } = this.context.anchor;
    initData.learnDefaultIfDue();
    if (!this.learnsInBackground) await initData.whenIdle();
  }
}
