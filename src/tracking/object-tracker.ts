import type { Pose } from "../geometry/pose.js";
import type { EdgeThresholds, InitView, Viewpoint } from "./autoinit/init-view.js";
import { learnView } from "./autoinit/init-views.js";
import { rehearse } from "./autoinit/rehearsal.js";
import type { Briefing } from "./finding/briefing.js";
import { Finder } from "./finding/finder.js";
import type { Expectation, Hints, Lead } from "./finding/leads.js";
import { FitContext } from "./fit-context.js";
import { assess, type Fit, qualityOf } from "./following/agreement.js";
import { Appearance } from "./following/appearance.js";
import { followEither } from "./following/follower.js";
import { Motion } from "./following/motion.js";
import { PoseFilter } from "./following/pose-filter.js";
import { isGoodEnoughToKeep, isGoodStart, isSuspect, judgeStep } from "./following/state-rules.js";
import { Surroundings } from "./following/surroundings.js";
import type { FocalLength } from "./image/focal-length.js";
import type { FramePyramid } from "./image/frame-pyramid.js";
import { weigh } from "./judging/examination.js";
import type { Attempt } from "./judging/proof.js";
import { Review } from "./judging/review.js";
import type { Kernels } from "./kernels.js";
import { isInOnePlace } from "./model/distinct.js";
import { type LineModel, NO_LINES, traceLineModel } from "./model/line-model.js";
import { Model, type TopologyCache } from "./model/model.js";
import type { Occlusions } from "./occlusions.js";
import { Assembly, type Beliefs } from "./parts/assembly.js";
import { assessParts } from "./parts/part-quality.js";
import type { ModelPart, TrackerSettings, TrackingResult, TrackingState } from "./types.js";

/** With less of the object in view than this, the device knows its pose better than the image does. */
const GLIMPSE = 0.6;

export interface Detection extends Pose {
  /** See `TrackingResult`. */
  readonly evidence: number;
}

/** What exists only while there is a model. */
interface Target {
  readonly context: FitContext;
  readonly finder: Finder;
  readonly assembly: Assembly;
  readonly surroundings: Surroundings;
}

/** Follows one rigid object from frame to frame, and finds it again when it is lost. Its poses are in metres. */
export class ObjectTracker {
  initPose: Pose | undefined;
  private currentSettings: TrackerSettings = {};
  private target: Target | undefined;
  private initViews: readonly InitView[] = [];
  /** Of every mesh that has been part of the model. */
  readonly topologies: TopologyCache = new WeakMap();
  private readonly beliefs: Beliefs = new Map();
  private readonly appearance: Appearance;
  private readonly filter = new PoseFilter();
  /** Absent while lost. */
  private motion: Motion | undefined;
  private review: Review | undefined;
  private criticalFrames = 0;
  private expected: Expectation | undefined;

  constructor(
    private readonly kernels: Kernels,
    private readonly frame: FramePyramid,
    private readonly focalLength: FocalLength,
    private readonly occlusions: Occlusions,
  ) {
    this.appearance = new Appearance(kernels);
  }

  get settings(): TrackerSettings {
    return this.currentSettings;
  }

  /** May be replaced between any two frames. */
  set settings(settings: TrackerSettings) {
    this.currentSettings = settings;
    if (this.target) this.target.context.settings = settings;
    this.target?.finder.pace.wake();
  }

  /** Keeps the track. */
  setModel(parts: readonly ModelPart[]): void {
    const model = Model.build(this.kernels, parts, this.topologies);
    const old = this.target;
    const carry = (pose: Pose | undefined): Pose | undefined =>
      pose && old && model?.toUnitPose(old.context.model.fromUnitPose(pose));
    const pose = carry(this.motion?.pose);
    this.resetSoft();
    this.motion = pose && new Motion(pose);
    this.appearance.forgetHabits();
    // Nobody watches a part while it is not in the model.
    const watched = new Set(parts.flatMap(({ mesh, occluder }) => (occluder ? [] : mesh)));
    for (const mesh of this.beliefs.keys()) if (!watched.has(mesh)) this.beliefs.delete(mesh);
    const context = model && new FitContext(this.kernels, this.frame, model);
    if (context) context.settings = this.settings;
    this.target = context && {
      context,
      finder: new Finder(context, this.appearance),
      assembly: new Assembly(context, this.beliefs),
      surroundings: new Surroundings(context),
    };
    if (this.target) this.target.finder.lastTracked = carry(old?.finder.lastTracked);
    this.setInitViews(this.initViews);
    old?.finder.dispose();
    old?.surroundings.dispose();
    old?.context.dispose();
  }

  /** The edges that AutoInit needs to find the model from a viewpoint. It takes a model, and no frame. */
  learnView(viewpoint: Viewpoint, thresholds: EdgeThresholds = {}): InitView {
    if (!this.target) throw new Error("There is no model to learn.");
    return learnView(this.target.context, viewpoint, thresholds);
  }

  /** The sides from which the object has been tracked since the last `resetHard`. */
  seenViews(): InitView[] {
    return this.target?.finder.seenViews() ?? [];
  }

  /** Replaces what AutoInit looks for. The views outlast `resetHard` and `setModel`. */
  setInitViews(views: readonly InitView[]): void {
    this.initViews = views;
    this.target?.finder.setInitViews(views);
  }

  /** See `rehearse`. */
  rehearse(): void {
    if (this.target && !this.settings.detectElsewhere) rehearse(this.target.context);
  }

  /** See `Contender`. */
  probe(): number | undefined {
    if (!this.target || this.settings.fixedPose) return undefined;
    const { context, finder } = this.target;
    this.occlusions.ready(context, undefined);
    return finder.probe({ initPose: this.initPose && context.model.toUnitPose(this.initPose) });
  }

  /** See `Finder.findNow`. It changes nothing. */
  detectNow(): Detection | undefined {
    if (!this.target) return undefined;
    const { context, finder } = this.target;
    this.occlusions.ready(context, undefined);
    const attempt = finder.findNow();
    if (!attempt || attempt.margin < 0) return undefined;
    return { ...context.model.fromUnitPose(attempt.finding.pose), evidence: attempt.finding.logOdds };
  }

  /** After `track`: the searches that it wants of another thread. */
  get briefing(): Briefing | undefined {
    return this.target?.finder.briefing;
  }

  /** While the object is lost: the best fit that was turned down. */
  get bestFit(): Finder["bestFit"] {
    return this.motion ? undefined : this.target?.finder.bestFit;
  }

  /** Has the next frame take up what a `Searcher` found in an earlier one. */
  suggest(lead: Lead): void {
    if (this.target) this.target.finder.lead = lead;
  }

  /** Says where the device's own motion puts the object in the next frame. If `isSure`, it is sought only there. */
  expect(modelToCamera: Pose, isSure = false): void {
    this.expected = { pose: modelToCamera, isSure };
  }

  /** Has the next `track` start from a pose, at once even if searches run elsewhere. */
  resumeAt(pose: Pose): void {
    this.expect(pose);
    const usesPaint = this.target?.context.paintTrust === "proven";
    this.suggest({ way: "expected", pose, usesPaint, margin: 0, logOdds: 0, quality: 0 });
  }

  /** Tracks in the engine's current frame. @param hasTurn See `searchInTurn`. */
  track(hasTurn = true): TrackingResult {
    const { target, expected } = this;
    this.expected = undefined;
    if (!target) return { state: "lost", quality: 0 };
    const { context, surroundings } = target;
    const { model } = context;
    const initPose = this.initPose && model.toUnitPose(this.initPose);
    if (this.settings.fixedPose) return this.testPose(target, initPose);

    const fromDevice = expected && model.toUnitPose(expected.pose);
    const share = fromDevice ? context.shareInView(fromDevice) : 0;
    if (share > 0 && share < GLIMPSE) {
      this.resetSoft();
      return { state: "lost", quality: 0 };
    }
    const usesSurroundings = this.settings.followSurroundings && !expected;
    const carried = usesSurroundings ? surroundings.follow() : undefined;
    const pose = fromDevice ?? carried;
    const hints = { initPose, expected: pose && { pose, isSure: expected?.isSure ?? false } };
    const result = this.advance(target, hints, hasTurn);
    target.finder.lead = undefined;
    const isTracked = this.motion !== undefined && this.criticalFrames === 0;
    target.finder.briefing.note({ hints, isTracked, isSearchDue: () => this.review?.isSearchDue() ?? false });
    const tracked = result.state === "tracked" ? this.motion?.pose : undefined;
    surroundings.anchor(usesSurroundings ? (tracked ?? carried) : undefined);
    this.occlusions.place(context, this.motion?.pose);
    return result.state === "lost" && carried ? { ...result, carriedPose: model.fromUnitPose(carried) } : result;
  }

  /** Starts again from the init pose, keeping what was learned. A lost object hides no other. */
  resetSoft(): void {
    this.lose();
    this.target?.finder.rest();
    this.target?.surroundings.anchor(undefined);
  }

  /** Also forgets everything learned from earlier frames. */
  resetHard(): void {
    this.resetSoft();
    this.appearance.forget();
    this.target?.finder.forget();
    this.target?.assembly.forget();
    this.target?.context.views.clear();
    this.target?.context.forgetPaintTrust();
  }

  /** Visible model edges in the current frame, whose pixels must still be unchanged. */
  traceLines(modelToCamera: Pose): LineModel {
    const context = this.target?.context;
    return context ? traceLineModel(context, context.model.toUnitPose(modelToCamera)) : NO_LINES;
  }

  dispose(): void {
    this.setModel([]);
    this.appearance.dispose();
  }

  private advance(target: Target, hints: Hints, hasTurn: boolean): TrackingResult {
    const { context, finder } = target;
    const { appearance, motion, frame } = this;
    const { initPose, expected } = hints;
    const given = [initPose, expected?.pose];
    const predictions = motion && (expected ? [expected.pose] : motion.predictions(frame.camera, frame.options.turn));
    this.occlusions.ready(context, predictions?.[0]);
    const step = predictions && followEither(context, appearance, predictions, this.review?.usesPaint ?? false);
    if (!step) return this.startFrom(target, finder.find(hints, hasTurn), given);

    this.review ??= new Review(context, appearance, weigh(context, step, false), finder.hasInitViews);
    const { review } = this;
    const turned = review.update(step, isSuspect(appearance, step));
    if (turned && isGoodStart(context, turned)) return this.startFrom(target, { finding: turned, margin: 0 });
    const state = judgeStep(context, appearance, step, review, this.criticalFrames);
    const wantsSearch =
      !expected?.isSure &&
      finder.hasInitViews &&
      (this.settings.detectElsewhere ? finder.lead : review.isSearchDue() && finder.takesTurn(hints));
    if (state === "tracked" && !wantsSearch) return this.accept(target, step, state, step.separation);

    this.occlusions.coverFor(context, undefined);
    const attempt = state === "tracked" ? finder.findAnywhere() : finder.find(hints);
    if (state === "lost") return this.startFrom(target, attempt, given);
    // The step's view may not have outlasted those that the search drew.
    context.moveTo(step.pose);
    const fit = { ...step, view: context.view() };
    if (attempt && review.isBeatenBy(attempt, fit)) return this.startFrom(target, { ...attempt, margin: 0 });
    return this.accept(target, fit, state, step.separation);
  }

  /** Starts a track if the attempt is convincing. `given` are the poses that said where to look. */
  private startFrom(
    target: Target,
    best: Attempt | undefined,
    given: readonly (Pose | undefined)[] = [],
  ): TrackingResult {
    const { context, finder, assembly } = target;
    const { motion, review, appearance } = this;
    const attempt = assembly.excuse(best, { appearance, usesPaint: best?.finding.usesPaint ?? false });
    this.lose();
    if (!attempt || attempt.margin < 0)
      return { state: "lost", quality: attempt ? qualityOf(attempt.finding) : (finder.bestFit?.quality ?? 0) };
    context.moveTo(attempt.finding.pose);
    const finding = { ...attempt.finding, view: context.view() };
    const isAsGiven = given.some((pose) => pose && isInOnePlace(pose, finding.pose));
    // What was learned of a pose that is now given up may be of something else.
    if (finder.lastTracked && !this.appearance.hasUsualColours(this.appearance.separation(finding.view)))
      this.appearance.forget();
    const isCorrection = motion && isInOnePlace(motion.predict(this.frame.camera), finding.pose);
    if (isCorrection) motion.correct(finding.pose);
    this.motion = isCorrection ? motion : undefined;
    this.review = new Review(
      context,
      this.appearance,
      finding,
      finder.hasInitViews || !isAsGiven,
      isCorrection ? review : undefined,
    );
    finder.rest();
    return {
      ...this.accept(target, finding, "tracked", this.appearance.separation(finding.view)),
      evidence: finding.logOdds,
    };
  }

  private lose(): void {
    this.motion = undefined;
    this.review = undefined;
    this.criticalFrames = 0;
    this.appearance.forgetSurface();
    this.filter.reset();
    if (this.target) this.occlusions.place(this.target.context, undefined);
  }

  private testPose({ context, assembly }: Target, pose: Pose | undefined): TrackingResult {
    if (!pose) return { state: "lost", quality: 0 };
    this.occlusions.ready(context, pose);
    context.moveTo(pose);
    const fit = assess(context, context.view());
    const isThere = this.motion ? isGoodEnoughToKeep(context, fit) : isGoodStart(context, fit);
    this.resetSoft();
    if (!isThere) return { state: "lost", quality: qualityOf(fit) };
    this.motion = new Motion(pose);
    const parts = assessParts(context, fit);
    assembly.update(pose);
    return {
      state: "tracked",
      quality: qualityOf(fit),
      modelToCamera: this.initPose,
      parts: assembly.describe(parts, pose),
    };
  }

  private accept(
    { context, finder, assembly }: Target,
    fit: Fit,
    state: TrackingState,
    separation: number,
  ): TrackingResult {
    const { usePoseFiltering, filterPixels } = this.settings;
    this.motion ??= new Motion(fit.pose);
    this.motion.advance(fit.pose, this.frame.camera, this.frame.options.turn);
    this.criticalFrames = state === "critical" ? this.criticalFrames + 1 : 0;
    const { review } = this;
    context.moveTo(fit.pose);
    const parts = assessParts(context, fit);
    this.appearance.updateSurface(fit.view, state === "tracked");
    if (state === "tracked") {
      this.appearance.learn(fit, separation);
      finder.remember(fit.pose, review?.hasBeenSure ?? false);
      if (this.frame.isUncalibrated) this.focalLength.observe(context, fit);
      // Points on a part that is not there lie on whatever is behind it.
      if (assembly.update(fit.pose)) this.appearance.forgetSurface();
    }
    const pose = usePoseFiltering ? this.filter.update(fit.pose, this.frame.camera.fx, filterPixels) : fit.pose;
    return {
      state: review?.isContested ? "critical" : state,
      quality: qualityOf(fit),
      modelToCamera: context.model.fromUnitPose(pose),
      parts: assembly.describe(parts, fit.pose),
      isDoubted: review?.isWeak,
      coloursDisagree: context.paintTrust === "refuted",
    };
  }
}
