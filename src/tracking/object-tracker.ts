import type { Pose } from "../geometry/pose.js";
import { type Fit, qualityOf } from "./agreement.js";
import { Appearance } from "./appearance.js";
import { AutoInit } from "./auto-init.js";
import type { Attempt, Finding } from "./examination.js";
import { follow, type Step } from "./follower.js";
import type { FramePyramid } from "./frame-pyramid.js";
import type { EdgeThresholds, InitView, Viewpoint } from "./init-view.js";
import { learnView, viewpointAround } from "./init-views.js";
import type { Kernels } from "./kernels.js";
import { traceLineModel } from "./line-model.js";
import { Model, type TopologyCache } from "./model.js";
import { Motion } from "./motion.js";
import { PoseFilter } from "./pose-filter.js";
import { catchUp, findAgain, findNear } from "./recovery.js";
import type { ModelPart, TrackerSettings, TrackingResult, TrackingState } from "./types.js";
import { ViewMemory } from "./view-memory.js";
import { Workbench } from "./workbench.js";

const DEFAULT_INIT_QUALITY = 0.6;
const DEFAULT_TRACKING_QUALITY = 0.55;
/** Frames for which a poor fit is followed before it is given up. */
const MAX_CRITICAL_FRAMES = 15;
/** Surface support that shows that the object is still there. */
const SOME_SUPPORT = 0.12;
/** Shares of the usual agreement that are still `tracked`, if the object looks the same and if it does not. */
const DROP_WHEN_COVERED = 0.45;
const DROP_WHEN_CHANGED = 0.8;
/** A poor fit is followed while this share of its edges is in the image, or it has this share of the quality needed. */
const MIN_VISIBLE = 0.1;
const NEARLY = 0.9;
/** By how much the agreement of a fresh find must beat that of a poor track to replace it. */
const TAKEOVER_MARGIN = 0.05;

/** Follows one rigid object from frame to frame, and finds it again when it is lost. */
export class ObjectTracker {
  settings: TrackerSettings = {};
  /** Model to camera, in metres. */
  initPose: Pose | undefined;
  private bench: Workbench | undefined;
  private readonly topologies: TopologyCache = new WeakMap();
  private readonly appearance: Appearance;
  private readonly memory: ViewMemory;
  private readonly filter = new PoseFilter();
  /** Absent while lost. */
  private motion: Motion | undefined;
  private lastTracked: Pose | undefined;
  private criticalFrames = 0;
  private initViews: readonly InitView[] = [];
  private autoInit: AutoInit | undefined;
  private suggestion: Pose | undefined;

  constructor(
    private readonly kernels: Kernels,
    private readonly frame: FramePyramid,
  ) {
    this.appearance = new Appearance(kernels);
    this.memory = new ViewMemory(kernels);
  }

  /** Keeps the track. */
  setModel(parts: readonly ModelPart[]): void {
    const model = Model.build(this.kernels, parts, this.topologies);
    const old = this.bench?.model;
    const carry = (pose: Pose | undefined): Pose | undefined =>
      pose && old && model?.toUnitPose(old.fromUnitPose(pose));
    const pose = carry(this.motion?.pose);
    this.lose();
    this.motion = pose && new Motion(pose);
    this.lastTracked = carry(this.lastTracked);
    this.memory.forget();
    this.bench?.dispose();
    this.bench = model && new Workbench(this.kernels, this.frame, model);
    this.setInitViews(this.initViews);
  }

  /** The edges that AutoInit needs to find the model from a viewpoint. It takes a model, and no frame. */
  learnView(viewpoint: Viewpoint, thresholds: EdgeThresholds = {}): InitView {
    if (!this.bench) throw new Error("There is no model to learn.");
    return learnView(this.bench, viewpoint, thresholds);
  }

  /** The sides from which the object has been tracked since the last `resetHard`. */
  seenViews(): InitView[] {
    const { bench } = this;
    return bench ? this.memory.poses.map((pose) => learnView(bench, viewpointAround(bench, pose), {})) : [];
  }

  /** Replaces what AutoInit looks for. The views outlast `resetHard` and `setModel`. */
  setInitViews(views: readonly InitView[]): void {
    this.autoInit?.dispose();
    this.initViews = views;
    this.autoInit = this.bench && views.length > 0 ? new AutoInit(this.bench, views) : undefined;
  }

  /** One AutoInit attempt on the current frame, which changes nothing. Model to camera, in metres. */
  detect(): Pose | undefined {
    this.bench?.adaptToNoise(undefined);
    const attempt = this.autoInit?.find(this.appearance, this.settings.maxImageSize);
    return attempt?.finding && this.isEnough(attempt)
      ? this.bench?.model.fromUnitPose(attempt.finding.pose)
      : undefined;
  }

  /** Has the next frame catch up with what `detect` found in an earlier one. */
  suggest(modelToCamera: Pose): void {
    this.suggestion = modelToCamera;
  }

  /** Tracks in the engine's current frame. */
  track(): TrackingResult {
    const { bench, appearance } = this;
    if (!bench) return { state: "lost", quality: 0 };
    const predicted = this.motion?.predict();
    bench.adaptToNoise(predicted);
    const step = predicted && follow(bench, appearance, predicted);
    const separation = step ? appearance.separation(step.view) : 0;
    const state = step ? this.judge(step, separation) : "lost";
    if (step && state === "tracked") return this.accept(bench, step, state, separation);

    const { finding, convincing } = this.find(bench);
    const rival = step && state === "critical" ? step.agreement + TAKEOVER_MARGIN : 0;
    if (finding && convincing && finding.agreement > rival) {
      this.lose();
      bench.moveTo(finding.pose);
      return this.accept(bench, finding, "tracked", appearance.separation(finding.view));
    }
    if (step && state === "critical") return this.accept(bench, step, state, separation);
    this.lose();
    return { state: "lost", quality: finding ? qualityOf(finding) : 0 };
  }

  /** Starts again from the init pose, keeping what was learned. */
  resetSoft(): void {
    this.lose();
  }

  /** Also forgets everything learned from earlier frames. */
  resetHard(): void {
    this.lose();
    this.lastTracked = undefined;
    this.suggestion = undefined;
    this.appearance.forget();
    this.memory.forget();
    this.bench?.views.clear();
  }

  /** Visible model edges as x0, y0, x1, y1 in the current frame's pixels. */
  lineModel(modelToCamera: Pose): Float32Array {
    return this.bench ? traceLineModel(this.bench, this.bench.model.toUnitPose(modelToCamera)) : new Float32Array(0);
  }

  dispose(): void {
    this.setModel([]);
    this.appearance.dispose();
  }

  private judge(step: Step, separation: number): TrackingState {
    const { usualAgreement } = this.appearance;
    const needed = this.settings.minTrackingQuality ?? DEFAULT_TRACKING_QUALITY;
    // When the object leaves, the clutter behind it can offer edges enough, but not its texture or its colours.
    const looksTheSame = step.support > SOME_SUPPORT || this.appearance.hasUsualColours(separation);
    const quality = qualityOf(step);
    if (quality >= needed && step.agreement > (looksTheSame ? DROP_WHEN_COVERED : DROP_WHEN_CHANGED) * usualAgreement)
      return "tracked";
    const plausible = looksTheSame ? step.visible > MIN_VISIBLE : quality > NEARLY * needed;
    return plausible && this.criticalFrames < MAX_CRITICAL_FRAMES ? "critical" : "lost";
  }

  /** Tries each way to the object in turn, the likeliest first. */
  private find(bench: Workbench): Attempt {
    const { appearance, lastTracked, initPose, suggestion, autoInit, settings } = this;
    this.suggestion = undefined;
    const ways = [
      lastTracked && (() => findAgain(bench, appearance, this.memory, lastTracked)),
      initPose && (() => findNear(bench, appearance, bench.model.toUnitPose(initPose))),
      suggestion && (() => catchUp(bench, appearance, bench.model.toUnitPose(suggestion))),
      autoInit && !settings.detectElsewhere && (() => autoInit.find(appearance, settings.maxImageSize)),
    ];
    let closest: Finding | undefined;
    for (const way of ways) {
      const attempt = way ? way() : undefined;
      if (attempt && this.isEnough(attempt)) return attempt;
      if (attempt?.finding && !(closest && closest.evidence > attempt.finding.evidence)) closest = attempt.finding;
    }
    return { finding: closest, convincing: false };
  }

  private isEnough({ finding, convincing }: Attempt): boolean {
    return convincing && !!finding && qualityOf(finding) >= (this.settings.minInitQuality ?? DEFAULT_INIT_QUALITY);
  }

  private accept(bench: Workbench, fit: Fit, state: TrackingState, separation: number): TrackingResult {
    this.suggestion = undefined;
    this.motion ??= new Motion(fit.pose);
    this.motion.advance(fit.pose);
    this.criticalFrames = state === "critical" ? this.criticalFrames + 1 : 0;
    bench.moveTo(fit.pose);
    this.appearance.updateSurface(fit.view, state === "tracked");
    if (state === "tracked") {
      this.appearance.learn(fit, separation);
      this.memory.remember(fit.pose, this.appearance.surface);
      this.lastTracked = fit.pose;
    }
    const pose = this.settings.usePoseFiltering ? this.filter.update(fit.pose, this.frame.camera.fx) : fit.pose;
    return { state, quality: qualityOf(fit), modelToCamera: bench.model.fromUnitPose(pose) };
  }

  private lose(): void {
    this.motion = undefined;
    this.criticalFrames = 0;
    this.appearance.forgetSurface();
    this.filter.reset();
  }
}
