import type { Pose } from "../geometry/pose.js";
import type { Appearance } from "./appearance.js";
import { AutoInit } from "./auto-init.js";
import { findCloseUpAgain } from "./close-ups.js";
import type { InitView } from "./init-view.js";
import { learnView, viewpointAround } from "./init-views.js";
import { type Attempt, bestOf, foundAnywhere, isBeyondDoubt } from "./proof.js";
import { catchUp, findAgain, findNear } from "./recovery.js";
import { isGoodStart } from "./state-rules.js";
import { Trial } from "./trial.js";
import { ViewMemory } from "./view-memory.js";
import type { Workbench } from "./workbench.js";

/** Where something other than the object's own image says that it is. */
export interface Expectation {
  readonly pose: Pose;
  /** Whether it cannot be anywhere else. */
  readonly isSure: boolean;
}

type Way = () => Attempt | undefined;

/** Clutter gets another chance in every frame, so each search in vain adds these log odds to what a find needs, up to a limit. */
const WARINESS = { perSearch: 0.5, most: 1 };
/** Log odds for a find that has the colours which the object was last tracked with, and for one that has not. */
const LOOKS = { familiar: 1, strange: -2 };
/** Searches in vain before the borders get searches of their own. Most losses are over sooner. */
const MISSES_BEFORE_BORDERS = 4;
/** The margin of a fit that the user's thresholds turn down. */
const REFUSED = -100;

/** Every way to one model that is not being followed. Poses are the unit model's. */
export class Finder {
  lastTracked: Pose | undefined;
  /** What a detector found in an earlier frame. */
  suggestion: Pose | undefined;
  private readonly memory: ViewMemory;
  private readonly trial: Trial;
  private autoInit: AutoInit | undefined;
  private searchesInVain = 0;
  /** Of AutoInit's whole views, in a row with no tracked frame between. A detector counts these too. */
  private wholeMisses = 0;
  private knowsLooks = false;

  constructor(
    private readonly bench: Workbench,
    private readonly appearance: Appearance,
  ) {
    this.memory = new ViewMemory(bench.kernels);
    this.trial = new Trial(bench);
  }

  get hasInitViews(): boolean {
    return this.autoInit !== undefined;
  }

  setInitViews(views: readonly InitView[]): void {
    this.autoInit?.dispose();
    this.autoInit = views.length > 0 ? new AutoInit(this.bench, views) : undefined;
    if (!this.bench.settings.detectElsewhere) this.autoInit?.prepare();
  }

  seenViews(): InitView[] {
    return this.memory.poses.map((pose) => learnView(this.bench, viewpointAround(this.bench, pose), {}));
  }

  /** @param isSure Whether the track is beyond doubt, so that its looks are surely the object's. */
  remember(tracked: Pose, isSure: boolean): void {
    this.knowsLooks = isSure;
    this.wholeMisses = 0;
    this.memory.remember(tracked, this.appearance.surface);
    this.lastTracked = tracked;
  }

  /** Ends the search, and with it whatever was being followed unseen. */
  rest(): void {
    this.suggestion = undefined;
    this.searchesInVain = this.wholeMisses = 0;
    this.trial.end();
  }

  /** Tries each way in turn, the likeliest first. Gives the best attempt even if it is not convincing. */
  find(initPose: Pose | undefined, expected: Expectation | undefined): Attempt | undefined {
    const { bench, appearance, lastTracked } = this;
    const asExpected =
      expected && bench.shareInView(expected.pose) > 0 ? () => findNear(bench, appearance, expected.pose) : undefined;
    if (expected?.isSure) {
      this.rest();
      return this.firstOf([asExpected]);
    }
    return this.firstOf([
      asExpected,
      lastTracked && (() => findCloseUpAgain(bench, lastTracked)),
      lastTracked && (() => findAgain(bench, appearance, this.memory, lastTracked)),
      initPose && (() => findNear(bench, appearance, initPose)),
      () => this.trial.advance(),
      () => {
        const attempt = this.findAnywhere();
        if (!attempt) return undefined;
        this.trial.consider(attempt);
        const wariness = Math.min(WARINESS.most, WARINESS.perSearch * this.searchesInVain++);
        return { ...attempt, margin: attempt.margin - wariness };
      },
    ]);
  }

  /** AutoInit's answer: a detector's that has just come, or else that of a search on this thread. */
  findAnywhere(): Attempt | undefined {
    const { bench, appearance, suggestion } = this;
    this.suggestion = undefined;
    const attempt = this.firstOf([
      suggestion && (() => findCloseUpAgain(bench, suggestion)),
      suggestion && (() => catchUp(bench, appearance, suggestion)),
      bench.settings.detectElsewhere ? undefined : () => this.detect(),
    ]);
    if (!attempt || !this.knowsLooks) return attempt;
    bench.moveTo(attempt.finding.pose);
    const isFamiliar = appearance.hasUsualColours(appearance.separation(bench.roughView()));
    return { ...attempt, margin: attempt.margin + (isFamiliar ? LOOKS.familiar : LOOKS.strange) };
  }

  /** AutoInit alone. */
  detect(): Attempt | undefined {
    const findings = this.autoInit?.find(this.appearance) ?? [];
    const whole = bestOf(findings.map((finding) => this.checked(foundAnywhere(this.bench, finding))));
    if (whole && whole.margin >= 0 && isBeyondDoubt(whole.finding)) return whole;
    this.wholeMisses = whole && whole.margin >= 0 ? 0 : this.wholeMisses + 1;
    const cutOff = this.wholeMisses > MISSES_BEFORE_BORDERS ? this.autoInit?.findAtBorder(this.appearance) : undefined;
    const others = [cutOff && foundAnywhere(this.bench, cutOff), this.autoInit?.findCloseUp()];
    const best = bestOf([whole, ...others.map((attempt) => this.checked(attempt))]);
    if (!best || !this.bench.model.isLarge) return best;
    // The search for a close-up draws more views than are kept.
    this.bench.moveTo(best.finding.pose);
    return { ...best, finding: { ...best.finding, view: this.bench.view() } };
  }

  /** Keeps AutoInit's views. */
  forget(): void {
    this.rest();
    this.lastTracked = undefined;
    this.knowsLooks = false;
    this.memory.forget();
    if (this.autoInit) this.autoInit.searches = 0;
  }

  dispose(): void {
    this.forget();
    this.trial.dispose();
    this.setInitViews([]);
  }

  private checked(attempt: Attempt | undefined): Attempt | undefined {
    return !attempt || isGoodStart(this.bench, attempt.finding) ? attempt : { ...attempt, margin: REFUSED };
  }

  private firstOf(ways: readonly (Way | undefined)[]): Attempt | undefined {
    let closest: Attempt | undefined;
    for (const way of ways) {
      closest = bestOf([closest, this.checked(way?.())]);
      if (closest && closest.margin >= 0) break;
    }
    return closest;
  }
}
