import type { AnchorTracker } from "../../anchors/anchor.js";
import { compose, invert, type Pose, scalePose } from "../../geometry/pose.js";
import type { PosterFollower } from "../../posters/poster-follower.js";
import type { Engine, ObjectTracker } from "../../tracking/engine.js";
import { PoseFilter } from "../../tracking/following/pose-filter.js";
import type { LineModel } from "../../tracking/model/line-model.js";
import type { TopologyCache } from "../../tracking/model/model.js";
import type { Frame, ModelPart, TrackerSettings, TrackingResult } from "../../tracking/types.js";

/** Log odds. A picture that is verified patch by patch outweighs any outline in a recognition group. */
const EVIDENCE = 20;

/** An engine's posters share one copy of its tracking image. */
const images = new WeakMap<Engine, { readonly number: number; readonly image: Frame }>();

function imageOf(engine: Engine): Frame {
  const { number } = engine.frame;
  let known = images.get(engine);
  if (known?.number !== number) {
    known = { number, image: engine.trackingImage() };
    images.set(engine, known);
  }
  return known.image;
}

/** A print, in metres. */
export interface Poster {
  readonly follower: PosterFollower;
  readonly radius: number;
  readonly posterToModel: Pose;
}

/** Follows a poster in the place of an `ObjectTracker`. It has no views to learn, and no search for other threads. */
export class PosterEngine implements AnchorTracker {
  initPose: Pose | undefined;
  settings: TrackerSettings = {};
  private readonly filter = new PoseFilter();
  private expected: Pose | undefined;

  /** @param outline Gets the poster's rectangle as its model, and only ever draws it. */
  constructor(
    private readonly poster: Poster,
    private readonly engine: Engine,
    private readonly outline: ObjectTracker,
  ) {}

  get topologies(): TopologyCache {
    return this.outline.topologies;
  }

  setModel(parts: readonly ModelPart[]): void {
    this.outline.setModel(parts);
  }

  expect(modelToCamera: Pose): void {
    this.expected = compose(modelToCamera, this.poster.posterToModel);
  }

  resumeAt(modelToCamera: Pose): void {
    this.expect(modelToCamera);
  }

  track(): TrackingResult {
    const { engine, expected, settings } = this;
    const { follower, radius, posterToModel } = this.poster;
    const { camera, isUncalibrated, options } = engine.frame;
    this.expected = undefined;
    follower.settings = {
      featurePrediction: settings.followsFeatures ?? true,
      maxFramesFeaturePrediction: settings.maxCriticalFrames,
    };
    const hints = { expected, isLive: options.isLive, refinesFocalLength: isUncalibrated };
    const { state, quality, modelToCamera: seen, focalFactor } = follower.track(imageOf(engine), camera, hints);
    if (focalFactor) engine.focalLength.approach(focalFactor);
    if (!seen) {
      this.filter.reset();
      return { state: "lost", quality };
    }
    const pose = settings.usePoseFiltering
      ? scalePose(this.filter.update(scalePose(seen, 1 / radius), camera.fx, settings.filterPixels), radius)
      : seen;
    return { state, quality, modelToCamera: compose(pose, invert(posterToModel)), evidence: EVIDENCE };
  }

  traceLines(modelToCamera: Pose): LineModel {
    return this.outline.traceLines(modelToCamera);
  }

  resetSoft(): void {
    this.poster.follower.reset();
    this.filter.reset();
  }

  resetHard(): void {
    this.resetSoft();
  }

  dispose(): void {
    this.outline.dispose();
  }
}
