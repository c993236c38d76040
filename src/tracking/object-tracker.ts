import type { Pose } from "../geometry/pose.js";
import { angleBetween } from "../geometry/quaternion.js";
import { Appearance } from "./appearance.js";
import type { FramePyramid } from "./frame-pyramid.js";
import type { Kernels } from "./kernels.js";
import { traceLineModel } from "./line-model.js";
import { Model, type TopologyCache } from "./model.js";
import { ModelViews } from "./model-views.js";
import { Motion } from "./motion.js";
import { PoseFilter } from "./pose-filter.js";
import { type Fit, PoseFitter, type Round } from "./pose-fitter.js";
import { Recovery } from "./recovery.js";
import { TemplateSearch } from "./template-search.js";
import { log, T } from "./tune.js";
import type { ModelPart, TrackerSettings, TrackingResult, TrackingState } from "./types.js";

const WIDE_ROUNDS: readonly Round[] = [
  { points: 96, segment: 6, level: 2, range: T("r2", 5), spread: 8 },
  { points: 96, segment: 3, level: 1, range: 5, spread: 4 },
];
const CLOSE_ROUNDS: readonly Round[] = [
  { points: 96, segment: 2, level: 1, range: 3, spread: 2 },
  { points: 192, segment: 1, level: 0, range: 3, spread: T("lastSpread", 1) },
];

interface Target {
  readonly model: Model;
  readonly views: ModelViews;
  readonly fitter: PoseFitter;
  readonly search: TemplateSearch;
  readonly recovery: Recovery;
}

/** Follows one rigid object from frame to frame, and finds it again when it is lost. */
export class ObjectTracker {
  settings: TrackerSettings = {};
  /** Model to camera, in metres. */
  initPose: Pose | undefined;
  private target: Target | undefined;
  private readonly topologies: TopologyCache = new WeakMap();
  private readonly appearance: Appearance;
  private readonly filter = new PoseFilter();
  private motion: Motion | undefined;
  private lastTracked: Pose | undefined;
  private criticalFrames = 0;
  private usualQuality = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly frame: FramePyramid,
  ) {
    this.appearance = new Appearance(kernels);
  }

  /** Keeps the track. */
  setModel(parts: readonly ModelPart[]): void {
    const { kernels, frame } = this;
    const model = Model.build(kernels, parts, this.topologies);
    const old = this.target?.model;
    const carry = (pose: Pose | undefined): Pose | undefined =>
      pose && old && model?.toUnitPose(old.fromUnitPose(pose));
    const pose = carry(this.motion?.pose);
    this.motion = pose && new Motion(pose);
    this.lastTracked = carry(this.lastTracked);
    this.appearance.forgetSurface();
    this.filter.reset();
    this.releaseTarget();
    if (!model) return;
    const views = new ModelViews(kernels, model);
    const fitter = new PoseFitter(kernels, frame, model, views, this.appearance);
    const search = new TemplateSearch(kernels, frame, fitter);
    this.target = { model, views, fitter, search, recovery: new Recovery(kernels, frame, views) };
  }

  /** Tracks in the engine's current frame. */
  track(): TrackingResult {
    const { target } = this;
    if (!target) return { state: "lost", quality: 0 };
    const minInit = T("minInit", 0.42);
    const minTrack = T("minTrack", 0.33);
    let fit: Fit | undefined;
    let state: TrackingState = "lost";
    let support = 0;
    if (this.motion) {
      const { fitter } = target;
      const predicted = this.motion.predict();
      fitter.start(predicted);
      support = fitter.followSurface();
      log?.("flow", this.kernels.pose, support, this.appearance.surfacePointCount);
      if (support < T("wideBelow", 0.4)) fitter.refine(fitter.currentView(0.12), WIDE_ROUNDS);
      const view = fitter.currentView();
      fitter.refine(view, CLOSE_ROUNDS);
      fit = fitter.assess(view);
      if (fit.quality < T("retryBelow", 0.8) * this.usualQuality) {
        fitter.start(predicted);
        fitter.refine(view, WIDE_ROUNDS);
        const other = fitter.currentView();
        fitter.refine(other, CLOSE_ROUNDS);
        const retry = fitter.assess(other);
        log?.("retry", fit, retry);
        if (retry.quality > fit.quality + 0.05) fit = retry;
      }
      if (fit.quality >= minTrack) state = "tracked";
      else if (support > 0.15 || (this.criticalFrames < 5 && fit.quality > 0.5 * minTrack)) state = "critical";
    }
    if (state !== "tracked" || (fit && fit.quality < T("searchBelow", 0.6) * this.usualQuality)) {
      const found = this.find(target, state !== "lost");
      if (found && found.quality >= minInit && found.quality > (fit?.quality ?? 0) + 0.08) {
        fit = found;
        state = "tracked";
        this.motion = new Motion(fit.pose);
        this.appearance.forgetSurface();
      } else fit ??= found;
    }
    log?.("fit", fit, support);
    if (state === "lost" || !fit || !this.motion) {
      this.lose();
      return { state: "lost", quality: fit?.quality ?? 0 };
    }
    this.criticalFrames = state === "critical" ? this.criticalFrames + 1 : 0;
    this.motion.advance(fit.pose);
    target.fitter.start(fit.pose);
    this.appearance.reviewSurface();
    this.appearance.renewSurface(fit.view, true);
    if (state === "tracked") {
      this.usualQuality += (fit.quality - this.usualQuality) * (this.usualQuality ? 0.1 : 1);
      if (fit.quality > T("learnAbove", 0.7) * this.usualQuality) this.appearance.learnColours(fit.view);
      target.recovery.remember(fit.pose);
      this.lastTracked = fit.pose;
    }
    const pose = this.settings.usePoseFiltering ? this.filter.update(fit.pose, this.frame.camera.fx) : fit.pose;
    return { state, quality: fit.quality, modelToCamera: target.model.fromUnitPose(pose) };
  }

  private find({ model, recovery, search }: Target, nearby: boolean): Fit | undefined {
    const start = this.initPose && model.toUnitPose(this.initPose);
    const templates = [
      ...(start && !nearby ? recovery.around(start) : []),
      ...(this.lastTracked ? recovery.anywhere(this.lastTracked) : []),
    ];
    const fits = search.find(templates, { rough: 24, fine: 4 });
    const expected = this.lastTracked ?? start;
    const merit = (fit: Fit): number =>
      fit.quality - (expected ? T("prior", 0.2) * angleBetween(fit.pose.q, expected.q) : 0);
    return fits.sort((a, b) => merit(b) - merit(a))[0];
  }

  private lose(): void {
    this.motion = undefined;
    this.criticalFrames = 0;
    this.appearance.forgetSurface();
    this.filter.reset();
  }

  /** Starts again from the init pose, keeping what was learned. */
  resetSoft(): void {
    this.lose();
  }

  /** Also forgets everything learned from earlier frames. */
  resetHard(): void {
    this.lose();
    this.lastTracked = undefined;
    this.usualQuality = 0;
    this.appearance.forget();
    this.target?.recovery.forget();
    this.target?.views.clear();
  }

  /** Visible model edges as x0, y0, x1, y1 in the current frame's pixels. */
  lineModel(modelToCamera: Pose): Float32Array {
    if (!this.target) return new Float32Array(0);
    return traceLineModel(
      this.kernels,
      this.target.views,
      this.target.model.toUnitPose(modelToCamera),
      this.frame.camera,
    );
  }

  dispose(): void {
    this.releaseTarget();
    this.appearance.dispose();
  }

  private releaseTarget(): void {
    this.target?.views.clear();
    this.target?.model.dispose();
    this.target = undefined;
  }
}
