import type { Pose } from "../../geometry/pose.js";
import { AnywhereSearch } from "../autoinit/anywhere-search.js";
import { findCloseUpAgain } from "../autoinit/close-ups.js";
import type { InitView } from "../autoinit/init-view.js";
import { learnView, viewpointAround } from "../autoinit/init-views.js";
import type { FitContext } from "../fit-context.js";
import type { Appearance } from "../following/appearance.js";
import { firstOf } from "../following/state-rules.js";
import type { Finding } from "../judging/examination.js";
import { type Attempt, HOPELESS_MARGIN } from "../judging/proof.js";
import { rejectionOf } from "../judging/rejection.js";
import { adopt, foundAsLead } from "./adoption.js";
import { Briefing } from "./briefing.js";
import { bestLead, type Hints, type Lead } from "./leads.js";
import { catchUp, findNear, probeNear, rateNear, recognizeAgain, searchAgain } from "./recovery.js";
import { SearchPace } from "./search-pace.js";
import { Trial } from "./trial.js";
import { ViewMemory } from "./view-memory.js";

/** Clutter gets another chance in every frame, so each search in vain adds these log odds to what a find needs, up to a limit. */
const WARINESS = { perSearch: 0.5, most: 1 };
/** Log odds for a find that has the colours which the object was last tracked with, and for one that has not. */
const LOOKS = { familiar: 1, strange: -2 };
/** What a probe counts for in the pace, beside a whole search. */
const PROBE_SHARE = 0.5;
/** Log odds by which a lead fits worse where the object is no longer in its place. */
const OUTRUN = 1;

/** Every way to one model that is not being followed. Poses are the unit model's. */
export class Finder {
  lastTracked: Pose | undefined;
  /** What another thread has just found. It is good for one frame. */
  lead: Lead | undefined;
  /** The best fit of the latest search. */
  bestFit: Pick<Lead, "pose" | "quality" | "reason"> | undefined;
  readonly pace: SearchPace;
  readonly memory: ViewMemory;
  readonly briefing: Briefing;
  private readonly trial: Trial;
  private anywhere: AnywhereSearch | undefined;
  private searchesInVain = 0;
  private latestLeads: Lead[] = [];
  private knowsLooks = false;

  constructor(
    private readonly context: FitContext,
    private readonly appearance: Appearance,
  ) {
    this.memory = new ViewMemory(context.kernels);
    this.trial = new Trial(context);
    this.pace = new SearchPace(context.frame);
    this.briefing = new Briefing(context, this);
  }

  get hasInitViews(): boolean {
    return this.anywhere !== undefined;
  }

  /** Whether this thread leaves every search of the current frame to another. */
  get onlyAdopts(): boolean {
    return Boolean(this.context.settings.detectElsewhere && this.context.frame.options.isLive);
  }

  setInitViews(views: readonly InitView[]): void {
    this.anywhere?.autoInit.dispose();
    this.anywhere = views.length > 0 ? new AnywhereSearch(this.context, this.appearance, views) : undefined;
    if (!this.context.settings.detectElsewhere) this.anywhere?.autoInit.prepare();
    this.pace.wake();
  }

  seenViews(): InitView[] {
    return this.memory.poses.map((pose) => learnView(this.context, viewpointAround(this.context, pose), {}));
  }

  /** @param isSure Whether the track is beyond doubt, so that its looks are surely the object's. */
  remember(tracked: Pose, isSure: boolean): void {
    this.knowsLooks = isSure;
    this.briefing.nearSearches = 0;
    if (this.anywhere) this.anywhere.misses = 0;
    this.memory.remember(tracked, this.appearance.surface);
    this.lastTracked = tracked;
  }

  /** Ends the search, and with it whatever was being followed unseen. */
  rest(): void {
    this.lead = this.briefing.outrun = undefined;
    this.bestFit = undefined;
    this.searchesInVain = 0;
    this.latestLeads = [];
    if (this.anywhere) this.anywhere.misses = 0;
    this.trial.end();
    this.pace.wake();
  }

  /**
   * Tries each way in turn, the likeliest first. Gives the best attempt even if it is not convincing.
   * @param hasTurn Without it, the init pose and AutoInit's views are left out.
   */
  find(hints: Hints, hasTurn = true): Attempt | undefined {
    const { context, appearance, lastTracked, lead } = this;
    const { initPose, expected } = hints;
    if (expected?.isSure) this.rest();
    const isResting = this.pace.isResting(hints);
    if (this.onlyAdopts) {
      const onTrial = isResting ? undefined : () => convincing(this.trial.advance());
      return firstOf(context, [onTrial, lead && (() => this.adopt(lead, hints))]);
    }
    if (isResting && !lead) return undefined;
    if (hasTurn && !(context.settings.detectElsewhere && this.anywhere)) this.pace.count();
    const asExpected =
      expected && context.shareInView(expected.pose) > 0
        ? () => findNear(context, appearance, expected.pose)
        : undefined;
    const others = [
      lastTracked && (() => findCloseUpAgain(context, lastTracked)),
      lastTracked &&
        (() => this.recognize(lastTracked, searchAgain(context, appearance, lastTracked, this.memory.some()))),
      hasTurn && initPose ? () => findNear(context, appearance, initPose) : undefined,
      () => this.trial.advance(),
      hasTurn ? () => this.warily(this.findAnywhere()) : undefined,
    ];
    const best = firstOf(context, [asExpected, ...(expected?.isSure ? [] : others)]);
    this.bestFit = best && rejectionOf(context, best);
    return best;
  }

  /** AutoInit's answer: one that has just come from the other thread, or else that of a search on this one. */
  findAnywhere(): Attempt | undefined {
    const { context, appearance, lead } = this;
    if (!context.settings.detectElsewhere) return this.byLooks(this.anywhere?.find());
    if (lead?.way !== "anywhere" || lead.margin < HOPELESS_MARGIN) return undefined;
    if (this.onlyAdopts)
      return this.byLooks(adopt(context, appearance, lead, (finding) => foundAsLead(context, lead, finding)));
    const pose = context.model.toUnitPose(lead.pose);
    return this.byLooks(
      firstOf(context, [() => findCloseUpAgain(context, pose), () => catchUp(context, appearance, pose)]),
    );
  }

  /** AutoInit's search on this thread, for a frame that waits for it although it mostly runs elsewhere. */
  findNow(): Attempt | undefined {
    return this.context.settings.detectElsewhere && !this.onlyAdopts ? this.anywhere?.find() : undefined;
  }

  /** See `Contender`. */
  probe(hints: Hints): number | undefined {
    const { context, appearance, anywhere } = this;
    if (context.settings.detectElsewhere || this.pace.isResting(hints)) return undefined;
    this.pace.count(PROBE_SHARE);
    const odds = [
      anywhere?.autoInit.probe(appearance),
      hints.initPose && probeNear(context, appearance, hints.initPose),
    ];
    return odds.some((each) => each !== undefined) ? Math.max(...odds.map((each) => each ?? -Infinity)) : undefined;
  }

  /** Keeps AutoInit's views. */
  forget(): void {
    this.rest();
    this.lastTracked = undefined;
    this.knowsLooks = false;
    this.memory.forget();
    this.anywhere?.autoInit.forget();
  }

  dispose(): void {
    this.forget();
    this.trial.dispose();
    this.setInitViews([]);
  }

  /** Counts a search of the current frame, unless the picture has long been the same. */
  takesTurn(hints: Hints): boolean {
    const isDue = !this.pace.isResting(hints);
    if (isDue) this.pace.count();
    return isDue;
  }

  private adopt(lead: Lead, { initPose, expected }: Hints): Attempt | undefined {
    const { context, appearance, lastTracked } = this;
    const { way, margin } = lead;
    // The two scopes answer in turn, and the quality must not flicker between them.
    this.latestLeads[way === "anywhere" ? 1 : 0] = lead;
    this.bestFit = bestLead(this.latestLeads.filter(Boolean));
    if (expected?.isSure && way !== "expected") return undefined;
    if (margin < 0 && !(way === "anywhere" && this.trial.wants(margin))) return undefined;
    const given = { expected: expected?.pose, initPose, again: lastTracked, anywhere: undefined }[way];
    const rate = (pose: Pose, finding: Finding): Attempt | undefined =>
      way === "again" ? this.recognize(pose, [finding]) : rateNear(context, pose, finding);
    const attempt =
      way === "anywhere"
        ? this.warily(this.findAnywhere())
        : given && adopt(context, appearance, lead, (finding) => rate(given, finding));
    const isOutrun =
      way === "anywhere" && margin >= 0 && (attempt?.finding.logOdds ?? -Infinity) < lead.logOdds - OUTRUN;
    if (isOutrun) this.briefing.outrun = context.model.toUnitPose(lead.pose);
    return margin >= 0 ? attempt : convincing(attempt);
  }

  private recognize(last: Pose, findings: readonly Finding[]): Attempt | undefined {
    return recognizeAgain(this.context, this.appearance, this.memory, last, findings);
  }

  /** Puts a find on trial, and asks more of it after searches in vain. */
  private warily(attempt: Attempt | undefined): Attempt | undefined {
    if (!attempt) return undefined;
    this.trial.consider(attempt);
    const wariness = Math.min(WARINESS.most, WARINESS.perSearch * this.searchesInVain++);
    return { ...attempt, margin: attempt.margin - wariness };
  }

  private byLooks(attempt: Attempt | undefined): Attempt | undefined {
    const { context, appearance } = this;
    if (!attempt || !this.knowsLooks) return attempt;
    context.moveTo(attempt.finding.pose);
    const isFamiliar = appearance.hasUsualColours(appearance.separation(context.roughView()));
    return { ...attempt, margin: attempt.margin + (isFamiliar ? LOOKS.familiar : LOOKS.strange) };
  }
}

function convincing(attempt: Attempt | undefined): Attempt | undefined {
  return attempt && attempt.margin >= 0 ? attempt : undefined;
}
