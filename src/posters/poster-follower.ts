import type { Intrinsics } from "../geometry/intrinsics.js";
import { type Pose, scalePose } from "../geometry/pose.js";
import type { Frame, TrackingState } from "../tracking/types.js";
import { Aligner, type Alignment, FAR, NEAR, type Round } from "./alignment.js";
import { Detector } from "./detection.js";
import { FocalEstimator } from "./focal-estimator.js";
import { GreyPyramid } from "./grey-image.js";
import { type Homography, inverse, product } from "./homography.js";
import { learnPicture } from "./learn-picture.js";
import { homographyOf } from "./planar-pose.js";
import { PoseEstimator } from "./pose-estimator.js";
import { isConvincing, Search } from "./search.js";

export interface PosterHints {
  /** Where the device's motion says the poster is now. It may be wrong. */
  readonly expected?: Pose;
  /** The next frame will not wait for this one, so a search is spread over several. */
  readonly isLive?: boolean;
  /** The camera's focal length is a guess. */
  readonly refinesFocalLength?: boolean;
}

export interface PosterResult {
  readonly state: TrackingState;
  /** From 0 to 1: the share of the picture's patches in view that the frame shows. */
  readonly quality: number;
  /** In metres, from the picture's centre with x right and y down; absent when lost. */
  readonly modelToCamera?: Pose;
  /** What to multiply this call's fx and fy by. Absent unless asked for and the frame shows enough perspective. */
  readonly focalFactor?: number;
}

export interface PosterSettings {
  /** Follow from frame to frame. If false, the picture is detected afresh in each. */
  featurePrediction: boolean;
  /** Frames in a row for which a poster that hardly shows is followed as `critical`. 15 unless set. */
  maxFramesFeaturePrediction?: number;
}

interface Track {
  readonly homography: Homography;
  /** In the frame before. */
  readonly previous?: Homography;
  /** Of the reported pose, which differs from the measured one when the camera is not what it is said to be. */
  readonly reported: Homography;
  readonly poses: PoseEstimator;
  readonly criticalFrames: number;
}

/** The inlier ratios and counts that keep a track `tracked`, and `critical`. */
const TRACKED = { ratio: 0.33, inliers: 10 };
const CRITICAL = { ratio: 0.2, inliers: 8 };
/** The inlier ratio that either needs while the patches match only faintly. */
const BLURRED_RATIO = 0.9;
const CRITICAL_FRAMES = 15;
/** An alignment with this inlier ratio is not compared with one from another start. */
const GOOD_RATIO = 0.6;
/** Frames for which a lost poster is looked for where it last was, which costs far less than a search. */
const RECALL_FRAMES = 20;
const LOST: PosterResult = { state: "lost", quality: 0 };

/** Finds a flat picture in camera frames with no start pose, and follows it. */
export class PosterFollower {
  settings: PosterSettings = { featurePrediction: true };
  private readonly aligner: Aligner;
  private readonly search: Search;
  private readonly pyramid = new GreyPyramid();
  private focalLength = new FocalEstimator();
  private current: Track | undefined;
  private lastSeen: { homography: Homography; framesLeft: number } | undefined;

  /**
   * @param picture RGBA, up to 2048 pixels a side. Transparent parts are ignored, or else taken as white paper.
   * @param width Of the print, in metres.
   * @throws If the picture could not be found; the message says why.
   */
  constructor(
    picture: Frame,
    private readonly width: number,
  ) {
    if (!(width > 0 && Number.isFinite(width))) throw new Error(`The poster's width must be above 0, not ${width}.`);
    const learned = learnPicture(picture);
    this.aligner = new Aligner(learned.picture);
    this.search = new Search(new Detector(learned.features), this.aligner);
  }

  /** @param frame Undistorted. It is not kept. */
  track(frame: Frame, camera: Intrinsics, hints: PosterHints = {}): PosterResult {
    if (!this.pyramid.fits(frame)) this.reset();
    this.pyramid.load(frame);
    const expected = hints.expected && homographyOf(scalePose(hints.expected, 1 / this.width), camera);
    let track = this.current;
    let alignment: Alignment | undefined;
    if (track && this.settings.featurePrediction) alignment = this.follow(track, expected);
    if (!alignment) {
      alignment = this.find(frame, expected, hints.isLive === true);
      track = undefined;
    }
    if (!alignment) {
      if (this.current) this.lastSeen = { homography: this.current.homography, framesLeft: RECALL_FRAMES };
      this.current = undefined;
      return LOST;
    }
    this.search.cancel();
    const poses = track?.poses ?? new PoseEstimator();
    const pose = poses.estimate(alignment, camera, hints.expected?.q);
    const isTracked = reaches(alignment, TRACKED);
    this.current = {
      homography: alignment.homography,
      previous: track?.homography,
      reported: homographyOf(pose, camera),
      poses,
      criticalFrames: isTracked ? 0 : (track?.criticalFrames ?? 0) + 1,
    };
    const focalFactor =
      isTracked && hints.refinesFocalLength && this.focalLength.observe(pose, alignment.inliers, camera);
    return {
      state: isTracked ? "tracked" : "critical",
      quality: alignment.inlierRatio,
      modelToCamera: scalePose(pose, this.width),
      ...(focalFactor ? { focalFactor } : {}),
    };
  }

  reset(): void {
    this.current = undefined;
    this.lastSeen = undefined;
    this.focalLength = new FocalEstimator();
    this.search.cancel();
  }

  private follow(track: Track, expected: Homography | undefined): Alignment | undefined {
    const { homography, previous, reported, criticalFrames } = track;
    const starts: [Homography, Round][] = [];
    if (expected) starts.push([product(expected, product(inverse(reported), homography)), NEAR]);
    if (previous) starts.push([product(homography, product(inverse(previous), homography)), NEAR]);
    else starts.push([homography, NEAR]);
    starts.push([homography, FAR]);
    let best: Alignment | undefined;
    for (const [start, round] of starts) {
      const alignment = this.aligner.align(this.pyramid.levels, start, round);
      if (alignment && reaches(alignment, CRITICAL) && alignment.inlierRatio > (best?.inlierRatio ?? 0))
        best = alignment;
      if (best && best.inlierRatio >= GOOD_RATIO) break;
    }
    const mayBeCritical = criticalFrames < (this.settings.maxFramesFeaturePrediction ?? CRITICAL_FRAMES);
    return best && (mayBeCritical || reaches(best, TRACKED)) ? best : undefined;
  }

  private find(frame: Frame, expected: Homography | undefined, isLive: boolean): Alignment | undefined {
    const { levels } = this.pyramid;
    const confirm = (start: Homography | undefined, round: Round): Alignment | undefined => {
      const alignment = start && this.aligner.align(levels, start, round);
      return isConvincing(alignment) ? alignment : undefined;
    };
    const { featurePrediction } = this.settings;
    if (featurePrediction && !this.current) {
      const recalled = this.lastSeen && this.lastSeen.framesLeft-- > 0 ? this.lastSeen.homography : undefined;
      const alignment = confirm(expected, NEAR) ?? confirm(recalled, NEAR);
      if (alignment) return alignment;
    }
    // With nothing to follow it between finds, a poster in view would blink if its searches were spread.
    if (!isLive || (!featurePrediction && this.current)) return this.search.whole(levels);
    const earlier = this.search.advance(frame)?.homography;
    return confirm(earlier, NEAR) ?? confirm(earlier, FAR);
  }
}

function reaches(alignment: Alignment, least: { ratio: number; inliers: number }): boolean {
  const { inlierRatio, inliers, isCrisp } = alignment;
  return inlierRatio >= (isCrisp ? least.ratio : BLURRED_RATIO) && inliers.length >= least.inliers;
}
