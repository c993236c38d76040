import type { Pose } from "../../geometry/pose.js";
import type { FitContext } from "../fit-context.js";
import type { Hints, SearchBrief, SearchScope } from "./leads.js";
import type { SearchPace } from "./search-pace.js";
import type { ViewMemory } from "./view-memory.js";

/** Near searches after a loss, before the slow one gets its turn. Most losses are over by then. */
const URGENT_SEARCHES = 4;

/** What a briefing reads of its `Finder`. */
interface Knowledge {
  readonly pace: SearchPace;
  readonly memory: ViewMemory;
  readonly lastTracked: Pose | undefined;
  readonly hasInitViews: boolean;
  readonly onlyAdopts: boolean;
}

/** How a frame has ended. */
interface Outcome {
  readonly hints: Hints;
  readonly isTracked: boolean;
  /** Whether a doubted track should be challenged. */
  isSearchDue(): boolean;
}

/** Decides which searches another thread should do for one model, and what it must know for them. */
export class Briefing {
  /** A convincing lead that the object had moved away from. */
  outrun: Pose | undefined;
  nearSearches = 0;
  private latest: { readonly frame: number; readonly outcome: Outcome } | undefined;

  constructor(
    private readonly context: FitContext,
    private readonly known: Knowledge,
  ) {}

  /** Whether the next search should be a near one, even if the last was. */
  get isUrgent(): boolean {
    if (!this.outcome || this.outcome.isTracked) return false;
    return this.outrun !== undefined || (this.known.lastTracked !== undefined && this.nearSearches < URGENT_SEARCHES);
  }

  /** Only a frame that was noted is searched. */
  note(outcome: Outcome): void {
    this.latest = { frame: this.context.frame.number, outcome };
  }

  /** For the current frame. Nothing if there is no such search to do. */
  brief(scope: SearchScope): SearchBrief | undefined {
    const { context, outcome, outrun } = this;
    const { pace, memory, lastTracked, hasInitViews, onlyAdopts } = this.known;
    if (!outcome || (outcome.isTracked && !(scope === "anywhere" && outcome.isSearchDue()))) return undefined;
    const { expected, initPose } = outcome.hints;
    if (pace.isResting(outcome.hints)) return undefined;
    const state = { paintTrust: context.paintTrust, leftOut: context.model.leftOut };
    if (scope === "anywhere") {
      if (!hasInitViews || expected?.isSure) return undefined;
      pace.count();
      return state;
    }
    const inView = expected && context.shareInView(expected.pose) > 0 ? expected.pose : undefined;
    const others = expected?.isSure ? {} : { initPose, lastTracked, outrun };
    if (!onlyAdopts || ![inView, ...Object.values(others)].some(Boolean)) return undefined;
    if (!hasInitViews) pace.count();
    this.nearSearches++;
    this.outrun = undefined;
    return { ...state, ...others, expected: inView, seen: memory.some() };
  }

  private get outcome(): Outcome | undefined {
    return this.latest?.frame === this.context.frame.number ? this.latest.outcome : undefined;
  }
}
