import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AutoInitStatus } from "../autoinit/types.js";
import type { Command, TrackedObject } from "../commands/types.js";
import type { TrackerParameters } from "../config/types.js";
import { CommandError, toCommandError } from "../files/command-error.js";
import { type Issue, IssueCode } from "../files/issues.js";
import type { ModelImporter } from "../importers/model-importer.js";
import type { TrackedFrame } from "../workers/tracking-host.js";
import { mainCamera } from "./camera-view.js";
import { notify } from "./notify.js";
import { type StartOptions, toConfigurationSource } from "./start-options.js";
import type { TargetNode } from "./target-node.js";
import { TrackingRun } from "./tracking-run.js";

/** @internal What a manager needs of a tracker. */
export interface ManagedTracker {
  readonly parameters: TrackerParameters;
  hasWorkSpaceManager: boolean;
  /** Called at each start. */
  createTarget(): TargetNode;
  /** Called with each frame, and with nothing at a stop. */
  report(object: TrackedObject | undefined): void;
  /** Called with each change, and with nothing at a stop. */
  reportAutoInit(status: AutoInitStatus | undefined): void;
}

const START_COMMAND = "createTracker";

/**
 * Runs tracking for a scene: opens the camera, shows its image as the background, and moves the tracked mesh.
 * Failures reject with a `CommandError`.
 *
 * @example
 * const tracking = new TrackingManager(scene);
 * engineMesh.addBehavior(new ModelTracker(tracking));
 * await tracking.startTrackingAsync();
 */
export class TrackingManager {
  /** A start has begun. */
  readonly onTrackerInitializingObservable = new Observable<void>();
  /** The configuration and the model are loaded. The camera is opened next. */
  readonly onTrackerInitializedObservable = new Observable<void>();
  /** The first frame has been processed. */
  readonly onTrackerRunningObservable = new Observable<void>();
  /** Tracking has ended: by a stop, a failed start or a fault. */
  readonly onTrackerStoppedObservable = new Observable<void>();
  /** Warnings, and errors that end a running tracker. With no observer, they go to the console. */
  readonly onIssueObservable = new Observable<Issue>();
  /** The state, quality and pose of every object, for each frame. */
  readonly onTrackingStatesObservable = new Observable<readonly TrackedObject[]>();
  /** The milliseconds that the worker spent on a frame. */
  readonly onPerformanceInfoObservable = new Observable<{ readonly processingTime: number }>();

  /**
   * Optional importers, for model formats that are not built in.
   *
   * @example
   * tracking.importers.push(stepImporter); // from "babylon-model-tracker/step"
   */
  readonly importers: ModelImporter[] = [];

  private readonly trackers = new Set<ManagedTracker>();
  private readonly sceneObserver: Observer<Scene>;
  private run: TrackingRun | undefined;
  private phase: "stopped" | "starting" | "running" = "stopped";
  private isDisposed = false;

  constructor(readonly scene: Scene) {
    this.sceneObserver = scene.onDisposeObservable.add(() => this.dispose());
  }

  /** Whether frames are being tracked, whether or not the object is found in them. */
  get isRunning(): boolean {
    return this.phase === "running";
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
    if (this.isDisposed) throw notPossible("This TrackingManager has been disposed.", START_COMMAND);
    this.stopTracking();
    if (this.run) throw notPossible("An observer of the stop has already started tracking again.", START_COMMAND);
    let run: TrackingRun | undefined;
    try {
      run = this.createRun(typeof uriOrOptions === "string" ? { uri: uriOrOptions } : uriOrOptions);
      this.run = run;
      this.phase = "starting";
      notify(this.onTrackerInitializingObservable, undefined);
      const imageSource = await run.initialized;
      if (this.run === run) notify(this.onTrackerInitializedObservable, undefined);
      await run.track(imageSource);
    } catch (thrown) {
      const error = toCommandError(thrown, START_COMMAND);
      if (this.run === run) this.endRun(error);
      throw error;
    }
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
  async sendCommandAsync(command: Command): Promise<unknown> {
    try {
      if (!this.run) throw notPossible("Tracking has not been started.");
      return await this.run.command(command);
    } catch (error) {
      throw toCommandError(error, command?.name ?? "");
    }
  }

  /** Stops for good and drops all observers. Disposing the scene does this too. */
  dispose(): void {
    this.isDisposed = true;
    this.stopTracking();
    this.scene.onDisposeObservable.remove(this.sceneObserver);
    this.trackers.clear();
    for (const member of Object.values(this)) if (member instanceof Observable) member.clear();
  }

  /** @internal */
  addTracker(tracker: ManagedTracker): void {
    this.trackers.add(tracker);
    if (!this.run) return;
    const message = "A ModelTracker was added after the start. It takes part from the next startTrackingAsync.";
    this.raise({ code: IssueCode.commandNotPossibleNow, level: 1, info: "", message });
  }

  /** @internal */
  hasTracker(tracker: ManagedTracker): boolean {
    return this.trackers.has(tracker);
  }

  /** @internal */
  removeTracker(tracker: ManagedTracker): void {
    this.trackers.delete(tracker);
  }

  /** @internal */
  raise(issue: Issue): void {
    if (this.onIssueObservable.hasObservers()) notify(this.onIssueObservable, issue);
    else [Logger.Log, Logger.Warn, Logger.Error][issue.level](issue.message);
  }

  private createRun(options: StartOptions): TrackingRun {
    const configuration = toConfigurationSource(options);
    const camera = mainCamera(this.scene);
    if (!camera) throw notPossible("The scene has no active camera. Create one before starting.");
    const [tracker, ...others] = this.trackers;
    if (others.length > 0) {
      const message = "A TrackingManager follows one object, but several ModelTrackers were added to meshes.";
      throw new CommandError({ errorCode: IssueCode.featureUnsupported, info: "", message });
    }
    if (!tracker && options.uri === undefined) {
      throw notPossible(
        "There is nothing to track. Add a ModelTracker to a mesh with addBehavior, or name a .vl file.",
      );
    }
    const run: TrackingRun = new TrackingRun({
      scene: this.scene,
      camera,
      configuration,
      images: options.source,
      calibration: options.calibration,
      target: tracker?.createTarget(),
      parameters: tracker?.parameters ?? {},
      importers: this.importers,
      hasWorkSpaceManager: tracker?.hasWorkSpaceManager ?? false,
      onAutoInitStatus: (status) => tracker?.reportAutoInit(status),
      onIssue: (issue) => this.raise(issue),
      onFrame: (frame) => this.publish(frame, run),
      onFailure: (error) => this.run === run && this.fail(toCommandError(error, "")),
    });
    return run;
  }

  /** Any observer may stop or restart tracking, after which the rest of this frame is stale. */
  private publish({ objects, processingTime }: TrackedFrame, run: TrackingRun): void {
    if (this.phase === "starting") {
      this.phase = "running";
      notify(this.onTrackerRunningObservable, undefined);
    }
    for (const tracker of this.trackers) if (this.run === run) tracker.report(objects[0]);
    if (this.run === run) notify(this.onTrackingStatesObservable, objects);
    if (this.run === run) notify(this.onPerformanceInfoObservable, { processingTime });
  }

  private fail(error: CommandError): void {
    const wasRunning = this.isRunning;
    this.endRun(error);
    // During a start, its promise tells of the failure.
    if (wasRunning) this.raise({ code: error.errorCode, level: 2, info: error.info, message: error.message });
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
