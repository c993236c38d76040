import type { AnchorConfiguration } from "../config/anchor-configuration.js";
import { toLineModelStyle } from "../config/line-model-style.js";
import type { Parameters } from "../config/parameter-schema.js";
import { checkInitPose, checkMetric, whyOutOfView } from "../config/plausibility.js";
import { toTrackerSettings } from "../config/tracker-settings.js";
import type { LineModelStyle } from "../config/types.js";
import { messageOf } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { NO_STORE } from "../files/file-store.js";
import type { Bounds } from "../geometry/bounds.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { compose, IDENTITY, type Pose, scalePose } from "../geometry/pose.js";
import { scalePositions, type TriangleMesh } from "../geometry/triangle-mesh.js";
import { lerp, scale } from "../geometry/vector.js";
import { InitDataKeeper, type LearningSettings } from "../init-data/init-data-keeper.js";
import { learnerOn } from "../init-data/thread-learner.js";
import type { InitView } from "../tracking/autoinit/init-view.js";
import type { Engine, ObjectTracker } from "../tracking/engine.js";
import type { DetectionTarget } from "../tracking/finding/detector.js";
import type { Lead, SearchBrief, SearchScope } from "../tracking/finding/leads.js";
import type { RemoteSearch, SearchClient } from "../tracking/finding/remote-search.js";
import type { Contender } from "../tracking/finding/triage.js";
import { type LineModel, NO_LINES } from "../tracking/model/line-model.js";
import { topologyOf } from "../tracking/model/model.js";
import { type ModelShape, shapeOf } from "../tracking/model/model-shape.js";
import type { Detection } from "../tracking/object-tracker.js";
import { activeParts, boundsOfParts, type NamedPart, type Part, reportParts } from "./model-parts.js";
import type { AnchorPlatform } from "./platform.js";
import type { TrackedObject } from "./types.js";
import { viewpointsOf } from "./viewpoints.js";
import { LOST, WorldPose } from "./world-pose.js";

export interface AnchorSettings extends Pick<AnchorConfiguration, "metresPerUnit" | "parameters"> {
  readonly autoInit: LearningSettings;
  /** The loaded `lineModelURI`. */
  readonly lineModelPart?: Part;
  readonly poster?: {
    createTracker(engine: Engine, outline: ObjectTracker): AnchorTracker;
    usesParameter(name: string): boolean;
  };
}

/** What follows an anchor's object: its model, or a picture. */
export type AnchorTracker = Pick<
  ObjectTracker,
  | ("initPose" | "settings" | "topologies" | "setModel" | "traceLines")
  | ("expect" | "resumeAt" | "track" | "resetSoft" | "resetHard" | "dispose")
>;

/** One tracked object. Here the user's model units meet the engine's metres. */
export class Anchor implements SearchClient, Contender {
  readonly initData: InitDataKeeper;
  /** To be read; `setParts` and `setParameters` change them. */
  parts: readonly Part[] = [];
  parameters: Parameters;
  lineStyles!: LineModelStyle;
  readonly metresPerUnit: number;
  readonly world = new WorldPose();
  enabled = true;
  parent: Anchor | undefined;
  /** Model to the parent's model, in this anchor's units. */
  relativeInitPose: Pose | undefined;
  /** Whether its recognition group has chosen it. */
  isRecognised = false;
  /** In metres: the latest frame's fit. */
  lastFind: Detection | undefined;
  /** To be read. Around all that is tracked, in model units. */
  bounds: Bounds | undefined;
  /** Counts the changes of the model. */
  modelVersion = 0;
  passedOver = 0;
  target!: DetectionTarget;
  readonly poster: AnchorSettings["poster"];
  private readonly tracker: AnchorTracker;
  /** The same, but for a poster, which gives it nothing to search for. */
  private readonly modelTracker: ObjectTracker;
  private readonly lineModelPart: Part | undefined;
  /** The engine keeps its work on a mesh for as long as it gets the same object. */
  private readonly meshesInMetres = new WeakMap<TriangleMesh, TriangleMesh>();
  /** In metres. */
  private active: readonly NamedPart[] = [];
  private views: readonly InitView[] = [];
  private givenInitPose: Pose | undefined;
  /** In metres; absent while lost. */
  private modelToCamera: Pose | undefined;
  /** In metres: where the object was when its last tracked part went, so that new parts can go on from there. */
  private parkedPose: Pose | undefined;
  private isMetricChecked = false;
  private isInitPoseChecked = false;
  private hasWarnedOfColours = false;

  constructor(
    readonly name: string,
    engine: Engine,
    { metresPerUnit, parameters, autoInit, lineModelPart, poster }: AnchorSettings,
    private readonly platform: AnchorPlatform,
    /** Absent if the tracker searches by itself. */
    private search?: RemoteSearch,
  ) {
    const tracker = engine.createTracker();
    const { store = NO_STORE, learner = learnerOn(tracker) } = platform;
    this.modelTracker = tracker;
    this.tracker = poster?.createTracker(engine, tracker) ?? tracker;
    this.poster = poster;
    this.metresPerUnit = metresPerUnit;
    this.parameters = parameters;
    this.lineModelPart = lineModelPart;
    search?.join(this);
    this.setParameters(parameters);
    this.initData = new InitDataKeeper(autoInit, {
      store,
      learner,
      viewpointsOf: (workSpaces) => viewpointsOf(workSpaces, this.bounds, metresPerUnit, platform.onIssue),
      onViews: (views) => {
        this.views = views;
        tracker.setInitViews(views);
        this.updateSearch();
      },
      onStatus: (status) => {
        platform.onAutoInitStatus?.(status, name);
        if (status.state === "PREPARING") tracker.rehearse();
      },
      onIssue: (issue) => platform.onIssue?.(issue),
    });
  }

  get initPose(): Pose | undefined {
    return this.givenInitPose;
  }

  set initPose(pose: Pose | undefined) {
    this.givenInitPose = pose;
    this.tracker.initPose = this.startPose();
  }

  setParameters(parameters: Parameters): void {
    this.parameters = parameters;
    this.lineStyles = toLineModelStyle(parameters);
    if (!parameters.extendibleTracking) this.world.reset();
    this.tracker.settings = { ...toTrackerSettings(parameters), detectElsewhere: this.search !== undefined };
    this.updateSearch();
  }

  /** Takes loaded parts, and keeps the track. If the model changes, AutoInit learns its WorkSpaces again. */
  setParts(parts: readonly Part[]): void {
    const inModelUnits = activeParts(parts, this.lineModelPart);
    const active = inModelUnits.map((part) => this.toMetres(part));
    const isSame = (part: NamedPart, i: number): boolean =>
      (["name", "mesh", "occluder", "lines"] as const).every((key) => part[key] === this.active[i][key]);
    const isUnchanged = active.length === this.active.length && active.every(isSame);
    if (!isUnchanged) this.tracker.setModel(active);
    this.parts = parts;
    if (isUnchanged) return;
    this.active = active;
    this.modelVersion++;
    this.bounds = boundsOfParts(inModelUnits);
    if (!this.bounds) this.parkedPose ??= this.modelToCamera;
    else if (!this.isMetricChecked && !this.poster) this.report(checkMetric(this.bounds, this.metresPerUnit));
    this.isMetricChecked ||= this.bounds !== undefined;
    this.updateSearch();
    if (!this.poster) this.initData.setParts(active);
  }

  /** The enabled parts, in model units. */
  shape(): ModelShape {
    const parts = this.active.map(({ mesh, occluder }) => ({
      mesh: topologyOf(mesh, this.tracker.topologies),
      occluder,
    }));
    return shapeOf(parts, 1 / this.metresPerUnit);
  }

  /**
   * In the engine's current frame, with the camera as the engine corrected it.
   * @param hasTurn See `searchInTurn`.
   */
  track(camera: Intrinsics, cameraToWorld?: Pose, hasTurn = true): TrackedObject {
    const { name, bounds, initPose, tracker, world, parameters, metresPerUnit } = this;
    if (bounds && initPose && !this.isInitPoseChecked) {
      this.isInitPoseChecked = true;
      this.report(checkInitPose(bounds, initPose, camera));
    }
    if (bounds && this.parkedPose) {
      this.resumeAt(this.parkedPose);
      this.parkedPose = undefined;
    }
    const expected = bounds && world.expected(cameraToWorld);
    const onlyWhereExpected = Boolean(expected && parameters.staticScene && world.isTrusted);
    if (expected) tracker.expect(expected, onlyWhereExpected);
    tracker.initPose = this.startPose();
    const result = tracker.track(hasTurn);
    const { quality, evidence = 0, parts = [] } = result;
    this.lastFind = result.modelToCamera && { ...result.modelToCamera, evidence };
    const { state, modelToCamera, modelToWorld, carriedBy } = bounds
      ? world.place(result, {
          parameters,
          cameraToWorld,
          centre: scale(lerp(bounds.min, bounds.max, 0.5), metresPerUnit),
          isInView: (pose) => !whyOutOfView(bounds, scalePose(pose, 1 / metresPerUnit), camera),
        })
      : LOST;
    this.modelToCamera = modelToCamera;
    if (result.coloursDisagree) this.warnOfColours();
    if (state === "tracked" && !result.isDoubted) this.search?.dropAnswer(this);
    // The engine must let go of a pose that was turned down.
    const isOverruled = state === "lost" || (carriedBy && result.state === "tracked");
    if (isOverruled && (result.modelToCamera || result.carriedPose)) tracker.resetSoft();
    if (state === "lost" || !modelToCamera) return { name, state: "lost", quality };
    const pose = scalePose(modelToCamera, 1 / metresPerUnit);
    const models = reportParts(this.active, parts);
    return {
      name,
      state,
      quality,
      ...pose,
      models,
      ...(carriedBy && { carriedBy }),
      ...(modelToWorld && { modelToWorld }),
    };
  }

  /** Searches the current frame at once, unless `track` has done that or the frame cannot wait. */
  detectNow(): Detection | undefined {
    return this.modelTracker.detectNow();
  }

  probe(): number | undefined {
    if (this.poster) return undefined;
    this.tracker.initPose = this.startPose();
    return this.modelTracker.probe();
  }

  get usesAutoInit(): boolean {
    return this.views.length > 0 || this.initData.isLearning;
  }

  get isUrgent(): boolean {
    return this.modelTracker.briefing?.isUrgent ?? false;
  }

  get seenPose(): Pose | undefined {
    return this.modelToCamera && this.lastFind;
  }

  brief(scope: SearchScope): SearchBrief | undefined {
    return this.modelTracker.briefing?.brief(scope);
  }

  onLead(lead: Lead): void {
    this.modelTracker.suggest(lead);
  }

  onFailure(error: unknown): void {
    this.search?.leave(this);
    this.search = undefined;
    this.setParameters(this.parameters);
    if (!this.bounds) return;
    const message = `The search for the object failed (${messageOf(error)}), so it now shares the tracking thread`;
    this.platform.onIssue?.(warning(IssueCode.internal, this.name, message));
  }

  /** Has the next `track` start from a pose in metres. */
  resumeAt(modelToCamera: Pose): void {
    this.tracker.resumeAt(modelToCamera);
  }

  resetSoft(): void {
    this.tracker.resetSoft();
    this.world.reset();
    this.modelToCamera = undefined;
    this.parkedPose = undefined;
    this.isRecognised = false;
  }

  /** For an anchor that will not be tracked for a while. */
  rest(): void {
    this.resetSoft();
    this.search?.dropAnswer(this);
  }

  resetHard(): void {
    this.rest();
    this.tracker.resetHard();
  }

  /** At the latest pose, or at the init pose while lost. */
  lineModel(): LineModel {
    const pose = this.modelToCamera ?? this.tracker.initPose;
    return pose ? this.tracker.traceLines(pose) : NO_LINES;
  }

  get bestFit(): ObjectTracker["bestFit"] {
    return this.modelTracker.bestFit;
  }

  seenViews(): InitView[] {
    return this.modelTracker.seenViews();
  }

  dispose(): void {
    this.initData.cancel("the tracker is closed");
    this.search?.leave(this);
    this.tracker.dispose();
  }

  /** In metres. A child without any init pose shares its parent's origin, as the parts of one assembly do. */
  private startPose(): Pose | undefined {
    const { initPose, metresPerUnit, relativeInitPose = initPose ? undefined : IDENTITY } = this;
    const parentPose = this.parent?.modelToCamera;
    if (parentPose && relativeInitPose) return compose(parentPose, scalePose(relativeInitPose, metresPerUnit));
    return initPose && scalePose(initPose, metresPerUnit);
  }

  private report(issues: readonly Issue[]): void {
    for (const issue of issues) this.platform.onIssue?.(issue);
  }

  private warnOfColours(): void {
    if (this.hasWarnedOfColours) return;
    this.hasWarnedOfColours = true;
    const message =
      "The model's colours do not match the object that is tracked, so only its shape counts. " +
      'If it is the right object, set appearance to "shape", which finds it sooner; if not, set it to "realistic"';
    this.report([warning(IssueCode.invalidConfiguration, "appearance", message)]);
  }

  private toMetres({ mesh: given, lines, ...part }: NamedPart): NamedPart {
    const inMetres = (values: Float32Array): Float32Array => scalePositions(values, this.metresPerUnit);
    const mesh = this.meshesInMetres.get(given) ?? { ...given, positions: inMetres(given.positions) };
    this.meshesInMetres.set(given, mesh);
    return { ...part, mesh, lines: lines && inMetres(lines) };
  }

  private updateSearch(): void {
    this.target = { parts: this.active, views: this.views, settings: this.tracker.settings };
  }
}
