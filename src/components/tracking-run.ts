import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AutoInitStatus } from "../autoinit/types.js";
import type { Command, TrackedObject } from "../commands/types.js";
import type { Calibration, ImageSource, TrackerParameters } from "../config/types.js";
import { CommandError } from "../files/command-error.js";
import { type Issue, IssueCode, warning } from "../files/issues.js";
import type { Pose } from "../geometry/pose.js";
import type { ModelImporter } from "../importers/model-importer.js";
import { openConfiguredSource } from "../input/configured-source.js";
import { FrameLoop } from "../input/frame-loop.js";
import type { FrameSource, SourceFrame, SuppliedImages } from "../input/frame-source.js";
import { type InjectedImage, InjectedSource } from "../input/injected-source.js";
import { openSuppliedImages } from "../input/supplied-images.js";
import { TrackingClient } from "../workers/tracking-client.js";
import type { OpenedSession, TrackedFrame } from "../workers/tracking-host.js";
import { CameraView } from "./camera-view.js";
import { uprightWorkSpaces, warnOfFailedLearning } from "./default-learning.js";
import type { Project } from "./start-options.js";
import type { TargetNode } from "./target-node.js";

export interface RunSetup {
  readonly scene: Scene;
  readonly importers: readonly ModelImporter[];
  readonly camera: Camera;
  readonly project: Promise<Project>;
  readonly images: SuppliedImages | undefined;
  readonly calibration: Calibration | undefined;
  readonly calibrationDatabases: readonly string[];
  readonly target: TargetNode | undefined;
  readonly parameters: TrackerParameters;
  /** Then AutoInit is on, and nothing is learned unasked. */
  readonly hasWorkSpaceManager: boolean;
  onAutoInitStatus(status: AutoInitStatus): void;
  onIssue(issue: Issue): void;
  onFrame(frame: TrackedFrame): void;
  /** The worker or the image source has failed. The run must be ended. */
  onFailure(error: unknown): void;
}

/** Everything that lives from one start to the next stop: the worker, the image source and the view. */
export class TrackingRun {
  /** Settles when the configuration and the model are loaded, or the run has ended. */
  readonly initialized: Promise<OpenedSession>;
  private readonly client: TrackingClient;
  private readonly view: CameraView;
  private readonly ending = new AbortController();
  readonly loop = new FrameLoop(this.ending.signal);
  /** As last commanded. The loop follows when that command's turn comes. */
  isSourceEnabled = true;
  private opening: Promise<FrameSource> | undefined;
  private source: FrameSource | undefined;
  private shown: (TrackedFrame & SourceFrame) | undefined;
  /** Resolves when the next command may begin. */
  private turn: Promise<unknown>;

  constructor(private readonly setup: RunSetup) {
    this.client = new TrackingClient(setup.onFailure, ({ issue, autoInit }) => {
      if (issue) setup.onIssue(issue);
      if (autoInit) setup.onAutoInitStatus(autoInit.status);
    });
    this.client.offerDecoders(setup.importers);
    this.view = new CameraView(setup.scene, setup.target);
    this.initialized = this.initialize();
    this.turn = this.initialized.catch(() => {});
  }

  /** Opens the image source, once. From then on, `loop` decides when its frames are tracked. */
  open(): Promise<FrameSource> {
    this.opening ??= this.initialized.then(async ({ imageSource }) => {
      this.ending.signal.throwIfAborted();
      const source = await this.untilEnded(this.openSource(imageSource));
      this.loop.run(source, (frame) => this.trackFrame(frame)).catch(this.setup.onFailure);
      return source;
    });
    return this.opening;
  }

  /** Resolves when one more frame is shown. */
  step(): Promise<void> {
    return this.untilEnded(this.loop.step());
  }

  /** Does work of the page's own in the order of the commands. Later ones wait for its end. */
  inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const result = this.turn
      .then(() => this.initialized)
      .then(() => {
        this.ending.signal.throwIfAborted();
        return work();
      });
    this.turn = result.catch(() => {});
    return this.untilEnded(result);
  }

  /** The worker keeps the order from here on, so later commands need not wait for the answer. */
  async command(getCommand: () => Command): Promise<unknown> {
    const { answer } = await this.inTurn(() => ({ answer: this.client.command(getCommand()) }));
    return answer;
  }

  async inject(image: InjectedImage, calibration: Calibration | undefined): Promise<readonly TrackedObject[]> {
    const source = this.source ?? (await this.open());
    if (source instanceof InjectedSource) return this.untilEnded(source.inject(image, calibration));
    const message = 'Frames can be injected only after a start with source "inject", or an image source of that type.';
    throw new CommandError({ errorCode: IssueCode.commandNotPossibleNow, info: "", message });
  }

  /** Whatever is still pending rejects with `reason`. */
  end(reason: CommandError): void {
    this.ending.abort(reason);
    this.client.terminate(reason);
    this.source?.close();
    this.view.dispose();
    this.keep(undefined);
    this.setup.target?.release();
  }

  private async initialize(): Promise<OpenedSession> {
    const { project, parameters, calibration, calibrationDatabases, target, hasWorkSpaceManager } = this.setup;
    const { configuration, files } = await project;
    if (files) await this.client.supplyFiles(files);
    const { hasModel, hasInitPose, usesAutoInit, hasInitData } = await this.client.preview(configuration, parameters);
    if (hasModel) target?.useFileUnits();
    const meshes = target?.readMeshes();
    const needsInitPose = !(usesAutoInit || hasInitData || hasWorkSpaceManager);
    const initPose = target && !hasInitPose ? this.initPoseFromScene(target, needsInitPose) : undefined;
    const learnsByDefault = usesAutoInit && !hasInitData && !hasWorkSpaceManager;
    const upright = learnsByDefault ? target?.readAtRest(uprightWorkSpaces) : undefined;
    const session = await this.client.open(configuration, {
      parameters,
      defaultParameters: { usePoseFiltering: true, initPose },
      needsAutoInit: hasWorkSpaceManager,
      awaitsWorkSpaces: hasWorkSpaceManager || upright !== undefined,
      meshes,
      calibration,
      calibrationDatabases,
    });
    session.warnings.forEach(this.setup.onIssue);
    if (upright) {
      const learning = this.client.command({ name: "setWorkSpaces", param: upright });
      learning.catch((error) => this.ending.signal.aborted || warnOfFailedLearning(error, this.setup.onIssue));
    }
    return session;
  }

  private initPoseFromScene(target: TargetNode, isNeeded: boolean): Pose {
    const standing = target.standingPose(this.setup.camera);
    if (standing) return standing;
    const message = "No initPose is given and the scene's camera has no good view of the mesh, so one was chosen.";
    if (isNeeded) this.setup.onIssue(warning(IssueCode.invalidConfiguration, "initPose", message));
    return target.overviewPose();
  }

  private async openSource(configured: ImageSource): Promise<FrameSource> {
    const { images, onIssue } = this.setup;
    this.source = images
      ? openSuppliedImages(images)
      : await openConfiguredSource(configured, { readFile: (url) => this.client.readFile(url), onIssue });
    // The run may have ended while the browser was asking for permission.
    if (this.ending.signal.aborted) this.source.close();
    return this.source;
  }

  /** With no frame, the one that is shown is tracked again. */
  private async trackFrame(given: SourceFrame | undefined): Promise<void> {
    const image = given?.image ?? (this.shown && (await createImageBitmap(this.shown.image)));
    if (!image) return;
    const { calibration } = given ?? this.shown ?? {};
    let frame: TrackedFrame;
    try {
      frame = await this.client.track(image, calibration);
    } catch (error) {
      if (!given?.sender) throw error;
      return given.sender.reject(error);
    }
    this.ending.signal.throwIfAborted();
    const [object] = frame.objects;
    if (object && object.state !== "lost") this.setup.target?.showTracked(object);
    else this.setup.target?.showLost(frame.initPose);
    this.view.show(frame.background ?? frame.image, frame.intrinsics);
    this.keep(frame, calibration);
    this.setup.onFrame(frame);
    given?.sender?.resolve(frame.objects);
  }

  private keep(frame: TrackedFrame | undefined, calibration?: Calibration): void {
    this.shown?.image.close();
    this.shown?.background?.close();
    this.shown = frame && { ...frame, calibration };
  }

  private untilEnded<Value>(work: Promise<Value>): Promise<Value> {
    const { signal } = this.ending;
    return new Promise((resolve, reject) => {
      const onEnd = (): void => reject(signal.reason);
      if (signal.aborted) onEnd();
      signal.addEventListener("abort", onEnd);
      work.then(resolve, reject).finally(() => signal.removeEventListener("abort", onEnd));
    });
  }
}
