import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { NamedMesh, TrackedObject } from "../anchors/types.js";
import { checkChoice } from "../components/base/checks.js";
import { notify } from "../components/base/notify.js";
import { ModelTracker } from "../components/model-tracker.js";
import { forwardSign } from "../components/scene/scene-axes.js";
import type { TrackingManager } from "../components/tracking-manager.js";
import type { TrackerParameters } from "../config/types.js";
import { CommandError, refusal } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { type Bounds, boundsOf } from "../geometry/bounds.js";
import type { Pose } from "../geometry/pose.js";
import { subtract, type Vector3 } from "../geometry/vector.js";
import { turnPoleTo } from "../workspace/layout.js";
import type { MotionHint, StateDefinition, TargetDefinition, TrackingMode } from "./definitions.js";
import { createGuideViews, type GuideView, type GuideViewOwner } from "./guide-view.js";
import { createPartMesh } from "./part-mesh.js";
import { NOT_OBSERVED, type StatusInfo, type StatusReport, statusOf, type TargetStatus } from "./status.js";
import { MOTION_HINTS, TRACKING_MODES } from "./tuning.js";

/**
 * One object of a database.
 *
 * @example
 * const pump = database.getTarget("pump");
 * label.parent = pump.node;
 * pump.onStatusChangedObservable.add(({ status }) => console.log(status));
 */
export class ModelTarget {
  readonly name: string;
  /** Follows the object, in metres from the model's origin. It is enabled only while the pose can be trusted. */
  readonly node: TransformNode;
  /** One for each part, below `node`. They are invisible until the app shows them. */
  readonly meshes: readonly Mesh[];
  /** The tracker behind it, for its quality, its parts and its commands. */
  readonly tracker: ModelTracker;
  /** Around all parts, in the model's axes and in metres. */
  readonly boundingBox: Bounds;
  readonly size: Vector3;
  readonly guideViews: readonly GuideView[];
  readonly stateNames: readonly string[];
  /** The status or its info has changed. The node is already in place. */
  readonly onStatusChangedObservable = new Observable<StatusReport>();
  /** Keeps `node` enabled while the status is `LIMITED`. */
  showWhenLimited = false;

  /** @internal What the tracker moves. It waits at the guide view's pose. */
  readonly root: TransformNode;
  private readonly states: readonly StateDefinition[];
  private state: StateDefinition | undefined;
  private guideView: GuideView;
  private hint: MotionHint;
  private mode: TrackingMode;
  private report = NOT_OBSERVED;
  private object: TrackedObject | undefined;

  /** @internal */
  constructor(
    private readonly tracking: TrackingManager,
    {
      name,
      guideViews = [],
      states = [],
      upVector = [0, 1, 0],
      motionHint = "ADAPTIVE",
      trackingMode = "DEFAULT",
    }: TargetDefinition,
    private readonly parts: readonly NamedMesh[],
    private readonly isAdvanced: boolean,
  ) {
    this.name = name;
    this.boundingBox = boundsOf(parts.map(({ mesh }) => mesh)) as Bounds;
    this.size = subtract(this.boundingBox.max, this.boundingBox.min);
    this.states = structuredClone(states);
    this.stateNames = states.map((state) => state.name);
    this.hint = motionHint;
    this.mode = trackingMode;

    const owner: GuideViewOwner = {
      traceEdges: (pose, camera) => {
        const model = this.activeParts().map(({ mesh }) => ({ mesh: { ...mesh, colors: undefined }, occluder: false }));
        return tracking.lifeCycle.withWorker((client) =>
          client.call((worker) => worker.traceEdges(model, pose, camera)),
        );
      },
      onPoseChanged: async (view) => (view === this.guideView ? this.startFrom(view) : undefined),
    };
    this.guideViews = createGuideViews(guideViews, this.boundingBox, upVector, owner);
    this.guideView = this.guideViews[0];

    this.root = new TransformNode(`${name} anchor`, tracking.scene);
    // AutoInit takes the scene's up for the object's, so at rest the object stands upright.
    const [x, y, z] = upVector;
    this.root.rotationQuaternion = new Quaternion(...turnPoleTo([-forwardSign(tracking.scene) * x, y, z])).conjugate();
    this.node = new TransformNode(name, tracking.scene);
    this.node.parent = this.root;
    this.node.setEnabled(false);
    this.meshes = parts.map((part) => Object.assign(createPartMesh(part, this.node), { isVisible: false }));
    this.showState(this.states[0]);

    this.tracker = new ModelTracker(tracking, {
      ...MOTION_HINTS[motionHint],
      ...TRACKING_MODES[trackingMode],
      anchorName: name,
      metric: "m",
      initPose: this.guideView.pose,
      autoInit: isAdvanced,
      lostVisibility: 1,
    });
    this.tracker.managed.readMeshes = (): NamedMesh[] =>
      parts.map(({ name, mesh }) => ({
        name,
        mesh: { ...mesh, positions: mesh.positions.slice(), indices: mesh.indices.slice() },
        enabled: this.hasPart(name),
      }));
  }

  get status(): TargetStatus {
    return this.report.status;
  }

  get statusInfo(): StatusInfo {
    return this.report.statusInfo;
  }

  /** Model to camera (x right, y down, z forward), in metres. Undefined with `NO_POSE`. */
  get pose(): Pose | undefined {
    return this.object?.t && { t: this.object.t, q: this.object.q };
  }

  get activeGuideView(): GuideView {
    return this.guideView;
  }

  /** Undefined if the target has no states. */
  get activeStateName(): string | undefined {
    return this.state?.name;
  }

  get motionHint(): MotionHint {
    return this.hint;
  }

  get trackingMode(): TrackingMode {
    return this.mode;
  }

  /**
   * Chooses, by name or index, where tracking starts from. A track that is under way goes on.
   *
   * @example
   * await target.setActiveGuideViewAsync("Back");
   */
  async setActiveGuideViewAsync(nameOrIndex: string | number): Promise<void> {
    const view = this.guideViews.find(({ name }, index) => nameOrIndex === name || nameOrIndex === index);
    const names = this.guideViews.map(({ name }) => name).join(", ");
    if (!view) throw refusal(String(nameOrIndex), `"${this.name}" has no guide view ${nameOrIndex}. It has: ${names}.`);
    this.guideView = view;
    await this.startFrom(view);
  }

  /**
   * Tracks and shows the parts of a state alone. The track is kept.
   *
   * @example
   * await target.setActiveStateAsync("open");
   */
  async setActiveStateAsync(name: string): Promise<void> {
    if (this.states.length === 0) throw refusal(name, `"${this.name}" has no states.`);
    checkChoice("The state", name, this.stateNames);
    this.showState(this.states.find((state) => state.name === name));
    const changes = this.parts.map((part) => ({ name: part.name, enabled: this.hasPart(part.name) }));
    await this.ifLive(() => this.tracker.setMultipleModelPropertiesAsync(changes));
  }

  /**
   * Says how the object moves.
   *
   * @example
   * await target.setMotionHintAsync("DYNAMIC"); // it is held in a hand
   */
  async setMotionHintAsync(hint: MotionHint): Promise<void> {
    checkChoice("The motion hint", hint, Object.keys(MOTION_HINTS));
    this.hint = hint;
    await this.tune(MOTION_HINTS[hint]);
  }

  /**
   * Says what kind of object it is. `SCAN` describes the model, so only a database can set it.
   *
   * @example
   * await target.setTrackingModeAsync("CAR");
   */
  async setTrackingModeAsync(mode: Exclude<TrackingMode, "SCAN">): Promise<void> {
    checkChoice("At run time, the tracking mode", mode, ["DEFAULT", "CAR"]);
    this.mode = mode;
    await this.tune(TRACKING_MODES[mode]);
  }

  /** @internal */
  activeParts(): NamedMesh[] {
    return this.parts.filter(({ name }) => this.hasPart(name));
  }

  /** @internal Takes a frame's result, and gives the function that tells the app of any change. */
  update(object: TrackedObject | undefined, isLookedFor: boolean): () => void {
    const before = this.report;
    const report = statusOf(object, { isAdvanced: this.isAdvanced, isLookedFor });
    const isShown = report.status !== "NO_POSE" && (report.status !== "LIMITED" || this.showWhenLimited);
    if (isShown !== this.node.isEnabled(false)) this.node.setEnabled(isShown);
    this.object = object;
    if (report.status === before.status && report.statusInfo === before.statusInfo) return () => {};
    this.report = report;
    // An observer of another target may have changed it again meanwhile.
    return () => this.report === report && notify(this.onStatusChangedObservable, report);
  }

  /** @internal What the app has put below the node is left to the app. */
  dispose(): void {
    this.tracker.dispose();
    for (const mesh of this.meshes) mesh.dispose(true);
    this.node.dispose(true);
    this.root.dispose();
    this.onStatusChangedObservable.clear();
  }

  private hasPart(name: string): boolean {
    return this.state?.parts.includes(name) ?? true;
  }

  private showState(state: StateDefinition | undefined): void {
    this.state = state;
    for (const [index, { name }] of this.parts.entries()) this.meshes[index].setEnabled(this.hasPart(name));
  }

  private startFrom({ pose }: GuideView): Promise<void> {
    this.tracker.managed.parameters = { ...this.tracker.managed.parameters, initPose: pose };
    return this.ifLive(() => this.tracker.setInitPoseAsync(pose));
  }

  private tune(parameters: TrackerParameters): Promise<void> {
    const { tracker } = this;
    tracker.managed.parameters = { ...tracker.managed.parameters, ...parameters };
    const set = ([name, value]: [string, unknown]): Promise<unknown> =>
      value === undefined ? tracker.resetParameterAsync(name) : tracker.setAttributeAsync(name, value);
    return this.ifLive(() => Promise.all(Object.entries(parameters).map(set)));
  }

  /** Every setting is also kept for the next start, so a stop meanwhile loses nothing. */
  private async ifLive(send: () => Promise<unknown>): Promise<void> {
    if (!this.tracking.lifeCycle.takesPart(this.tracker.managed)) return;
    await send().catch((error) => {
      if (!(error instanceof CommandError && error.errorCode === IssueCode.commandCancelled)) throw error;
    });
  }
}
