import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Observable, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { TrackedObject } from "../anchors/types.js";
import type { Command, CreatedTracker } from "../commands/command-types.js";
import type { Calibration } from "../config/types.js";
import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { resolvePath } from "../files/urls.js";
import type { Pose } from "../geometry/pose.js";
import type { ModelImporter } from "../importers/model-importer.js";
import type { InjectedImage } from "../input/injected-source.js";
import { requestMotionSensors } from "../input/motion-sensors.js";
import { checkChoice, checkedFlag, checkOptionNames } from "./base/checks.js";
import { ManagerCommands } from "./base/manager-commands.js";
import { notify } from "./base/notify.js";
import { LifeCycle } from "./run/life-cycle.js";
import { PageNotification } from "./run/page-notification.js";
import type { StartOptions } from "./run/start-options.js";
import { FIT_MODES, type ImageFitMode } from "./view/image-fit.js";

const START_COMMAND = "createTracker";

export type TrackingManagerOptions = Partial<Pick<TrackingManager, "imageFit" | "hidesSkybox" | "usesMotionSensors">>;

/**
 * Runs tracking for a scene: opens the camera, shows its image as the background, and moves the tracked meshes.
 * Failures reject with a `CommandError`.
 *
 * @example
 * const tracking = new TrackingManager(scene);
 * engineMesh.addBehavior(new ModelTracker(tracking));
 * await tracking.startTrackingAsync();
 */
export class TrackingManager extends ManagerCommands {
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
  /** Whether `catchCommandErrors` shows failures on the page, and a video that needs a tap asks for one. */
  showNotifications = true;
  /**
   * Outside XR, gives the camera's pose at a time of `performance.now()`, for `extendibleTracking`: camera (x right,
   * y down, z forward) to any right-handed world that stands still, in metres.
   *
   * @example
   * tracking.getDevicePose = (captureTime) => robotArm.cameraPoseAt(captureTime);
   */
  getDevicePose: ((captureTime: number) => Pose | undefined) | undefined;
  /** Whether a skybox is left undrawn while the real world shows in its place. It still lights and is reflected. */
  hidesSkybox = true;
  /** Whether the device's motion sensors help to find the object and to follow fast pans, where they can be read. */
  usesMotionSensors = true;
  /** @internal */
  readonly lifeCycle: LifeCycle = new LifeCycle(this);

  private readonly sceneObserver: Observer<Scene>;
  private readonly notification = new PageNotification("error");
  private fit: ImageFitMode = "cover";

  constructor(
    readonly scene: Scene,
    options: TrackingManagerOptions = {},
  ) {
    super();
    checkOptionNames("TrackingManager", options, ["imageFit", "hidesSkybox", "usesMotionSensors"]);
    this.imageFit = options.imageFit ?? this.fit;
    this.hidesSkybox = checkedFlag("hidesSkybox", options.hidesSkybox ?? true);
    this.usesMotionSensors = checkedFlag("usesMotionSensors", options.usesMotionSensors ?? true);
    this.sceneObserver = scene.onDisposeObservable.add(() => this.dispose());
  }

  /** `cover`, the default, fills the canvas and crops the camera's image. `contain` shows all of it. */
  get imageFit(): ImageFitMode {
    return this.fit;
  }

  set imageFit(mode: ImageFitMode) {
    checkChoice("imageFit", mode, FIT_MODES);
    this.fit = mode;
  }

  /** Whether frames are being tracked, whether or not the object is found in them. */
  get isRunning(): boolean {
    return this.lifeCycle.phase === "running";
  }

  /** Whether a tracker is loaded, but waits for `resumeTrackingAsync`. */
  get isPaused(): boolean {
    return this.lifeCycle.phase === "paused";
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
    await this.lifeCycle.create(uriOrOptions, START_COMMAND, true);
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
    return this.lifeCycle.create(uriOrOptions, START_COMMAND, false);
  }

  /**
   * Like `createTrackerAsync`, from the content of a `.vl` file, as if it were at `fakeFilename`.
   *
   * @example
   * await tracking.createTrackerFromStringAsync(editor.value, "models/engine.vl");
   */
  createTrackerFromStringAsync(text: string, fakeFilename?: string): Promise<CreatedTracker> {
    return this.lifeCycle.create({ text, uri: fakeFilename }, "createTrackerFromString", false);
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
    return this.lifeCycle.inject(image, calibration, devicePose);
  }

  /**
   * Asks for the motion sensors, which iOS grants only from a tap. Other systems need no call. Resolves to whether
   * they may be read, and never rejects: tracking works without them.
   *
   * @example
   * startButton.onclick = () => {
   *   void tracking.requestMotionSensorsAsync();
   *   tracking.catchCommandErrors(tracking.startTrackingAsync());
   * };
   */
  requestMotionSensorsAsync(): Promise<boolean> {
    return requestMotionSensors();
  }

  /**
   * From the next start on, a source's `deviceID` is looked up in this file too. Its URI is relative to the page.
   *
   * @example
   * tracking.addCameraCalibrationDB("calibrations.json");
   */
  addCameraCalibrationDB(uri: string): void {
    this.lifeCycle.calibrationDatabases.push(resolvePath(uri, document.baseURI));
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
      if (error.errorCode === IssueCode.commandCancelled || this.lifeCycle.isDisposed) return;
      const text = error.command ? `${error.command} failed: ${error.message}` : error.message;
      if (this.showNotifications) this.notification.show(text);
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
    this.lifeCycle.stop();
  }

  /**
   * Runs a JSON command between two frames. One sent during a start waits for the model to load.
   *
   * @example
   * const pose = await tracking.sendCommandAsync({ name: "getInitPose" });
   */
  sendCommandAsync(command: Command): Promise<unknown> {
    return this.lifeCycle.send(command);
  }

  /** Stops for good and drops all observers. Disposing the scene does this too. */
  dispose(): void {
    this.lifeCycle.dispose();
    this.scene.onDisposeObservable.remove(this.sceneObserver);
    this.notification.hide();
    for (const member of Object.values(this)) if (member instanceof Observable) member.clear();
  }
}
