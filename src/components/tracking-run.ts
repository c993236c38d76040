import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AutoInitStatus } from "../autoinit/types.js";
import type { Command } from "../commands/types.js";
import type { Calibration, ConfigurationSource, ImageSource, TrackerParameters } from "../config/types.js";
import { CommandError } from "../files/command-error.js";
import { type Issue, IssueCode, warning } from "../files/issues.js";
import type { Pose } from "../geometry/pose.js";
import type { ModelImporter } from "../importers/model-importer.js";
import { openCamera } from "../input/camera.js";
import type { FrameSource, SuppliedImages } from "../input/frame-source.js";
import { openSuppliedImages } from "../input/supplied-images.js";
import { TrackingClient } from "../workers/tracking-client.js";
import type { TrackedFrame } from "../workers/tracking-host.js";
import { CameraView } from "./camera-view.js";
import { uprightWorkSpaces, warnOfFailedLearning } from "./default-learning.js";
import type { TargetNode } from "./target-node.js";

export interface RunSetup {
  readonly scene: Scene;
  readonly importers: readonly ModelImporter[];
  readonly camera: Camera;
  readonly configuration: ConfigurationSource;
  readonly images: SuppliedImages | undefined;
  readonly calibration: Calibration | undefined;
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
  readonly initialized: Promise<ImageSource>;
  private readonly client: TrackingClient;
  private readonly view: CameraView;
  private readonly ending = new AbortController();
  private source: FrameSource | undefined;

  constructor(private readonly setup: RunSetup) {
    this.client = new TrackingClient(setup.onFailure, ({ issue, autoInit }) => {
      if (issue) setup.onIssue(issue);
      if (autoInit) setup.onAutoInitStatus(autoInit.status);
    });
    this.client.offerDecoders(setup.importers);
    this.view = new CameraView(setup.scene, setup.target);
    this.initialized = this.initialize();
  }

  /** Opens the image source and tracks until the run ends. Resolves when the first frame is shown. */
  async track(imageSource: ImageSource): Promise<void> {
    this.ending.signal.throwIfAborted();
    const source = await this.untilEnded(this.openSource(imageSource));
    await this.trackFrame(source);
    const keepTracking = async (): Promise<never> => {
      for (;;) await this.trackFrame(source);
    };
    keepTracking().catch(this.setup.onFailure);
  }

  async command(command: Command): Promise<unknown> {
    await this.initialized;
    return this.client.command(command);
  }

  /** Whatever is still pending rejects with `reason`. */
  end(reason: CommandError): void {
    this.ending.abort(reason);
    this.client.terminate(reason);
    this.source?.close();
    this.view.dispose();
    this.setup.target?.release();
  }

  private async initialize(): Promise<ImageSource> {
    const { configuration, parameters, calibration, target, hasWorkSpaceManager } = this.setup;
    const { hasModel, hasInitPose, usesAutoInit, hasInitData } = await this.client.preview(configuration, parameters);
    if (hasModel) target?.useFileUnits();
    const meshes = hasModel ? undefined : target?.readMeshes();
    const needsInitPose = !(usesAutoInit || hasInitData || hasWorkSpaceManager);
    const initPose = target && !hasInitPose ? this.initPoseFromScene(target, needsInitPose) : undefined;
    const learnsByDefault = usesAutoInit && !hasInitData && !hasWorkSpaceManager;
    const upright = learnsByDefault ? target?.readAtRest(uprightWorkSpaces) : undefined;
    const { imageSource, warnings } = await this.client.open(configuration, {
      parameters,
      defaultParameters: { usePoseFiltering: true, initPose },
      needsAutoInit: hasWorkSpaceManager,
      awaitsWorkSpaces: hasWorkSpaceManager || upright !== undefined,
      meshes,
      calibration,
    });
    warnings.forEach(this.setup.onIssue);
    if (upright) {
      const learning = this.client.command({ name: "setWorkSpaces", param: upright });
      learning.catch((error) => this.ending.signal.aborted || warnOfFailedLearning(error, this.setup.onIssue));
    }
    return imageSource;
  }

  private initPoseFromScene(target: TargetNode, isNeeded: boolean): Pose {
    const standing = target.standingPose(this.setup.camera);
    if (standing) return standing;
    const message = "No initPose is given and the scene's camera has no good view of the mesh, so one was chosen.";
    if (isNeeded) this.setup.onIssue(warning(IssueCode.invalidConfiguration, "initPose", message));
    return target.overviewPose();
  }

  private async openSource(configured: ImageSource): Promise<FrameSource> {
    const { images } = this.setup;
    if (!images && configured.type !== "camera") {
      const message = `A page cannot play an image source of type ${configured.type}. Use a camera, or pass a source.`;
      throw new CommandError({ errorCode: IssueCode.featureUnsupported, info: configured.type, message });
    }
    this.source = images ? openSuppliedImages(images) : await openCamera(configured.calibration);
    // The run may have ended while the browser was asking for permission.
    if (this.ending.signal.aborted) this.source.close();
    return this.source;
  }

  /** One frame is in flight at a time, so a slow device drops frames instead of falling behind. */
  private async trackFrame(source: FrameSource): Promise<void> {
    const frame = await this.client.track(await this.untilEnded(source.nextFrame()));
    this.ending.signal.throwIfAborted();
    const [object] = frame.objects;
    if (object && object.state !== "lost") this.setup.target?.showTracked(object);
    else this.setup.target?.showLost(frame.initPose);
    this.view.show(frame.image, frame.intrinsics);
    this.setup.onFrame(frame);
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
