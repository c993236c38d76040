import { hasChanged, type Thumbnail, thumbnailOf } from "../tracking/picture-change.js";
import type { Frame } from "../tracking/types.js";
import { type Aligner, type Alignment, NEAR } from "./alignment.js";
import type { Detector } from "./detection.js";
import { type GreyImage, GreyPyramid } from "./grey-image.js";
import { finish, type Work } from "./keypoints.js";

/** What shows that the picture is there, with no track to vouch for it. Others that share less of it do not pass. */
const FOUND_RATIO = 0.5;
const FOUND_INLIERS = 14;
/** An alignment this good needs no second pass, and no rival can beat it by much. */
const CLEAR_RATIO = 0.85;
/** In the units of `Work`: about 4 ms of a desktop core, and one alignment. */
const WORK_PER_FRAME = 1_200_000;
const ALIGNMENT_COST = 400_000;
/** Frames between searches of a picture that does not change. */
const IDLE_FRAMES = 30;

export function isConvincing(alignment: Alignment | undefined): alignment is Alignment {
  return !!alignment && alignment.inlierRatio >= FOUND_RATIO && alignment.inliers.length >= FOUND_INLIERS;
}

/** Looks for the picture with no start, in one go or a little in each frame. */
export class Search {
  /** The frame that a spread search is about. */
  private readonly held = new GreyPyramid();
  private running: Work<Alignment | undefined> | undefined;
  private searched: Thumbnail | undefined;
  private idleFrames = 0;

  constructor(
    private readonly detector: Detector,
    private readonly aligner: Aligner,
  ) {}

  whole(levels: readonly GreyImage[]): Alignment | undefined {
    this.cancel();
    return finish(this.search(levels));
  }

  /** @returns A find in the frame with which the search began, some calls ago. */
  advance(frame: Frame): Alignment | undefined {
    if (!this.running) {
      const thumbnail = thumbnailOf(frame);
      if (this.searched && !hasChanged(this.searched, thumbnail) && ++this.idleFrames < IDLE_FRAMES) return undefined;
      this.searched = thumbnail;
      this.idleFrames = 0;
      this.held.load(frame);
      this.running = this.search(this.held.levels);
    }
    for (let work = 0; work < WORK_PER_FRAME; ) {
      const step = this.running.next();
      if (step.done) {
        this.running = undefined;
        return step.value;
      }
      work += step.value;
    }
    return undefined;
  }

  cancel(): void {
    this.running = undefined;
    this.searched = undefined;
  }

  private *search(levels: readonly GreyImage[]): Work<Alignment | undefined> {
    let best: Alignment | undefined;
    for (const homography of yield* this.detector.propose(levels)) {
      let alignment = this.aligner.align(levels, homography, NEAR);
      if (alignment && alignment.inlierRatio < CLEAR_RATIO) {
        yield ALIGNMENT_COST;
        alignment = this.aligner.align(levels, alignment.homography, NEAR);
      }
      if (isConvincing(alignment) && alignment.inlierRatio > (best?.inlierRatio ?? 0)) best = alignment;
      if (best && best.inlierRatio >= CLEAR_RATIO) break;
      yield ALIGNMENT_COST;
    }
    return best;
  }
}
