import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { TrackedObject } from "../../anchors/types.js";
import type { Command, CreatedTracker } from "../../commands/command-types.js";
import { runHostCommand } from "../../commands/host-commands.js";
import type { Calibration } from "../../config/types.js";
import { CommandError, notPossible, refusal, toCommandError } from "../../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import type { Pose } from "../../geometry/pose.js";
import type { ModelImporter } from "../../importers/model-importer.js";
import type { SourceFrame } from "../../input/frame-source.js";
import type { InjectedImage } from "../../input/injected-source.js";
import type { TrackedFrame } from "../../workers/track-image.js";
import { TrackingClient } from "../../workers/tracking-client.js";
import { notify } from "../base/notify.js";
import type { TrackingEvents } from "../base/tracking-events.js";
import { mainCamera, type ViewSettings } from "../view/camera-view.js";
import type { Immersion } from "./immersion.js";
import type { ManagedTracker } from "./managed-tracker.js";
import { PageNotification } from "./page-notification.js";
import { SceneAnchors } from "./scene-anchors.js";
import { sessionHostOf, type TrackerFactory } from "./session-host.js";
import { checkStartOptions, type StartOptions, toProject } from "./start-options.js";
import { TrackingRun } from "./tracking-run.js";

/** What a life cycle needs of its `TrackingManager`: the app's settings, and the observables to tell. */
interface Owner extends TrackingEvents, TrackerFactory, ViewSettings {
  readonly scene: Scene;
  readonly showNotifications: boolean;
  readonly usesMotionSensors: boolean;
  readonly importers: readonly ModelImporter[];
  readonly createWorker: (() => Worker) | undefined;
  readonly getDevicePose: ((captureTime: number) => Pose | undefined) | undefined;
}

/** Begins and ends a manager's runs, one at a time, and keeps what outlasts them. Other components work through it. */
export class LifeCycle {
  /** Trackers will come and go while it runs, so a start needs none, and makes a `multiModelTracker`. */
  expectsAnchors = false;
  readonly calibrationDatabases: string[] = [];
  phase: "stopped" | "starting" | "running" | "paused" = "stopped";
  isDisposed = false;

  private readonly trackers = new Set<ManagedTracker>();
  private readonly lentWorkers = new Set<TrackingClient>();
  private readonly tapPrompt = new PageNotification("prompt");
  private run: TrackingRun | undefined;
  private immersion: Immersion | undefined;

  constructor(private readonly owner: Owner) {}

  /** From the beginning of a start until the stop. */
  get isStarted(): boolean {
    return this.run !== undefined;
  }

  /** Stops any run and loads a new one, which stays paused unless it `runs`. */
  async create(given: string | StartOptions, command: string, runs: boolean): Promise<CreatedTracker> {
    if (this.isDisposed) throw notPossible("This TrackingManager has been disposed.", command);
    this.stop();
    if (this.run) throw notPossible("An observer of the stop has already started tracking again.", command);
    const options = typeof given === "string" ? { uri: given } : given;
    let run: TrackingRun | undefined;
    try {
      run = this.createRun(options);
      this.run = run;
      this.phase = "starting";
      void run.loop.change({ isPaused: !runs });
      notify(this.owner.onWorkerCreatedObservable, undefined);
      if (this.run === run) notify(this.owner.onTrackerInitializingObservable, undefined);
      const { trackerType, imageSource, warnings } = await run.initialized;
      if (this.run === run) notify(this.owner.onTrackerInitializedObservable, undefined);
      // An app injects its first frame only after the start.
      const awaitsFrame = runs && (options.source ?? imageSource.type) !== "inject";
      await Promise.all([run.open(), awaitsFrame && run.step()]);
      if (this.run === run && this.phase === "starting") this.enter(runs ? "running" : "paused");
      return { trackerType, deviceType: options.source ? "inject" : imageSource.type, warnings };
    } catch (thrown) {
      const error = toCommandError(thrown, command);
      if (this.run === run) this.endRun(error);
      throw error;
    }
  }

  stop(): void {
    this.endRun(refusal("", "Tracking was stopped.", IssueCode.commandCancelled));
  }

  dispose(): void {
    this.isDisposed = true;
    this.stop();
    this.trackers.clear();
    for (const client of this.lentWorkers) client.terminate();
  }

  inject(image: InjectedImage, calibration?: Calibration, devicePose?: Pose): Promise<readonly TrackedObject[]> {
    return asCommand("injectFrame", () => this.currentRun().inject(image, calibration, devicePose));
  }

  /** With a tracker, the command is for its anchor alone. */
  send(command: Command, tracker?: ManagedTracker): Promise<unknown> {
    return asCommand(command?.name ?? "", () => {
      const host = sessionHostOf(
        this.owner,
        () => this.currentRun(),
        (run, phase) => this.run === run && this.enter(phase),
      );
      const answer = runHostCommand(host, command, (issue) => this.raise(issue));
      if (answer) return answer;
      return tracker
        ? this.sendLate(tracker, command.name, () => command.param)
        : this.currentRun().command(() => command);
    });
  }

  /** Sends a tracker's command, whose parameter is worked out when its turn comes. */
  async sendLate(tracker: ManagedTracker, name: string, getParam: () => unknown): Promise<unknown> {
    try {
      const run = this.currentRun();
      return await run.command(async () => run.anchors.address(tracker, { name, param: await getParam() }));
    } catch (thrown) {
      const error = toCommandError(thrown, name);
      throw error.command === "anchorCommand" ? new CommandError({ ...error.toJSON(), command: name }) : error;
    }
  }

  /** Lends a worker of its own to work that needs no running tracker. */
  async withWorker<Result>(work: (client: TrackingClient) => Promise<Result>): Promise<Result> {
    const ignore = (): void => {};
    const client = new TrackingClient(this.owner.createWorker, ignore, ignore);
    client.offerDecoders(this.owner.importers);
    this.lentWorkers.add(client);
    try {
      return await work(client);
    } finally {
      this.lentWorkers.delete(client);
      client.terminate();
    }
  }

  /** Hands this run and later ones to an XR session, or takes them back. */
  immerse(immersion: Immersion | undefined): void {
    this.immersion = immersion;
    this.run?.followImmersion();
  }

  addTracker(tracker: ManagedTracker): void {
    this.trackers.add(tracker);
    this.run?.join(tracker, () => this.trackers.has(tracker));
  }

  /** Whether its commands would now reach the worker. */
  takesPart(tracker: ManagedTracker): boolean {
    return this.isStarted && this.trackers.has(tracker);
  }

  anchorNameOf(tracker: ManagedTracker): string | undefined {
    return this.run?.anchors.find(tracker)?.name;
  }

  removeTracker(tracker: ManagedTracker): void {
    this.trackers.delete(tracker);
    this.run?.leave(tracker);
  }

  raise(issue: Issue): void {
    if (this.owner.onIssueObservable.hasObservers()) notify(this.owner.onIssueObservable, issue);
    else [Logger.Log, Logger.Warn, Logger.Error][issue.level](issue.message);
  }

  private askForTap(isNeeded: boolean): void {
    this.tapPrompt.hide();
    if (!isNeeded) return;
    if (this.owner.showNotifications) this.tapPrompt.show("Tap to start");
    const message = "The browser plays the video only after a tap on the page. Tracking waits for one.";
    this.raise(warning(IssueCode.frameGrabFailed, "tap", message));
  }

  private currentRun(): TrackingRun {
    if (!this.run) throw notPossible("Tracking has not been started.");
    return this.run;
  }

  private enter(phase: "running" | "paused"): void {
    if (phase === this.phase) return;
    this.phase = phase;
    const { onTrackerRunningObservable, onTrackerPausedObservable } = this.owner;
    notify(phase === "running" ? onTrackerRunningObservable : onTrackerPausedObservable, undefined);
  }

  private createRun(options: StartOptions): TrackingRun {
    checkStartOptions(options);
    const camera = mainCamera(this.owner.scene);
    if (!camera) throw notPossible("The scene has no active camera. Create one before starting.");
    const hasFile = (options.uri ?? options.text ?? options.files) !== undefined;
    if (this.trackers.size === 0 && !this.expectsAnchors && !hasFile) {
      throw notPossible(
        "There is nothing to track. Add a ModelTracker to a mesh with addBehavior, or name a .vl file.",
      );
    }
    const onIssue = (issue: Issue): void => this.raise(issue);
    const getCamera = (): Camera => mainCamera(this.owner.scene) ?? camera;
    const anchors = new SceneAnchors([...this.trackers], this.expectsAnchors, { getCamera, onIssue });
    const run: TrackingRun = new TrackingRun({
      scene: this.owner.scene,
      viewSettings: this.owner,
      project: toProject(options),
      images: options.source,
      calibration: options.calibration,
      calibrationDatabases: this.calibrationDatabases,
      anchors,
      importers: this.owner.importers,
      createWorker: this.owner.createWorker,
      onIssue,
      onTapNeeded: (isNeeded) => this.askForTap(isNeeded),
      getImmersion: () => this.immersion,
      getDevicePose: (captureTime) => this.owner.getDevicePose?.(captureTime),
      usesMotionSensors: () => this.owner.usesMotionSensors,
      onFrame: (frame) => this.publish(frame, run),
      onFailure: (error) => this.run === run && this.fail(toCommandError(error, "")),
    });
    return run;
  }

  /** Any observer may stop or restart tracking, after which the rest of this frame is stale. */
  private publish(frame: TrackedFrame & SourceFrame, run: TrackingRun): void {
    const { owner } = this;
    const { objects, processingTime, debugImage } = frame;
    const tell = <Value>(observable: Observable<Value>, value: Value): void => {
      if (this.run === run) notify(observable, value);
    };
    if (this.phase === "starting") this.enter("running");
    for (const tracker of this.trackers) {
      const anchorName = this.anchorNameOf(tracker);
      if (this.run === run) tracker.report(objects.find(({ name }) => name === anchorName));
    }
    tell(owner.onImageObservable, frame.image);
    if (debugImage) tell(owner.onDebugImageObservable, debugImage);
    if (frame.devicePose) tell(owner.onCameraTransformObservable, frame.devicePose);
    tell(owner.onIntrinsicDataObservable, frame.intrinsics);
    const object = objects.find(({ t }) => t);
    if (object?.t) tell(owner.onExtrinsicDataObservable, { t: object.t, q: object.q });
    tell(owner.onTrackingStatesObservable, objects);
    tell(owner.onPerformanceInfoObservable, { processingTime });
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
    notify(this.owner.onTrackerStoppedObservable, undefined);
  }
}

/** Whatever `work` throws becomes the failure of this command. */
async function asCommand<Result>(command: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw toCommandError(error, command);
  }
}
