import type { Scene } from "@babylonjs/core/scene.js";
import type { TrackedObject } from "../../anchors/types.js";
import type { Command } from "../../commands/command-types.js";
import type { Calibration, ImageSource } from "../../config/types.js";
import { type CommandError, messageOf, notPossible, toCommandError } from "../../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import type { Pose } from "../../geometry/pose.js";
import type { ModelImporter } from "../../importers/model-importer.js";
import { CameraWatch } from "../../input/camera-watch.js";
import { openConfiguredSource } from "../../input/configured-source.js";
import { FrameLoop } from "../../input/frame-loop.js";
import type { FrameSource, SourceFrame } from "../../input/frame-source.js";
import { type InjectedImage, InjectedSource } from "../../input/injected-source.js";
import type { OnTapNeeded } from "../../input/playback.js";
import type { SuppliedImages } from "../../input/supplied-images.js";
import { openSuppliedImages } from "../../input/supplied-images.js";
import { SwitchableSource } from "../../input/switchable-source.js";
import type { TrackedFrame } from "../../workers/track-image.js";
import type { OpenedSession } from "../../workers/tracking-api.js";
import { TrackingClient } from "../../workers/tracking-client.js";
import { notify } from "../base/notify.js";
import { loadDynamicTextures } from "../view/camera-background.js";
import { CameraView, type ViewSettings } from "../view/camera-view.js";
import { warnOfFailedLearning } from "./default-learning.js";
import { FactFinder, type FactSources } from "./frame-facts.js";
import type { Immersion } from "./immersion.js";
import { LongSearch } from "./long-search.js";
import type { ManagedTracker } from "./managed-tracker.js";
import type { Member, SceneAnchors } from "./scene-anchors.js";
import type { Project } from "./start-options.js";

const DISTORTION = ["k1", "k2", "k3", "k4", "k5"] as const;

interface RunSetup extends Omit<FactSources, "isImmersed"> {
  readonly scene: Scene;
  readonly viewSettings: ViewSettings;
  readonly importers: readonly ModelImporter[];
  readonly createWorker: (() => Worker) | undefined;
  readonly project: Promise<Project>;
  readonly images: SuppliedImages | undefined;
  readonly calibration: Calibration | undefined;
  readonly calibrationDatabases: readonly string[];
  readonly anchors: SceneAnchors;
  onIssue(issue: Issue): void;
  readonly onTapNeeded: OnTapNeeded;
  getImmersion(): Immersion | undefined;
  onFrame(frame: TrackedFrame & SourceFrame): void;
  /** The worker or the image source has failed. The run must be ended. */
  onFailure(error: unknown): void;
}

/** Everything that lives from one start to the next stop: the worker, the image source and the view. */
export class TrackingRun {
  /** Settles when the configuration and the model are loaded, or the run has ended. */
  readonly initialized: Promise<OpenedSession>;
  readonly anchors: SceneAnchors;
  private readonly client: TrackingClient;
  private readonly view: CameraView;
  private readonly longSearch: LongSearch;
  private readonly facts: FactFinder;
  private readonly ending = new AbortController();
  readonly loop = new FrameLoop(this.ending.signal);
  /** As last commanded. The loop follows when that command's turn comes. */
  isSourceEnabled = true;
  private opening: Promise<FrameSource> | undefined;
  private source: FrameSource | undefined;
  private watch: CameraWatch | undefined;
  private reopen: (() => Promise<void>) | undefined;
  private shown: (TrackedFrame & SourceFrame) | undefined;
  /** Called with the first calibration that comes with a frame. */
  private checkCalibration: ((calibration: Calibration) => void) | undefined;
  /** Resolves when the next command may begin. */
  private turn: Promise<unknown>;

  constructor(private readonly setup: RunSetup) {
    this.anchors = setup.anchors;
    this.client = new TrackingClient(setup.createWorker, setup.onFailure, ({ issue, autoInit }) => {
      if (issue) setup.onIssue(issue);
      const member = this.anchors.all.find(({ name }) => name === autoInit?.objectName);
      member?.tracker.reportAutoInit(autoInit?.status);
    });
    this.client.offerDecoders(setup.importers);
    this.view = new CameraView(setup.scene, setup.viewSettings, () => this.anchors.all, setup.onIssue);
    this.longSearch = new LongSearch(setup.onIssue);
    this.facts = new FactFinder({ ...setup, isImmersed: () => setup.getImmersion() !== undefined }, this.ending.signal);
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
  async command(getCommand: () => Command | Promise<Command>): Promise<unknown> {
    const { answer } = await this.inTurn(async () => ({ answer: this.client.command(await getCommand()) }));
    return answer;
  }

  /** Makes a tracker that was added after the start an anchor, unless it is no longer wanted when its turn comes. */
  join(tracker: ManagedTracker, isWanted: () => boolean): void {
    const joining = this.inTurn(async () => {
      if (!isWanted() || this.anchors.find(tracker)) return;
      if (!this.anchors.isMulti) {
        const message = "A ModelTracker was added after the start. It takes part from the next startTrackingAsync.";
        return this.setup.onIssue(warning(IssueCode.commandNotPossibleNow, "", message));
      }
      try {
        const { options, learning } = await this.anchors.planJoin(tracker);
        await Promise.all(options.map((command) => this.client.command(command)));
        this.learn(learning);
      } catch (error) {
        this.dropAnchor(tracker);
        throw error;
      }
      notify(tracker.onJoinedObservable, undefined);
    });
    joining.catch((thrown) => {
      const { errorCode, info, message } = toCommandError(thrown, "");
      if (this.ending.signal.aborted) return;
      this.setup.onIssue(warning(errorCode, info, `A ModelTracker could not join: ${message}`));
    });
  }

  leave(tracker: ManagedTracker): void {
    // It can fail only with the run.
    this.inTurn(() => this.dropAnchor(tracker)).catch(() => {});
  }

  async inject(image: InjectedImage, calibration?: Calibration, devicePose?: Pose): Promise<readonly TrackedObject[]> {
    const source = this.source ?? (await this.open());
    if (source instanceof InjectedSource) return this.untilEnded(source.inject(image, calibration, devicePose));
    throw notPossible(
      'Frames can be injected only after a start with source "inject", or an image source of that type.',
    );
  }

  /** An XR session has begun or ended. The worker, and all that it knows, stays. */
  followImmersion(): void {
    this.view.locate = this.setup.getImmersion()?.locator?.(undefined);
    // Each session has a world of its own. This can fail only for an anchor that is gone.
    for (const { tracker } of this.anchors.all) {
      this.command(() => this.anchors.address(tracker, { name: "resetGlobalObjectPose" })).catch(() => {});
    }
    this.reopen?.().catch(this.setup.onFailure);
  }

  /** Whatever is still pending rejects with `reason`. */
  end(reason: CommandError): void {
    this.ending.abort(reason);
    this.client.terminate(reason);
    this.source?.close();
    this.view.dispose();
    this.keep(undefined);
    for (const { target } of this.anchors.all) target.release();
  }

  private async initialize(): Promise<OpenedSession> {
    const { project, calibration, calibrationDatabases, anchors } = this.setup;
    const { configuration, files } = await project;
    await Promise.all([this.client.proveReading(), loadDynamicTextures(this.setup.scene.getEngine())]);
    if (files) await this.client.supplyFiles(files);
    const preview = await this.client.preview(configuration, anchors.sharedParameters);
    const { options, learning } = await this.untilEnded(anchors.planStart(preview));
    const session = await this.client.open(configuration, { ...options, calibration, calibrationDatabases });
    session.warnings.forEach(this.setup.onIssue);
    this.learn(learning);
    return session;
  }

  private learn(commands: readonly Command[]): void {
    for (const command of commands) {
      const learning = this.client.command(command);
      learning.catch((error) => this.ending.signal.aborted || warnOfFailedLearning(error, this.setup.onIssue));
    }
  }

  private dropAnchor(tracker: ManagedTracker): void {
    const removal = this.anchors.leave(tracker);
    // The anchor may never have been added, or the app may have removed it.
    if (removal) this.client.command(removal).catch(() => {});
  }

  private async openSource(configured: ImageSource): Promise<FrameSource> {
    const { images, onIssue, onTapNeeded } = this.setup;
    this.checkCalibration = (given): void => {
      const calibration = "p1" in given ? { ...given, k3: given.p1, k4: given.p2, k5: given.k3 } : given;
      this.checkCalibration = undefined;
      if (DISTORTION.every((key) => !calibration[key] || calibration[key] === configured.calibration?.[key])) return;
      const message = "k1 to k5 of a frame or a cameraProfile have no effect. Give them in the start's calibration.";
      onIssue(warning(IssueCode.featureUnsupported, "calibration", message));
    };
    const isCamera = images ? images instanceof MediaStream : configured.type === "camera";
    this.facts.isCamera = isCamera;
    // The camera may stand still while an XR session has it.
    const onWatched = (issue: Issue): unknown =>
      (this.setup.getImmersion() && issue.info !== "black") || onIssue(issue);
    this.watch = new CameraWatch(this.loop, this.ending.signal, isCamera, onWatched);
    if ((images ?? configured.type) === "inject") {
      this.source = new InjectedSource();
      return this.source;
    }
    const openUsual = async (wanted: ImageSource): Promise<FrameSource> =>
      images
        ? openSuppliedImages(images, onTapNeeded)
        : openConfiguredSource(wanted, { readFile: (url) => this.client.readFile(url), onIssue, onTapNeeded });
    const source = new SwitchableSource();
    this.source = source;
    this.reopen = (): Promise<void> =>
      source.switchTo(() => this.setup.getImmersion()?.openSource(configured, openUsual) ?? openUsual(configured));
    await this.reopen();
    return source;
  }

  /** With no frame, the one that is shown is tracked again. */
  private async trackFrame(given: SourceFrame | undefined): Promise<void> {
    const image = given?.image ?? (this.shown && (await createImageBitmap(this.shown.image)));
    if (!image) return;
    const facts = this.facts.factsOf(given ?? this.shown ?? {}, this.source, !this.loop.isPaused);
    if (facts.calibration) this.checkCalibration?.(facts.calibration);
    let frame: TrackedFrame;
    try {
      frame = await this.client.track(image, facts);
    } catch (error) {
      if (!given?.sender) throw error;
      return given.sender.reject(error);
    }
    this.ending.signal.throwIfAborted();
    for (const member of this.anchors.all) this.inform(member, frame);
    this.view.locate = this.setup.getImmersion()?.locator?.(facts.devicePose);
    this.view.show(frame.background ?? frame.image, frame.intrinsics);
    const shown = { ...frame, ...facts, devicePose: facts.devicePose ?? frame.devicePose };
    this.keep(shown);
    this.facts.noteShown();
    this.setup.onFrame(shown);
    given?.sender?.resolve(frame.objects);
    if (!given || !this.shown) return;
    this.longSearch.see(this.anchors.all);
    if (this.shown) this.watch?.see(frame.image, frame.fingerprint);
  }

  private inform({ name, target }: Member, { objects, initPoses, modelVersions }: TrackedFrame): void {
    const object = objects.find((each) => each.name === name);
    if (object && object.state !== "lost") target.setPose(object, true);
    else target.setPose(initPoses.get(name), false);
    target.look.standIn.supply = {
      version: modelVersions.get(name),
      read: () => this.client.call((worker) => worker.readShape(name)),
      onFailure: (error) => {
        const message = `The outline or occluder of "${name}" cannot be drawn: ${messageOf(error)}`;
        if (!this.ending.signal.aborted) this.setup.onIssue(warning(IssueCode.internal, "display", message));
      },
    };
  }

  private keep(frame: (TrackedFrame & SourceFrame) | undefined): void {
    this.shown?.image.close();
    this.shown?.background?.close();
    this.shown = frame;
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
