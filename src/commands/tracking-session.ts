import { fitCalibration } from "../config/calibration.js";
import { loadConfiguration } from "../config/configuration.js";
import { ConfigurationDocument } from "../config/configuration-document.js";
import { blankModel } from "../config/model-definitions.js";
import { toFrameOptions } from "../config/tracker-settings.js";
import type { ConfigurationSource, ImageSource } from "../config/types.js";
import { toCommandError } from "../files/command-error.js";
import type { FileAccess } from "../files/file-access.js";
import { NO_STORE, withStore } from "../files/file-store.js";
import { type Issue, warning } from "../files/issues.js";
import { type Intrinsics, resizeIntrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { Engine } from "../tracking/engine.js";
import type { LineModel } from "../tracking/line-model.js";
import type { Frame, FrameOptions } from "../tracking/types.js";
import { Anchor } from "./anchor.js";
import { checkFrame } from "./check-frame.js";
import { type CommandContext, Later } from "./command-context.js";
import { drawMatches } from "./debug-image.js";
import { nameOf, runCommand } from "./handlers.js";
import { addInitDataFile } from "./init-data-commands.js";
import { drawLineModel } from "./line-drawing.js";
import { loadParts } from "./model-parts.js";
import { withMeshes } from "./part-commands.js";
import type { SessionPlatform } from "./platform.js";
import { TaskQueue } from "./task-queue.js";
import type { Command, FrameResult, SessionOptions, TrackedObject } from "./types.js";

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

  private constructor(
    readonly imageSource: ImageSource,
    readonly warnings: readonly Issue[],
    private readonly engine: Engine,
    private readonly context: CommandContext,
    /** Otherwise, frames and commands wait for learning, which makes a run repeatable. */
    private readonly learnsInBackground: boolean,
    private readonly needsLineModel?: boolean,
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
      const { baseUrl, schemes, autoInit, lineModelUrl: url } = configuration;
      const { calibration = configuration.imageSource.calibration } = options;
      const imageSource = { ...configuration.imageSource, calibration };
      const { all } = withMeshes(
        configuration.models,
        { models: meshes },
        new ConfigurationDocument("meshes", baseUrl),
      );
      const parts = await loadParts(all, files);
      const [lineModelPart] = await loadParts(
        url ? [{ ...blankModel("lineModelURI"), url, useLines: true }] : [],
        files,
      );
      const engine = await Engine.create();
      const warnings = [...configuration.warnings];
      let isOpen = false;
      const onIssue = (issue: Issue): void => void (isOpen ? platform.onIssue?.(issue) : warnings.push(issue));
      const settings = {
        ...configuration,
        lineModelPart,
        autoInit: { ...autoInit, enabled: autoInit.enabled && !options.awaitsWorkSpaces },
      };
      const anchor = new Anchor(OBJECT_NAME, engine.createTracker(), settings, { ...platform, onIssue });
      anchor.setParts(parts);
      anchor.initPose = configuration.initPose;
      const context = { anchor, files, store, baseUrl, schemes, onIssue };
      if (autoInit.initDataUrl) await addInitDataIfUsable(context, autoInit.initDataUrl);
      isOpen = true;
      return new TrackingSession(
        imageSource,
        warnings,
        engine,
        context,
        platform.learner !== undefined,
        options.needsLineModel,
      );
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

  /**
   * The pixels must stay unchanged until the promise settles. `camera` replaces the source's calibration.
   * With neither, the focal length is guessed and then refined.
   * @param cameraToWorld The device's pose when the frame was taken, in metres. The camera has x right, y down and
   * z forward; the world is any right-handed frame that stands still.
   */
  processFrame(frame: Frame, camera?: Intrinsics, _cameraToWorld?: Pose): Promise<FrameResult> {
    return this.queue.run("processFrame", async () => {
      const { width, height } = frame;
      const given = camera
        ? resizeIntrinsics(camera, width, height)
        : fitCalibration(this.imageSource.calibration, width, height);
      checkFrame(frame, given);
      await this.learnWhatIsDue();
      const { anchor } = this.context;
      const options = toFrameOptions(this.imageSource, anchor.parameters, frame, camera !== undefined);
      const intrinsics = this.engine.setFrame(frame, given, options);
      const object = anchor.track(frame, intrinsics, options);
      return { intrinsics, objects: [object], ...this.picturesOf(object, frame, options) };
    });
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

  /** Only those that were asked for. */
  private picturesOf({ state }: TrackedObject, frame: Frame, { distortion }: FrameOptions): Partial<FrameResult> {
    const { anchor } = this.context;
    let traced: LineModel | undefined;
    const trace = (): LineModel => (traced ??= anchor.lineModel());
    const drawing = drawLineModel(anchor.parameters, state, trace, this.needsLineModel);
    return {
      lineModels: drawing && [drawing],
      debugImage: anchor.parameters.debugLevel ? drawMatches(this.engine.trackingImage(), frame, trace()) : undefined,
      undistortedImage: distortion && this.engine.trackingImage(),
    };
  }

  private async learnWhatIsDue(): Promise<void> {
    const { initData } = this.context.anchor;
    initData.learnDefaultIfDue();
    if (!this.learnsInBackground) await initData.whenIdle();
  }
}
