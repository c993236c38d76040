import type { Behavior } from "@babylonjs/core/Behaviors/behavior.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { AutoInitStatus, LearningResult } from "../autoinit/types.js";
import type { TrackedObject } from "../commands/types.js";
import type { PoseInput, TrackerParameters } from "../config/types.js";
import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import type { Pose } from "../geometry/pose.js";
import type { TrackingState } from "../tracking/types.js";
import type { WorkSpacesConfig } from "../workspace/types.js";
import type { ModelFrame } from "./model-frame.js";
import { notify } from "./notify.js";
import { TargetNode, type TargetOptions } from "./target-node.js";
import type { ManagedTracker, TrackingManager } from "./tracking-manager.js";

/** Tracker parameters given here win over those of a `.vl` file. */
export interface ModelTrackerOptions extends TrackerParameters, TargetOptions {}

const INACTIVE: AutoInitStatus = { state: "INACTIVE", progress: 0 };

/**
 * Makes a mesh and its children follow a real object. They are also its model, unless a model file is named.
 * With no `initPose`, the object is looked for where the mesh stands before the scene's camera at the start.
 *
 * @example
 * const tracker = new ModelTracker(tracking, { metric: "mm" });
 * engineMesh.addBehavior(tracker);
 * tracker.onTrackedObservable.add(() => (label.isVisible = true));
 */
export class ModelTracker implements Behavior<TransformNode> {
  readonly name = "ModelTracker";
  /** The state has changed to `tracked`. The mesh is already in place. */
  readonly onTrackedObservable = new Observable<void>();
  /** The state has changed to `critical`: there is still a pose, but a doubtful one. */
  readonly onTrackingCriticalObservable = new Observable<void>();
  /** The state has changed to `lost`, which a stop also causes. */
  readonly onTrackingLostObservable = new Observable<void>();
  /** AutoInit has begun to learn, got further, become ready or been reset. */
  readonly onAutoInitStatusObservable = new Observable<AutoInitStatus>();

  /** @internal */
  readonly managed: ManagedTracker;
  private readonly targetOptions: TargetOptions;
  private status = INACTIVE;
  private node: TransformNode | null = null;
  private target: TargetNode | undefined;
  private latest: TrackedObject | undefined;

  constructor(
    readonly tracking: TrackingManager,
    { isPart, lostVisibility, ...parameters }: ModelTrackerOptions = {},
  ) {
    if (lostVisibility !== undefined && !(lostVisibility >= 0 && lostVisibility <= 1)) {
      throw new RangeError(`lostVisibility must be a number from 0 to 1, not ${lostVisibility}.`);
    }
    this.targetOptions = { isPart, lostVisibility };
    this.managed = {
      parameters,
      hasWorkSpaceManager: false,
      createTarget: () => {
        this.target = this.createTarget();
        return this.target;
      },
      reportAutoInit: (status = INACTIVE) => {
        if (status.state === this.status.state && status.progress === this.status.progress) return;
        this.status = status;
        notify(this.onAutoInitStatusObservable, status);
      },
      report: (object) => this.report(this.target && object),
    };
  }

  get attachedNode(): TransformNode | null {
    return this.node;
  }

  get state(): TrackingState {
    return this.latest?.state ?? "lost";
  }

  /** From 0 to 1: how well the model agreed with the latest image. */
  get quality(): number {
    return this.latest?.quality ?? 0;
  }

  /** `READY` once the object can be found without an init pose. */
  get autoInitStatus(): AutoInitStatus {
    return this.status;
  }

  /** Called by `addBehavior`. */
  init(): void {
    if (this.node) throw new Error(`This ModelTracker already follows "${this.node.name}". Create one for each mesh.`);
    this.tracking.addTracker(this.managed);
  }

  /** Called by `addBehavior`. */
  attach(node: TransformNode): void {
    this.node = node;
  }

  /** Called by `removeBehavior`, and when the mesh is disposed. The mesh goes back to where it was. */
  detach(): void {
    this.tracking.removeTracker(this.managed);
    this.target?.release();
    this.target = undefined;
    this.node = null;
    this.report(undefined);
  }

  /** Leaves the mesh and drops all observers. */
  dispose(): void {
    this.findNode()?.removeBehavior(this);
    for (const observable of Object.values(this.stateObservables())) observable.clear();
    this.onAutoInitStatusObservable.clear();
  }

  /**
   * Drops the pose and looks for the object again, keeping what was learned about it.
   *
   * @example
   * await tracker.resetSoftAsync();
   */
  async resetSoftAsync(): Promise<void> {
    await this.tracking.sendCommandAsync({ name: "resetSoft" });
  }

  /**
   * Like `resetSoftAsync`, and forgets the views seen while tracking.
   *
   * @example
   * await tracker.resetHardAsync();
   */
  async resetHardAsync(): Promise<void> {
    await this.tracking.sendCommandAsync({ name: "resetHard" });
  }

  /**
   * Where the object is looked for: model to camera (x right, y down, z forward), `t` in model units.
   *
   * @example
   * localStorage.initPose = JSON.stringify(await tracker.getInitPoseAsync());
   */
  async getInitPoseAsync(): Promise<Pose | null> {
    const pose = (await this.tracking.sendCommandAsync({ name: "getInitPose" })) as Pose | null;
    return pose && { t: pose.t, q: pose.q };
  }

  /**
   * Changes where the object is looked for, until the next start.
   *
   * @example
   * await tracker.setInitPoseAsync({ t: [0, 0, 0.4], q: [1, 0, 0, 0] }); // upright, 0.4 units ahead
   */
  async setInitPoseAsync(pose: PoseInput): Promise<void> {
    await this.tracking.sendCommandAsync({ name: "setInitPose", param: pose });
  }

  /**
   * Learns WorkSpaces in their JSON form, or loads them from the cache. Tracking goes on meanwhile.
   *
   * @example
   * await tracker.setWorkSpacesAsync({ type: "VisionLibWorkSpacesConfig", version: 1, workSpaces: [{ type: "Simple" }] });
   */
  async setWorkSpacesAsync(workSpaces: WorkSpacesConfig): Promise<LearningResult> {
    return (await this.tracking.sendCommandAsync({ name: "setWorkSpaces", param: workSpaces })) as LearningResult;
  }

  /**
   * Like `setWorkSpacesAsync`, from a file. A relative URI starts at the `.vl` file, or else at the page.
   *
   * @example
   * await tracker.setWorkSpacesFromFileAsync("engine-workspaces.json");
   */
  async setWorkSpacesFromFileAsync(uri: string): Promise<LearningResult> {
    return (await this.tracking.sendCommandAsync({ name: "setWorkSpacesFromFile", param: { uri } })) as LearningResult;
  }

  /**
   * Saves what AutoInit has learned, and the views seen while tracking, in the browser's storage.
   * Gives the file's URI: the time completes one that does not end in `.binz`.
   *
   * @example
   * await tracker.writeInitDataAsync("local-storage-dir:/engine.binz");
   */
  async writeInitDataAsync(uri?: string): Promise<string> {
    const written = await this.tracking.sendCommandAsync({ name: "writeInitData", param: uri });
    return (written as { uri: string }).uri;
  }

  /**
   * Loads a file from `writeInitDataAsync` or `model-tracker learn`.
   *
   * @example
   * await tracker.readInitDataAsync("engine.binz");
   */
  async readInitDataAsync(uri: string): Promise<void> {
    await this.tracking.sendCommandAsync({ name: "readInitData", param: { uri } });
  }

  /**
   * Stops AutoInit and drops what it has learned or read. The cache stays.
   *
   * @example
   * await tracker.resetInitDataAsync();
   */
  async resetInitDataAsync(): Promise<void> {
    await this.tracking.sendCommandAsync({ name: "resetInitData" });
  }

  /** @internal Works whether or not tracking is running. */
  readAtRest<Result>(read: (frame: ModelFrame) => Result): Result {
    if (this.target && !this.target.isReleased) return this.target.readAtRest(read);
    const target = this.createTarget();
    if (this.target?.usesFileUnits ?? this.managed.parameters.modelURI) target.useFileUnits();
    return target.readAtRest(read);
  }

  /** Babylon puts off `attach` while anything in the scene is loading, which a start need not wait for. */
  private findNode(): TransformNode | undefined {
    const { meshes, transformNodes } = this.tracking.scene;
    return this.node ?? [...meshes, ...transformNodes].find((node) => node.getBehaviorByName(this.name) === this);
  }

  private createTarget(): TargetNode {
    const node = this.findNode();
    if (node?.getScene() !== this.tracking.scene || !node.scaling) {
      const message = "A ModelTracker must be added to a mesh or transform node of its TrackingManager's scene.";
      throw new CommandError({ errorCode: IssueCode.commandNotPossibleNow, info: "", message });
    }
    return new TargetNode(node, this.targetOptions);
  }

  private report(object: TrackedObject | undefined): void {
    const before = this.state;
    this.latest = object;
    if (this.state !== before) notify(this.stateObservables()[this.state], undefined);
  }

  private stateObservables(): Record<TrackingState, Observable<void>> {
    return {
      tracked: this.onTrackedObservable,
      critical: this.onTrackingCriticalObservable,
      lost: this.onTrackingLostObservable,
    };
  }
}
