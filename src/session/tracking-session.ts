import { Anchor, type AnchorSettings } from "../anchors/anchor.js";
import { AnchorSet } from "../anchors/anchor-set.js";
import { openAnchor } from "../anchors/open-anchor.js";
import type { LineDrawing, TrackedObject } from "../anchors/types.js";
import { Later, type SessionContext } from "../commands/command-context.js";
import type { Command } from "../commands/command-types.js";
import { nameOf, runCommand } from "../commands/handlers.js";
import { type Additions, loadConfiguration } from "../config/configuration.js";
import { toFrameOptions } from "../config/tracker-settings.js";
import type { ConfigurationSource, ImageSource } from "../config/types.js";
import { refusal, toCommandError } from "../errors/command-error.js";
import { aboutAnchor, type Issue, IssueCode } from "../errors/issues.js";
import { NO_STORE, withStore } from "../files/file-store.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { IDENTITY, type Pose } from "../geometry/pose.js";
import type { ModelFiles } from "../models/decoders.js";
import { Engine } from "../tracking/engine.js";
import { RemoteSearch } from "../tracking/finding/remote-search.js";
import type { LineModel } from "../tracking/model/line-model.js";
import type { ModelShape } from "../tracking/model/model-shape.js";
import type { Frame, FrameOptions } from "../tracking/types.js";
import { Attitude } from "./attitude.js";
import { drawMatches } from "./debug-image.js";
import { settingOf } from "./frame-setting.js";
import { drawLineModel } from "./line-drawing.js";
import { openTool } from "./open-tool.js";
import type { SessionPlatform } from "./platform.js";
import { TaskQueue } from "./task-queue.js";
import type { FrameHints, FrameResult, SessionOptions } from "./types.js";

async function refuseAddOn(name: string): Promise<never> {
  throw refusal(name, `This platform has no ${name} add-on`, IssueCode.featureUnsupported);
}

/** One running configuration, on any platform. Every method rejects with a `CommandError`. */
export class TrackingSession {
  private readonly queue = new TaskQueue();
  private readonly attitude = new Attitude();

  private constructor(
    readonly imageSource: ImageSource,
    readonly warnings: readonly Issue[],
    private readonly engine: Engine,
    private readonly context: SessionContext,
    /** Otherwise, frames and commands wait for learning, which makes a run repeatable. */
    private readonly learnsInBackground: boolean,
    private readonly search: RemoteSearch | undefined,
    private readonly needsLineModel?: boolean,
  ) {}

  static async open(
    source: ConfigurationSource,
    platformFiles: ModelFiles,
    options: SessionOptions & Pick<Additions, "ignoresInput"> = {},
    platform: SessionPlatform = {},
  ): Promise<TrackingSession> {
    try {
      const { meshes = [] } = options;
      const { store = NO_STORE, loadAddOn = refuseAddOn } = platform;
      const files = withStore(platformFiles, store);
      const hasMeshes = meshes.some(({ occluder }) => !occluder);
      const configuration = await loadConfiguration(source, files, { ...options, hasMeshes });
      const { document, imageSource, trackerType } = configuration;
      const engine = await Engine.create();
      const { baseUrl, schemes, warnings } = document;
      let isOpen = false;
      const onIssue = (issue: Issue): void => void (isOpen ? platform.onIssue?.(issue) : warnings.push(issue));
      const isMulti = trackerType === "multiModelTracker";
      const search = platform.createDetector && new RemoteSearch(platform.createDetector);
      const createAnchor = (name: string, settings: AnchorSettings): Anchor => {
        const autoInit = { ...settings.autoInit, enabled: settings.autoInit.enabled && !options.awaitsWorkSpaces };
        const report = (issue: Issue): void => onIssue(isMulti ? aboutAnchor(name, issue) : issue);
        const own = { ...platform, onIssue: report };
        return new Anchor(name, engine, { ...settings, autoInit }, own, settings.poster ? undefined : search);
      };
      const services = { files, store, baseUrl, schemes, onIssue, createAnchor, loadAddOn, trackerType };
      const all: Anchor[] = [];
      for (const entry of configuration.anchors) {
        const own = options.anchors?.find(({ name }) => name === entry.name)?.meshes;
        all.push(await openAnchor(services, document, entry, own ?? (isMulti && entry.models.length ? [] : meshes)));
      }
      const anchors = new AnchorSet((!isMulti && all[0]) || createAnchor("", configuration));
      anchors.root.initPose = configuration.initPose;
      anchors.all = all;
      anchors.recognition = configuration.recognition;
      const context: SessionContext = { ...services, anchors };
      await openTool(context, configuration, !options.ignoresInput);
      isOpen = true;
      return new TrackingSession(
        imageSource,
        warnings,
        engine,
        context,
        platform.learner !== undefined,
        search,
        options.needsLineModel,
      );
    } catch (error) {
      throw toCommandError(error, "createTracker");
    }
  }

  get trackerType(): string {
    return this.context.trackerType;
  }

  get hasTool(): boolean {
    return this.context.tool !== undefined;
  }

  /** By anchor name: a number that changes whenever its model does. */
  get modelVersions(): Map<string, number> {
    return new Map(this.context.anchors.all.map(({ name, modelVersion }) => [name, modelVersion]));
  }

  /** Of the enabled anchors, by name. */
  get initPoses(): ReadonlyMap<string, Pose | undefined> {
    return new Map(this.context.anchors.enabled.map(({ name, initPose }) => [name, initPose]));
  }

  /** Nothing for an anchor that is gone. */
  shapeOf(anchorName: string): ModelShape | undefined {
    return this.context.anchors.find(anchorName)?.shape();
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
  processFrame(frame: Frame, camera?: Intrinsics, cameraToWorld?: Pose, hints: FrameHints = {}): Promise<FrameResult> {
    return this.queue.run("processFrame", async () => {
      const { anchors, tool, loadAddOn } = this.context;
      const recorded = hints.note === undefined ? undefined : (await loadAddOn("recorder")).readNote(hints.note);
      const setting = settingOf(frame, this.imageSource, { ...hints, camera, cameraToWorld }, recorded);
      const { camera: given, cameraToWorld: devicePose, attitude, distortion, refineFocalLength } = setting;
      await this.learnWhatIsDue();
      // The anchors share one image.
      const useColor = anchors.enabled.some(({ parameters }) => parameters.useColor !== false);
      const placed = devicePose ?? (attitude && { ...IDENTITY, q: attitude });
      const options = {
        ...toFrameOptions(this.imageSource, { useColor }, frame),
        distortion,
        refineFocalLength,
        ...(hints.isLive && { isLive: true }),
        ...(hints.isBgr && { isBgr: true }),
        ...this.attitude.advance(placed?.q),
      };
      const drawing = await tool?.see(frame, setting, options);
      const intrinsics = this.engine.setFrame(frame, given, options);
      this.search?.deliver(placed);
      const objects = anchors.track((anchor, hasTurn) => anchor.track(intrinsics, devicePose, hasTurn));
      this.search?.offer(
        { frame, camera: intrinsics, options, cameraToWorld: placed },
        anchors.enabled,
        anchors.members,
      );
      return {
        intrinsics,
        devicePose,
        objects,
        ...this.picturesOf(objects, frame, options),
        ...(drawing && { lineModels: [drawing] }),
      };
    });
  }

  /** What is still queued rejects as cancelled. */
  close(): void {
    if (this.queue.isClosed) return;
    void this.queue.close().then(() => {
      for (const anchor of this.context.anchors.withRoot) anchor.dispose();
    });
    this.stopLearning();
  }

  /** The first step of closing. It acts at once, where the `cancelLearning` command would wait for its turn. */
  stopLearning(): void {
    for (const { initData } of this.context.anchors.all) initData.cancel("the tracker is closed");
  }

  /** Only those that were asked for. */
  private picturesOf(
    objects: readonly TrackedObject[],
    frame: Frame,
    { distortion }: FrameOptions,
  ): Partial<FrameResult> {
    const { anchors } = this.context;
    const drawings: LineDrawing[] = [];
    let debugImage: Frame | undefined;
    for (const [i, anchor] of anchors.enabled.entries()) {
      if (anchors.isOutvoted(anchor)) continue;
      let traced: LineModel | undefined;
      const trace = (): LineModel => (traced ??= anchor.lineModel());
      const drawing = drawLineModel(anchor, objects[i].state, trace, this.needsLineModel);
      if (drawing) drawings.push(drawing);
      if (anchor.parameters.debugLevel)
        debugImage = drawMatches(debugImage ?? this.engine.trackingImage(), frame, trace());
    }
    return {
      lineModels: drawings.length ? drawings : undefined,
      debugImage,
      undistortedImage: distortion && this.engine.trackingImage(),
    };
  }

  private async learnWhatIsDue(): Promise<void> {
    for (const { initData } of this.context.anchors.enabled) {
      initData.learnDefaultIfDue();
      if (!this.learnsInBackground) await initData.whenIdle();
    }
  }
}
