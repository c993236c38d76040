import { hasChanged, type Thumbnail, thumbnailOf } from "../tracking/image/picture-change.js";
import type { Frame } from "../tracking/types.js";
import { type Aligner, type Alignment, NEAR } from "./alignment.js";
import type { Detector } from "./detection.js";
import { type GreyImage, GreyPyramid } from "./grey-image.js";
import { finish, type Region, type Work } from "./keypoints.js";

/** What shows that the picture is there, with no track to vouch for it. Others that share less of it do not pass. */
const FOUND_RATIO = 0.5;
const FOUND_INLIERS = 14;
/** An alignment this good needs no second pass, and no rival can beat it by much. */
const CLEAR_RATIO = 0.85;
/** In the units of `Work`: about 4 ms of a desktop core, and one alignment. */
const WORK_PER_FRAME = 1_100_000;
const ALIGNMENT_COST = 400_000;
/** Frames between searches of a picture that does not change. */
const IDLE_FRAMES = 30;
/** Pixels that the picture may move during a spread search. */
const DRIFT = 80;

export function isConvincing(alignment: Alignment | undefined): alignment is Alignment {
  if (!alignment) return false;
  return alignment.isCrisp && alignment.inlierRatio >= FOUND_RATIO && alignment.inliers.length >= FOUND_INLIERS;
}

/** Looks for the picture with no start, in one go or a little in each frame. */
export class Search {
  /** The frame that a spread search is about. */
  private readonly held = new GreyPyramid();
  private running: Work<Alignment | undefined> | undefined;
  private searched: Thumbnail | undefined;
  private idleFrames = 0;
  /** Around the last find. If that had moved too far to be caught up with, a search of this part is quick enough. */
  private region: Region | undefined;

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
      this.running = this.search(this.held.levels, this.region);
    }
    for (let work = 0; work < WORK_PER_FRAME; ) {
      const step = this.running.next();
      if (step.done) {
        this.running = undefined;
        // A search of one part says nothing about the rest, and a find must not be followed by a rest.
        if (this.region || step.value) this.searched = undefined;
        this.region = step.value && regionAround(step.value);
        return step.value;
      }
      work += step.value;
    }
    return undefined;
  }

  cancel(): void {
    this.running = undefined;
    this.searched = undefined;
    this.region = undefined;
  }

  private *search(levels: readonly GreyImage[], region?: Region): Work<Alignment | undefined> {
    let best: Alignment | undefined;
    for (const homography of yield* this.detector.propose(levels, region)) {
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

function regionAround({ inliers }: Alignment): Region {
  const [us, vs] = [inliers.map(({ u }) => u), inliers.map(({ v }) => v)];
  const [left, top] = [Math.min(...us) - DRIFT, Math.min(...vs) - DRIFT];
  return { left, top, right: Math.max(...us) + DRIFT, bottom: Math.max(...vs) + DRIFT };
}
