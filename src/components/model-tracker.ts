import type { Behavior } from "@babylonjs/core/Behaviors/behavior.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { PartReport, TrackedObject } from "../anchors/types.js";
import type { ParamOf, ResultOf } from "../commands/command-types.js";
import type { TrackerParameters } from "../config/types.js";
import { notPossible } from "../errors/command-error.js";
import type { Issue } from "../errors/issues.js";
import type { AutoInitStatus } from "../init-data/types.js";
import type { Presence, TrackingState } from "../tracking/types.js";
import { checkChoice, checkedFlag } from "./base/checks.js";
import { notify } from "./base/notify.js";
import { TrackerCommands } from "./base/tracker-commands.js";
import { DISPLAYS, type LookSettings, type TargetDisplay } from "./look/look-settings.js";
import { hintText } from "./look/scanning-hint.js";
import type { ManagedTracker } from "./run/managed-tracker.js";
import type { ModelFrame } from "./scene/model-frame.js";
import { readAsOneMesh } from "./scene/scene-mesh.js";
import { withColours } from "./scene/scene-textures.js";
import { TargetNode, type TargetOptions } from "./scene/target-node.js";
import type { TrackingManager } from "./tracking-manager.js";

/** Tracker parameters given here win over those of a `.vl` file. */
export interface ModelTrackerOptions extends TrackerParameters, TargetOptions {
  /** Among several objects: the anchor that it stands for, perhaps one of the `.vl` file. The node's name by default. */
  readonly anchorName?: string;
  /** `model` by default. */
  readonly display?: TargetDisplay;
  /** Off by default. */
  readonly scanningHint?: boolean | string;
  /**
   * While the object is lost, the node waits at the init pose, this opaque. 0 hides it. By default 0.5, and 0 with a
   * scanning hint or any other `display` than `model`.
   */
  readonly lostVisibility?: number;
}

export interface MeshPartOptions {
  readonly name?: string;
  readonly enabled?: boolean;
  /** Hides other parts and is not tracked itself. */
  readonly occluder?: boolean;
  /** Takes the place of the part with this name, for a node that has moved or changed its shape. */
  readonly replace?: boolean;
}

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
export class ModelTracker extends TrackerCommands implements Behavior<TransformNode> {
  readonly name = "ModelTracker";
  /** The state has changed to `tracked`. The mesh is already in place. */
  readonly onTrackedObservable = new Observable<void>();
  /** The state has changed to `critical`: there is still a pose, but a doubtful one. */
  readonly onTrackingCriticalObservable = new Observable<void>();
  /** The state has changed to `lost`, which a stop also causes. */
  readonly onTrackingLostObservable = new Observable<void>();
  /** AutoInit has begun to learn, got further, become ready or been reset. */
  readonly onAutoInitStatusObservable = new Observable<AutoInitStatus>();
  /** A part has become `present`, `absent` or `unknown`. Each begins as `unknown`, and a loss changes none. */
  readonly onPresenceChangedObservable = new Observable<PartReport>();

  /** @internal */
  readonly managed: ManagedTracker;
  private readonly targetOptions: TargetOptions;
  private readonly look: LookSettings;
  private readonly presences = new Map<string, Presence>();
  private status = INACTIVE;
  private node: TransformNode | null = null;
  private target: TargetNode | undefined;
  private latest: TrackedObject | undefined;

  constructor(
    tracking: TrackingManager,
    {
      anchorName,
      isPart,
      isOccluder,
      lostVisibility,
      display = "model",
      scanningHint = false,
      movesCamera = false,
      ...parameters
    }: ModelTrackerOptions = {},
  ) {
    super(tracking);
    if (lostVisibility !== undefined && !(lostVisibility >= 0 && lostVisibility <= 1)) {
      throw new RangeError(`lostVisibility must be a number from 0 to 1, not ${lostVisibility}.`);
    }
    this.targetOptions = { isPart, isOccluder, movesCamera: checkedFlag("movesCamera", movesCamera) };
    this.look = { display, scanningHint, lostVisibility };
    this.display = display;
    this.scanningHint = scanningHint;
    this.managed = {
      anchorName,
      parameters,
      onJoinedObservable: new Observable(),
      createTarget: () => {
        this.target = this.createTarget();
        return this.target;
      },
      hintText: () => (this.look.scanningHint ? hintText(this.look.scanningHint, this.status) : undefined),
      isLearning: () => this.status.state === "PREPARING",
      reportAutoInit: (status) => this.reportAutoInit(this.target && status),
      report: (object) => this.report(this.target && object),
    };
  }

  get attachedNode(): TransformNode | null {
    return this.node;
  }

  /**
   * The parent for labels and all else that belongs on the object but is no part of it. It follows the object, is never
   * tracked, and is enabled only while the object is found. It has the node's origin and axes, without its scaling.
   *
   * @example
   * label.parent = tracker.content;
   */
  get content(): TransformNode {
    if (!this.look.content) {
      this.look.content = new TransformNode("tracked content", this.tracking.scene);
      this.look.content.setEnabled(false);
      this.target?.refreshLook();
    }
    return this.look.content;
  }

  /** How the model is drawn. `occluder` draws nothing, but hides whatever is behind the real object. */
  get display(): TargetDisplay {
    return this.look.display;
  }

  set display(display: TargetDisplay) {
    checkChoice("display", display, DISPLAYS);
    this.look.display = display;
  }

  /** While the object is lost, shows its outline and a line of advice in place of the model. Text replaces the advice. */
  get scanningHint(): boolean | string {
    return this.look.scanningHint;
  }

  set scanningHint(hint: boolean | string) {
    this.look.scanningHint = typeof hint === "string" ? hint : checkedFlag("scanningHint", hint);
  }

  /** Its name among the results and in anchor commands, once a start has loaded. `TrackedObject` if it is alone. */
  get anchorName(): string | undefined {
    return this.tracking.lifeCycle.anchorNameOf(this.managed) ?? this.managed.anchorName;
  }

  get state(): TrackingState {
    return this.latest?.state ?? "lost";
  }

  /** From 0 to 1: how well the model agreed with the latest image. */
  get quality(): number {
    return this.latest?.quality ?? 0;
  }

  /** How well each enabled part that is no occluder showed in the latest image. Empty while the object is lost. */
  get parts(): readonly PartReport[] {
    return this.latest?.models ?? [];
  }

  /** `READY` once the object can be found without an init pose. */
  get autoInitStatus(): AutoInitStatus {
    return this.status;
  }

  /** Called by `addBehavior`. */
  init(): void {
    if (this.node) throw new Error(`This ModelTracker already follows "${this.node.name}". Create one for each mesh.`);
    this.tracking.lifeCycle.addTracker(this.managed);
  }

  /** Called by `addBehavior`. */
  attach(node: TransformNode): void {
    this.node = node;
  }

  /** Called by `removeBehavior`, and when the mesh is disposed. The mesh goes back to where it was. */
  detach(): void {
    this.tracking.lifeCycle.removeTracker(this.managed);
    this.target?.release();
    this.target = undefined;
    this.node = null;
    this.report(undefined);
    this.reportAutoInit(undefined);
  }

  /** Leaves the mesh, disposes its `content` and its `WorkSpaceManager`, and drops all observers. */
  dispose(): void {
    this.findNode()?.removeBehavior(this);
    this.look.content?.dispose();
    this.managed.workSpaceManager?.dispose();
    for (const observable of Object.values(this.stateObservables())) observable.clear();
    this.onAutoInitStatusObservable.clear();
    this.onPresenceChangedObservable.clear();
  }

  /**
   * Adds a node and everything below it as one part, where it stands relative to the tracked node. Gives the part's
   * name, which is the node's unless one is given. The node itself is neither moved nor hidden.
   *
   * @example
   * await tracker.addMeshAsync(clamp, { occluder: true });
   */
  async addMeshAsync(node: TransformNode, { replace, ...options }: MeshPartOptions = {}): Promise<string> {
    const issues: Issue[] = [];
    // Only a loaded configuration tells the model's unit, so the node is read when the command's turn comes.
    const readParam = async (): Promise<ParamOf<"addModelData">> => {
      const part = this.readAtRest((frame) => readAsOneMesh(node, frame.restToModelUnits()));
      const onIssue =
        this.managed.parameters.appearance === "shape" ? undefined : (issue: Issue): void => void issues.push(issue);
      const [{ mesh }] = await withColours([{ ...part, occluder: options.occluder }], onIssue);
      return { models: [{ ...options, name: options.name ?? (node.name || undefined), mesh }], replace };
    };
    const result = await this.tracking.lifeCycle.sendLate(this.managed, "addModelData", readParam);
    // A file or a command may have set the appearance.
    if (issues.length > 0 && (await this.getAttributeAsync("appearance")) !== "shape") {
      for (const issue of issues) this.tracking.lifeCycle.raise(issue);
    }
    return (result as ResultOf<"addModelData">).addedModels[0].name;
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
      throw notPossible("A ModelTracker must be added to a mesh or transform node of its TrackingManager's scene.");
    }
    return new TargetNode(node, this.targetOptions, this.look, this.managed.isPoster);
  }

  private report(object: TrackedObject | undefined): void {
    const before = this.state;
    this.latest = object;
    if (this.state !== before) notify(this.stateObservables()[this.state], undefined);
    if (!object) this.presences.clear();
    for (const part of this.parts) {
      const hasChanged = part.presence !== (this.presences.get(part.modelName) ?? "unknown");
      // An observer may have stopped tracking.
      if (!hasChanged || this.latest !== object) continue;
      this.presences.set(part.modelName, part.presence);
      notify(this.onPresenceChangedObservable, part);
    }
  }

  private reportAutoInit(status: AutoInitStatus = INACTIVE): void {
    if (status.state === this.status.state && status.progress === this.status.progress) return;
    this.status = status;
    notify(this.onAutoInitStatusObservable, status);
  }

  private stateObservables(): Record<TrackingState, Observable<void>> {
    return {
      tracked: this.onTrackedObservable,
      critical: this.onTrackingCriticalObservable,
      lost: this.onTrackingLostObservable,
    };
  }
}
