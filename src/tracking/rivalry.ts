import { compose, invert, type Pose } from "../geometry/pose.js";
import { angleBetween, NO_ROTATION } from "../geometry/quaternion.js";
import { isInOnePlace, isSamePose } from "./distinct.js";
import { bestFirst, type Clues, examine, type Finding, leadInPlace, nudged, turnedRound } from "./examination.js";
import { screen } from "./judge.js";
import { barFor } from "./proof.js";
import type { Workbench } from "./workbench.js";

/** Symmetries that are screened at a time. One within these log odds of the track's own screening is judged. */
const SCREENED = 10;
const PROMISING = 0.3;
/** Log odds by which a rival must lead in a frame for that to count, and the sum of those leads at which it wins. */
const NOISE = 1;
const DECISIVE = 3;
/** The least margin, as of a find anywhere, with which a rival can lead at all. */
const LEAST_MARGIN = -1.5;

/** Radians within which a rival is the track's own pose, and within which it is a correction of that. */
const SAME_TURN = 0.08;
const SLIP = 0.6;
/** How far the neighbouring rotations are that a track may have slipped from. */
const SLIP_NUDGES = 1.5;

/**
 * Weighs a track against the poses that look much like it. A track has its past on its side, and one frame can
 * mislead, so a rival's lead is summed over the frames (Page's cumulative sum).
 */
export class Rivalry {
  private next = 0;
  /** The leading rival, as a motion of the model. */
  private challenger: Pose | undefined;
  private lead = 0;

  constructor(private readonly bench: Workbench) {}

  get isOpen(): boolean {
    return this.challenger !== undefined;
  }

  /** Whether a rival is half way to winning. */
  get isClose(): boolean {
    return this.lead > DECISIVE / 2;
  }

  /** Tries the leading rival, or else the next few symmetries and perhaps the neighbouring rotations. Gives a rival that has won. */
  advance(clues: Clues, own: Finding, mayHaveSlipped: boolean): Finding | undefined {
    const start = this.challenger ? compose(own.pose, this.challenger) : this.promising(clues, own, mayHaveSlipped);
    return start && this.weigh(examine(this.bench, clues, start), own);
  }

  /** Takes a finding in the track's own place. Gives it back if it has won. */
  weigh(rival: Finding, own: Finding): Finding | undefined {
    const ahead = leadInPlace(rival, own) - NOISE;
    const isWorthy = rival.logOdds - barFor(rival) > LEAST_MARGIN;
    // Much the same pose, fitted afresh, only puts right a track that has slipped.
    if (isWorthy && ahead > 0 && isInOnePlace(rival.pose, own.pose) && angleBetween(rival.pose.q, own.pose.q) < SLIP)
      return rival;
    const isKnown = this.challenger && isSamePose(compose(own.pose, this.challenger), rival.pose);
    this.lead = isWorthy ? (isKnown ? this.lead : this.lead / 2) + ahead : 0;
    this.challenger = this.lead > 0 ? compose(invert(own.pose), rival.pose) : undefined;
    this.lead = Math.max(0, this.lead);
    return this.lead > DECISIVE ? rival : undefined;
  }

  private promising(clues: Clues, own: Finding, mayHaveSlipped: boolean): Pose | undefined {
    const { bench } = this;
    const all = bench.model.symmetries.filter(({ isExact }) => clues.usesPaint || !isExact);
    const some = Array.from({ length: Math.min(all.length, SCREENED) }, () => all[this.next++ % all.length]);
    const slight = all.filter(({ motion }) => angleBetween(motion.q, NO_ROTATION) < SLIP);
    const rivals = turnedRound(bench, clues, own.pose, [...new Set([...slight, ...some])]);
    if (mayHaveSlipped) rivals.push(...nudged(bench, clues, own.pose, SLIP_NUDGES));
    if (rivals.length === 0) return undefined;
    bench.moveTo(own.pose);
    const ownScore = screen(bench, bench.roughView(), clues.usesPaint);
    const rival = bestFirst(rivals).find(({ pose }) => angleBetween(pose.q, own.pose.q) > SAME_TURN);
    return rival && rival.score > ownScore - PROMISING ? rival.pose : undefined;
  }
}
