import type { Pose } from "../../geometry/pose.js";
import type { FramePyramid } from "../image/frame-pyramid.js";
import { hasChanged, type Thumbnail } from "../image/picture-change.js";
import { isSameFit } from "../model/distinct.js";
import type { Hints } from "./leads.js";

/** Searches of one picture without a pause. Each tries other rolls and distances, and the last few try the borders. */
const EAGER_SEARCHES = 12;
/** Frames between the searches after those: at first, how many times more each time, and at most. */
const PAUSE = { first: 4, growth: 3, longest: 600 };

/** Searches less and less often while the picture stays the same. It counts frames, so a run is repeatable. */
export class SearchPace {
  private still: { readonly picture: Thumbnail; readonly hints: readonly (Pose | undefined)[] } | undefined;
  private searches = 0;
  private lastSearch = 0;

  constructor(private readonly frame: FramePyramid) {}

  /** Whether the current frame can go without a search. */
  isResting({ initPose, expected }: Hints): boolean {
    const hints = [initPose, expected?.pose];
    const { frame, still } = this;
    const isSame = (hint: Pose | undefined, index: number): boolean => {
      const before = still?.hints[index];
      return hint && before ? isSameFit(hint, before) : hint === before;
    };
    if (!still || !hints.every(isSame) || hasChanged(still.picture, frame.thumbnail)) {
      this.still = { picture: frame.thumbnail, hints };
      this.searches = 0;
    }
    if (this.searches < EAGER_SEARCHES || this.lastSearch === frame.number) return false;
    const pause = Math.min(PAUSE.longest, PAUSE.first * PAUSE.growth ** (this.searches - EAGER_SEARCHES));
    return frame.number - this.lastSearch < pause;
  }

  /** Notes a search of the current frame, or a share of one. */
  count(share = 1): void {
    this.searches += share;
    this.lastSearch = this.frame.number;
  }

  /** The next frame counts as a new picture. */
  wake(): void {
    this.still = undefined;
  }
}
