import { compose, invert, type Pose } from "../../geometry/pose.js";
import { angleBetween, NO_ROTATION } from "../../geometry/quaternion.js";
import type { FitContext } from "../fit-context.js";
import { distinct, FITS_APART, isInOnePlace, isSamePose } from "../model/distinct.js";
import type { Symmetry } from "../model/symmetries.js";
import {
  bestFirst,
  type Candidate,
  type Clues,
  examine,
  examineRoughly,
  type Finding,
  leadInPlace,
  nudged,
  screenAt,
  turnedRound,
} from "./examination.js";
import { barFor } from "./proof.js";

/** Symmetries that are screened at a time. Of those within these log odds of the track's own screening, so many are judged. */
const SCREENED = 10;
const PROMISING = 0.3;
const JUDGED = 3;
/** Log odds by which a rival must lead in a frame for that to count, and the sum of those leads at which it wins. */
const NOISE = 1;
const DECISIVE = 3;
/** Where the verdicts by shape are this close, only the print differs, and a smaller lead counts. */
const SAME_SHAPE = 0.7;
const PRINT_NOISE = 0.15;
/** One frame never decides alone. */
const MOST_A_FRAME = 2;
/** The lead with which a neighbouring pose is taken at once, and the radians up to which a symmetry is one. */
const WORTH_CORRECTING = 0.3;
const CORRECTED_TURN = 0.8;
/** The least margin, as of a find anywhere, with which a rival can lead at all. */
const LEAST_MARGIN = -1.5;

/** Radians within which a rival is the track's own pose, and within which it is a correction of that. */
const SAME_TURN = 0.08;
const SLIP = 0.6;
/** How far the neighbouring rotations are that a track may have slipped from. */
const SLIP_NUDGES = 1.5;

function isWorthy(rival: Finding): boolean {
  return rival.logOdds - barFor(rival) > LEAST_MARGIN;
}

/**
 * Weighs a track against the poses that look much like it. A track has its past on its side, and one frame can
 * mislead, so a rival's lead is summed over the frames (Page's cumulative sum).
 */
export class Rivalry {
  private next = 0;
  /** The leading rival, as a motion of the model. */
  private challenger: Pose | undefined;
  private lead = 0;

  constructor(private readonly context: FitContext) {}

  get isOpen(): boolean {
    return this.challenger !== undefined;
  }

  /** Whether a rival is half way to winning. */
  get isClose(): boolean {
    return this.lead > DECISIVE / 2;
  }

  /** Tries to put a slipped track right, and then the leading rival or the next few symmetries. Gives what has won. */
  advance(clues: Clues, own: Finding, mayHaveSlipped: boolean): Finding | undefined {
    const corrected = mayHaveSlipped ? this.correct(clues, own) : undefined;
    if (corrected && isWorthy(corrected) && leadInPlace(corrected, own) > WORTH_CORRECTING) return corrected;
    const start = this.challenger ? compose(own.pose, this.challenger) : this.promising(clues, own);
    const standard = corrected && leadInPlace(corrected, own) > 0 ? corrected : own;
    return start && this.weigh(examine(this.context, clues, start), own, standard);
  }

  /** Takes a finding in the track's own place. Gives it back if it has won, against `standard` if given. */
  weigh(rival: Finding, own: Finding, standard: Finding = own): Finding | undefined {
    const isSlip = angleBetween(rival.pose.q, own.pose.q) < SLIP;
    const isByPrint = own.usesPaint && !isSlip && Math.abs(rival.byShape - standard.byShape) < SAME_SHAPE;
    const ahead = Math.min(MOST_A_FRAME, leadInPlace(rival, standard) - (isByPrint ? PRINT_NOISE : NOISE));
    // Much the same pose, fitted afresh, only puts right a track that has slipped.
    if (isWorthy(rival) && ahead > 0 && isSlip && isInOnePlace(rival.pose, own.pose)) return rival;
    const isKnown = this.challenger && isSamePose(compose(own.pose, this.challenger), rival.pose);
    this.lead = isWorthy(rival) ? (isKnown ? this.lead : this.lead / 2) + ahead : 0;
    this.challenger = this.lead > 0 ? compose(invert(own.pose), rival.pose) : undefined;
    this.lead = Math.max(0, this.lead);
    return this.lead > DECISIVE ? rival : undefined;
  }

  private symmetries({ usesPaint }: Clues): Symmetry[] {
    return this.context.model.symmetries.filter(({ isExact }) => usesPaint || !isExact);
  }

  /** The best of the poses that the track may have slipped from. */
  private correct(clues: Clues, own: Finding): Finding | undefined {
    const { context } = this;
    const slight = this.symmetries(clues).filter(({ motion }) => angleBetween(motion.q, NO_ROTATION) < CORRECTED_TURN);
    const candidates = [
      ...turnedRound(context, clues, own.pose, slight),
      ...nudged(context, clues, own.pose, SLIP_NUDGES),
    ];
    const others = bestFirst(candidates).filter(({ pose }) => angleBetween(pose.q, own.pose.q) > SAME_TURN);
    const best = others.length > 0 ? this.judgeBest(clues, others) : undefined;
    return best && leadInPlace(best, own) > -NOISE ? examine(context, clues, best.pose) : undefined;
  }

  private promising(clues: Clues, own: Finding): Pose | undefined {
    const { context } = this;
    const all = this.symmetries(clues);
    const some = Array.from({ length: Math.min(all.length, SCREENED) }, () => all[this.next++ % all.length]);
    const slight = all.filter(({ motion }) => angleBetween(motion.q, NO_ROTATION) < SLIP);
    const rivals = turnedRound(context, clues, own.pose, [...new Set([...slight, ...some])]);
    if (rivals.length === 0) return undefined;
    const ownScore = screenAt(context, clues, own.pose);
    const promising = rivals.filter(
      ({ pose, score }) => score > ownScore - PROMISING && angleBetween(pose.q, own.pose.q) > SAME_TURN,
    );
    return promising.length < 2 ? promising[0]?.pose : this.judgeBest(clues, promising).pose;
  }

  /** The screen favours poses that hide a model's thin parts, so it does not decide alone. */
  private judgeBest(clues: Clues, candidates: readonly Candidate[]): Finding {
    return distinct(candidates, JUDGED, FITS_APART)
      .map(({ pose }) => examineRoughly(this.context, clues, pose))
      .sort((a, b) => leadInPlace(b, a))[0];
  }
}
