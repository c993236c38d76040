import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { CreatedTracker } from "../commands/command-types.js";
import { runHostCommand } from "../commands/host-commands.js";
import type { Command, TrackedObject } from "../commands/types.js";
import type { Calibration } from "../config/types.js";
import { CommandError, toCommandError } from "../files/command-error.js";
import { type Issue, IssueCode } from "../files/issues.js";
import { resolvePath } from "../files/urls.js";
import type { Pose } from "../geometry/pose.js";
import type { ModelImporter } from "../importers/model-importer.js";
import type { SourceFrame } from "../input/frame-source.js";
import type { InjectedImage } from "../input/injected-source.js";
import { TrackingClient } from "../workers/tracking-client.js";
import type { TrackedFrame } from "../workers/tracking-host.js";
import { AnchorCommands } from "./anchor-commands.js";
import type { ManagedTracker } from "./anchor-setup.js";
import { mainCamera } from "./camera-view.js";
import type { Immersion } from "./immersion.js";
import { PageNotification } from "./notification.js";
import { notify } from "./notify.js";
import { SceneAnchors } from "./scene-anchors.js";
import { sessionHostOf } from "./session-host.js";
import { checkStartOptions, type StartOptions, toProject } from "./start-options.js";
import { TrackingRun } from "./tracking-run.js";

const START_COMMAND = "createTracker";

/**
 * Runs tracking for a scene: opens the camera, shows its image as the background, and moves the tracked meshes.
 * Failures reject with a `CommandError`.
 *
 * @example
 * const tracking = new TrackingManager(scene);
 * engineMesh.addBehavior(new ModelTracker(tracking));
 * await tracking.startTrackingAsync();
 */
export class TrackingManager extends AnchorCommands {
  /**
   * Optional importers, for model formats that are not built in.
   *
   * @example
   * tracking.importers.push(stepImporter); // from "babylon-model-tracker/step"
   */
  readonly importers: ModelImporter[] = [];
  /**
   * Starts a new worker from the package's `worker.js`, for a Content Security Policy that forbids `blob:` workers.
   *
   * @example
   * tracking.createWorker = () => new Worker(new URL("babylon-model-tracker/worker.js", import.meta.url));
   */
  createWorker: (() => Worker) | undefined;
  /** Whether `catchCommandErrors` shows failures on the page. */
  showNotifications = true;
  /**
   * Outside XR, gives the camera's pose at a time of `performance.now()`, for `extendibleTracking`: camera (x right,
   * y down, z forward) to any right-handed world that stands still, in metres.
   *
   * @example
   * tracking.getDevicePose = (captureTime) => robotArm.cameraPoseAt(captureTime);
   */
  getDevicePose: ((captureTime: number) => Pose | undefined) | undefined;
  /** @internal Trackers will come and go while it runs, so a start needs none, and makes a `multiModelTracker`. */
  expectsAnchors = false;

  private readonly trackers = new Set<ManagedTracker>();
  private readonly sceneObserver: Observer<Scene>;
  private readonly notification = new PageNotification();
  private readonly calibrationDatabases: string[] = [];
  private readonly lentWorkers = new Set<TrackingClient>();
  private run: TrackingRun | undefined;
  private phase: "stopped" | "starting" | "running" | "paused" = "stopped";
  private isDisposed = false;
  private immersion: Immersion | undefined;

  constructor(readonly scene: Scene) {
    super();
    this.sceneObserver = scene.onDisposeObservable.add(() => this.dispose());
  }

  /** Whether frames are being tracked, whether or not the object is found in them. */
  get isRunning(): boolean {
    return this.phase === "running";
  }

  /** Whether a tracker is loaded, but waits for `resumeTrackingAsync`. */
  get isPaused(): boolean {
    return this.phase === "paused";
  }

  /**
   * Starts tracking, after stopping any that is under way. Resolves once the first camera image is shown.
   *
   * @example
   * await tracking.startTrackingAsync(); // the tracker's mesh, through the camera
   * await tracking.startTrackingAsync("engine.vl");
   * await tracking.startTrackingAsync({ source: videoElement });
   */
  async startTrackingAsync(uriOrOptions: string | StartOptions = {}): Promise<void> {
    await this.create(uriOrOptions, START_COMMAND, true);
  }

  /**
   * Like `startTrackingAsync`, from the content of a `.vl` file, as if it were at `fakeFilename`.
   *
   * @example
   * await tracking.startTrackingFromStringAsync(editor.value, "models/engine.vl");
   */
  startTrackingFromStringAsync(text: string, fakeFilename?: string): Promise<void> {
    return this.startTrackingAsync({ text, uri: fakeFilename });
  }

  /**
   * Like `startTrackingAsync`, but no frame is tracked before `resumeTrackingAsync` or `runTrackingOnceAsync`.
   *
   * @example
   * const { warnings } = await tracking.createTrackerAsync("engine.vl");
   */
  createTrackerAsync(uriOrOptions: string | StartOptions = {}): Promise<CreatedTracker> {
    return this.create(uriOrOptions, START_COMMAND, false);
  }

  /**
   * Like `createTrackerAsync`, from the content of a `.vl` file, as if it were at `fakeFilename`.
   *
   * @example
   * await tracking.createTrackerFromStringAsync(editor.value, "models/engine.vl");
   */
  createTrackerFromStringAsync(text: string, fakeFilename?: string): Promise<CreatedTracker> {
    return this.create({ text, uri: fakeFilename }, "createTrackerFromString", false);
  }

  /**
   * Keeps the last image and pose on screen. No frame is reported after it has resolved.
   *
   * @example
   * await tracking.pauseTrackingAsync();
   */
  async pauseTrackingAsync(): Promise<void> {
    await this.sendCommandAsync({ name: "pauseTracking" });
  }

  /**
   * Goes on after a pause, or after `createTrackerAsync`.
   *
   * @example
   * await tracking.resumeTrackingAsync();
   */
  async resumeTrackingAsync(): Promise<void> {
    await this.sendCommandAsync({ name: "runTracking" });
  }

  /**
   * Resolves when one more frame has been tracked, even in a pause.
   *
   * @example
   * nextButton.onclick = () => tracking.catchCommandErrors(tracking.runTrackingOnceAsync());
   */
  async runTrackingOnceAsync(): Promise<void> {
    await this.sendCommandAsync({ name: "runTrackingOnce" });
  }

  /**
   * Tracks at most this many frames a second, until the next start. 0 lifts the limit.
   *
   * @example
   * await tracking.setTargetFPSAsync(15);
   */
  async setTargetFPSAsync(targetFPS: number): Promise<void> {
    await this.sendCommandAsync({ name: "setTargetFPS", param: { targetFPS } });
  }

  /**
   * Tracks one frame, after a start with `source: "inject"` or an image source of that type.
   *
   * @example
   * const [{ state, t, q }] = await tracking.injectFrameAsync(imageData);
   */
  injectFrameAsync(
    image: InjectedImage,
    calibration?: Calibration,
    devicePose?: Pose,
  ): Promise<readonly TrackedObject[]> {
    return this.named("injectFrame", () => this.currentRun().inject(image, calibration, devicePose));
  }

  /**
   * From the next start on, a source's `deviceID` is looked up in this file too. Its URI is relative to the page.
   *
   * @example
   * tracking.addCameraCalibrationDB("calibrations.json");
   */
  addCameraCalibrationDB(uri: string): void {
    this.calibrationDatabases.push(resolvePath(uri, document.baseURI));
  }

  /**
   * Lets work run unawaited. A `CommandError` goes to `onCommandErrorObservable` and is shown on the page, unless it
   * only says that the work was cancelled. Any other error is left uncaught.
   *
   * @example
   * resetButton.onclick = () => tracking.catchCommandErrors(tracker.resetHardAsync());
   */
  catchCommandErrors(work: Promise<unknown>): void {
    work.catch((error) => {
      if (!(error instanceof CommandError)) throw error;
      if (error.errorCode === IssueCode.commandCancelled || this.isDisposed) return;
      if (this.showNotifications) this.notification.show(`${error.command} failed: ${error.message}`);
      else if (!this.onCommandErrorObservable.hasObservers()) Logger.Error(error.message);
      notify(this.onCommandErrorObservable, error);
    });
  }

  /**
   * Frees the camera and the worker, and puts the mesh and the scene's camera back as they were.
   * A start or a command that is still pending rejects as cancelled.
   *
   * @example
   * closeButton.onclick = () => tracking.stopTracking();
   */
  stopTracking(): void {
    this.endRun(
      new CommandError({ errorCode: IssueCode.commandCancelled, info: "", message: "Tracking was stopped." }),
    );
  }

  /**
   * Runs a JSON command between two frames. One sent during a start waits for the model to load.
   *
   * @example
   * const pose = await tracking.sendCommandAsync({ name: "getInitPose" });
   */
  sendCommandAsync(command: Command): Promise<unknown> {
    return this.send(command);
  }

  /** Stops for good and drops all observers. Disposing the scene does this too. */
  dispose(): void {
    this.isDisposed = true;
    this.stopTracking();
    this.scene.onDisposeObservable.remove(this.sceneObserver);
    this.trackers.clear();
    for (const client of this.lentWorkers) client.terminate();
    this.notification.hide();
    for (const member of Object.values(this)) if (member instanceof Observable) member.clear();
  }

  /** @internal With a tracker, the command is for its anchor alone. */
  send(command: Command, tracker?: ManagedTracker): Promise<unknown> {
    return this.named(command?.name ?? "", () => {
      const host = sessionHostOf(
        this,
        () => this.currentRun(),
        (run, phase) => this.run === run && this.enter(phase),
      );
      const answer = runHostCommand(host, command);
      if (answer) return answer;
      return tracker
        ? this.sendLate(tracker, command.name, () => command.param)
        : this.currentRun().command(() => command);
    });
  }

  /** @internal Sends a tracker's command, whose parameter is worked out when its turn comes. */
  async sendLate(tracker: ManagedTracker, name: string, getParam: () => unknown): Promise<unknown> {
    try {
      const run = this.currentRun();
      return await run.command(() => run.anchors.address(tracker, { name, param: getParam() }));
    } catch (thrown) {
      const error = toCommandError(thrown, name);
      throw error.command === "anchorCommand" ? new CommandError({ ...error.toJSON(), command: name }) : error;
    }
  }

  /** @internal Lends a worker of its own to work that needs no running tracker. */
  async withWorker<Result>(work: (client: TrackingClient) => Promise<Result>): Promise<Result> {
    const ignore = (): void => {};
    const client = new TrackingClient(this.createWorker, ignore, ignore);
    client.offerDecoders(this.importers);
    this.lentWorkers.add(client);
    try {
      return await work(client);
    } finally {
      this.lentWorkers.delete(client);
      client.terminate();
    }
  }

  /** @internal Hands this run and later ones to an XR session, or takes them back. */
  immerse(immersion: Immersion | undefined): void {
    this.immersion = immersion;
    this.run?.followImmersion();
  }

  /** @internal */
  addTracker(tracker: ManagedTracker): void {
    this.trackers.add(tracker);
    this.run?.join(tracker, () => this.trackers.has(tracker));
  }

  /** @internal From the beginning of a start until the stop. */
  get isStarted(): boolean {
    return this.run !== undefined;
  }

  /** @internal Whether its commands would now reach the worker. */
  takesPart(tracker: ManagedTracker): boolean {
    return this.isStarted && this.trackers.has(tracker);
  }

  /** @internal */
  anchorNameOf(tracker: ManagedTracker): string | undefined {
    return this.run?.anchors.find(tracker)?.name;
  }

  /** @internal */
  removeTracker(tracker: ManagedTracker): void {
    this.trackers.delete(tracker);
    this.run?.leave(tracker);
  }

  /** @internal */
  raise(issue: Issue): void {
    if (this.onIssueObservable.hasObservers()) notify(this.onIssueObservable, issue);
    else [Logger.Log, Logger.Warn, Logger.Error][issue.level](issue.message);
  }

  private async named<Result>(command: string, work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      throw toCommandError(error, command);
    }
  }

  private currentRun(): TrackingRun {
    if (!this.run) throw notPossible("Tracking has not been started.");
    return this.run;
  }

  private async create(given: string | StartOptions, command: string, runs: boolean): Promise<CreatedTracker> {
    if (this.isDisposed) throw notPossible("This TrackingManager has been disposed.", command);
    this.stopTracking();
    if (this.run) throw notPossible("An observer of the stop has already started tracking again.", command);
    const options = typeof given === "string" ? { uri: given } : given;
    let run: TrackingRun | undefined;
    try {
      run = this.createRun(options);
      this.run = run;
      this.phase = "starting";
      void run.loop.change({ isPaused: !runs });
      notify(this.onWorkerCreatedObservable, undefined);
      if (this.run === run) notify(this.onTrackerInitializingObservable, undefined);
      const { imageSource, warnings } = await run.initialized;
      if (this.run === run) notify(this.onTrackerInitializedObservable, undefined);
      // An app injects its first frame only after the start.
      const awaitsFrame = runs && (options.source ?? imageSource.type) !== "inject";
      await Promise.all([run.open(), awaitsFrame && run.step()]);
      if (this.run === run && this.phase === "starting") this.enter(runs ? "running" : "paused");
      const trackerType = run.anchors.isMulti ? "multiModelTracker" : "modelTracker";
      return { trackerType, deviceType: options.source ? "inject" : imageSource.type, warnings };
    } catch (thrown) {
      const error = toCommandError(thrown, command);
      if (this.run === run) this.endRun(error);
      throw error;
    }
  }

  private enter(phase: "running" | "paused"): void {
    if (phase === this.phase) return;
    this.phase = phase;
    notify(phase === "running" ? this.onTrackerRunningObservable : this.onTrackerPausedObservable, undefined);
  }

  private createRun(options: StartOptions): TrackingRun {
    checkStartOptions(options);
    const camera = mainCamera(this.scene);
    if (!camera) throw notPossible("The scene has no active camera. Create one before starting.");
    if (
      this.trackers.size === 0 &&
      !this.expectsAnchors &&
      (options.uri ?? options.text ?? options.files) === undefined
    ) {
      throw notPossible(
        "There is nothing to track. Add a ModelTracker to a mesh with addBehavior, or name a .vl file.",
      );
    }
    const onIssue = (issue: Issue): void => this.raise(issue);
    const anchors = new SceneAnchors([...this.trackers], this.expectsAnchors, { camera, onIssue });
    const run: TrackingRun = new TrackingRun({
      scene: this.scene,
      project: toProject(options),
      images: options.source,
      calibration: options.calibration,
      calibrationDatabases: this.calibrationDatabases,
      anchors,
      importers: this.importers,
      createWorker: this.createWorker,
      onIssue,
      getImmersion: () => this.immersion,
      getDevicePose: (captureTime) => this.getDevicePose?.(captureTime),
      onFrame: (frame) => this.publish(frame, run),
      onFailure: (error) => this.run === run && this.fail(toCommandError(error, "")),
    });
    return run;
  }

  /** Any observer may stop or restart tracking, after which the rest of this frame is stale. */
  private publish(frame: TrackedFrame & SourceFrame, run: TrackingRun): void {
    const { objects, processingTime, debugImage } = frame;
    const tell = <Value>(observable: Observable<Value>, value: Value): void => {
      if (this.run === run) notify(observable, value);
    };
    if (this.phase === "starting") this.enter("running");
    for (const tracker of this.trackers) {
      const anchorName = this.anchorNameOf(tracker);
      if (this.run === run) tracker.report(objects.find(({ name }) => name === anchorName));
    }
    tell(this.onImageObservable, frame.image);
    if (debugImage) tell(this.onDebugImageObservable, debugImage);
    if (frame.devicePose) tell(this.onCameraTransformObservable, frame.devicePose);
    tell(this.onIntrinsicDataObservable, frame.intrinsics);
    const object = objects.find(({ t }) => t);
    if (object?.t) tell(this.onExtrinsicDataObservable, { t: object.t, q: object.q });
    tell(this.onTrackingStatesObservable, objects);
    tell(this.onPerformanceInfoObservable, { processingTime });
  }

  private fail(error: CommandError): void {
    const hadStarted = this.phase !== "starting";
    this.endRun(error);
    // During a start, its promise tells of the failure.
    if (hadStarted) this.raise({ code: error.errorCode, level: 2, info: error.info, message: error.message });
  }

  private endRun(reason: CommandError): void {
    const { run } = this;
    if (!run) return;
    this.run = undefined;
    this.phase = "stopped";
    run.end(reason);
    for (const tracker of this.trackers) {
      tracker.report(undefined);
      tracker.reportAutoInit(undefined);
    }
    notify(this.onTrackerStoppedObservable, undefined);
  }
}

function notPossible(message: string, command?: string): CommandError {
  return new CommandError({ errorCode: IssueCode.commandNotPossibleNow, command, info: "", message });
}
