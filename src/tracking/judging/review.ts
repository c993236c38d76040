import { angleBetween, type Quaternion } from "../../geometry/quaternion.js";
import type { FitContext } from "../fit-context.js";
import type { Fit } from "../following/agreement.js";
import type { Appearance } from "../following/appearance.js";
import { isInOnePlace } from "../model/distinct.js";
import { type Finding, weigh } from "./examination.js";
import { type Attempt, barFor } from "./proof.js";
import { Rivalry } from "./rivalry.js";

/** Frames between two verdicts on a track that gives no cause for doubt. */
const QUIET_FRAMES = { asGiven: 8, found: 3 };
/** Radians of turning after which a found track is judged sooner: it slips when it turns fast. */
const QUIET_TURN = 0.1;
/** A verdict this far below the mean is a sign that the track has slipped. */
const FALL = 1.5;
/** How fast the mean margin follows each verdict's. */
const RATE = 0.5;
/** Margins, as of a find anywhere, below which a track is weak, and below which it is not to be called tracked. */
const WEAK = -2;
const CONTESTED = -1.5;
const UNLIKELY = -3.5;
const UNLIKELY_AS_GIVEN = -8;
/** A near-symmetric object that falls this far below its best, to this margin, may have turned under its track. */
const TURNED = { fall: 3, margin: 1 };
/** A track that was never likely, as of a covered or rough model, may fall this far below its best. */
const ALLOWED_FALL = 5;
/** Until a track has reached this margin, it may be of something else. */
const BEYOND_DOUBT = 2.5;
/** Log odds by which a find elsewhere must beat a track that is in doubt, and one that has been beyond it. */
const CLEARLY_BETTER = { doubted: 1.5, sure: 4 };
/** Frames between two searches for something better: at first, and at most. */
const SEARCH_PAUSE = { first: 1, longest: 16 };
/** Verdicts in a row by which the model's colours must be this much less likely than its shape to be taken for untrue. */
const DISAGREEMENT = { verdicts: 5, logOdds: 2 };

/** Keeps one track open to doubt: judges it now and then, and weighs its rivals. */
export class Review {
  private margin: number;
  private bestMargin: number;
  private framesSinceVerdict = 0;
  private judgedRotation: Quaternion;
  private readonly rivalry: Rivalry;
  private searchPause = SEARCH_PAUSE.first;
  private framesSinceSearch = 0;
  private disagreements = 0;

  /** @param hasRivals False where the user has said which way round the object is, and nothing has been lost since.
   * @param before That of the track which this one corrects. */
  constructor(
    private readonly context: FitContext,
    private readonly appearance: Appearance,
    start: Finding,
    readonly hasRivals: boolean,
    before?: Review,
  ) {
    this.rivalry = new Rivalry(context);
    this.judgedRotation = start.pose.q;
    this.margin = start.logOdds - barFor(start);
    this.bestMargin = Math.max(this.margin, before?.bestMargin ?? -Infinity);
    this.learnOfPaint(start);
  }

  get usesPaint(): boolean {
    return this.context.usesPaint && this.context.paintTrust === "proven";
  }

  /** Whether a search could well find something better. */
  get isWeak(): boolean {
    return (
      this.margin < WEAK ||
      this.bestMargin < BEYOND_DOUBT ||
      (this.context.usesPaint && this.context.paintTrust === "unknown")
    );
  }

  get hasBeenSure(): boolean {
    return this.bestMargin >= BEYOND_DOUBT;
  }

  /** Whether the pose is too doubtful to be called `tracked`, although the object is still there. */
  get isContested(): boolean {
    if (!this.hasRivals) return false;
    const { margin, bestMargin } = this;
    const mayHaveTurned =
      this.context.model.symmetries.length > 0 && margin < Math.min(TURNED.margin, bestMargin - TURNED.fall);
    return this.rivalry.isClose || mayHaveTurned || margin < Math.min(CONTESTED, bestMargin - FALL);
  }

  get isUnlikely(): boolean {
    return (
      this.margin <
      Math.min(
        this.hasRivals ? UNLIKELY : UNLIKELY_AS_GIVEN,
        this.bestMargin - (this.bestMargin < BEYOND_DOUBT && this.hasRivals ? 0 : ALLOWED_FALL),
      )
    );
  }

  /** Whether the verdict is as good as a start from an init pose needs. */
  get isLikely(): boolean {
    return this.margin > Math.max(UNLIKELY_AS_GIVEN, this.bestMargin - ALLOWED_FALL / 2);
  }

  /** Gives the pose turned round if that is clearly better. @param isSuspect Whether following went worse than usual. */
  update(fit: Fit, isSuspect: boolean): Finding | undefined {
    this.framesSinceSearch++;
    const isDue =
      isSuspect ||
      this.rivalry.isOpen ||
      (this.hasRivals && angleBetween(fit.pose.q, this.judgedRotation) > QUIET_TURN) ||
      (this.hasRivals && this.margin < Math.min(BEYOND_DOUBT, this.bestMargin - FALL));
    if (++this.framesSinceVerdict < (this.hasRivals ? QUIET_FRAMES.found : QUIET_FRAMES.asGiven) && !isDue)
      return undefined;
    this.framesSinceVerdict = 0;
    this.judgedRotation = fit.pose.q;
    const latest = weigh(this.context, fit, this.usesPaint);
    const mayHaveSlipped =
      latest.logOdds - barFor(latest) < Math.max(this.margin, Math.min(BEYOND_DOUBT, this.bestMargin)) - FALL;
    this.margin += RATE * (latest.logOdds - barFor(latest) - this.margin);
    this.bestMargin = Math.max(this.bestMargin, this.margin);
    this.learnOfPaint(latest);
    return this.hasRivals
      ? this.rivalry.advance({ appearance: this.appearance, usesPaint: latest.usesPaint }, latest, mayHaveSlipped)
      : undefined;
  }

  /** Each call that answers true makes the next pause longer. */
  isSearchDue(): boolean {
    if (!this.isWeak) this.searchPause = SEARCH_PAUSE.first;
    if (!this.isWeak || this.framesSinceSearch < this.searchPause) return false;
    this.framesSinceSearch = 0;
    this.searchPause = Math.min(SEARCH_PAUSE.longest, 1.5 * this.searchPause);
    return true;
  }

  /** Whether a find in the current frame should take the place of this fit of the track. */
  isBeatenBy({ finding, margin }: Attempt, fit: Fit): boolean {
    const own = weigh(this.context, fit, finding.usesPaint);
    const lead = finding.logOdds - own.logOdds;
    const isSure = this.hasBeenSure;
    if (isInOnePlace(finding.pose, fit.pose) && (isSure || margin < 0 || lead <= CLEARLY_BETTER.doubted))
      return this.rivalry.weigh(finding, own) !== undefined;
    return margin >= 0 && lead > (isSure ? CLEARLY_BETTER.sure : CLEARLY_BETTER.doubted);
  }

  private learnOfPaint({ byPaint, byShape }: Finding): void {
    const { context } = this;
    if (byPaint === undefined || context.paintTrust === "proven") return;
    this.disagreements = byPaint < Math.min(0, byShape - DISAGREEMENT.logOdds) ? this.disagreements + 1 : 0;
    if (byPaint > Math.max(byShape, 0)) context.paintTrust = "proven";
    else if (this.disagreements >= DISAGREEMENT.verdicts) context.paintTrust = "refuted";
  }
}
