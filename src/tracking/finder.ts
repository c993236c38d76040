import type { Pose } from "../geometry/pose.js";
import type { Appearance } from "./appearance.js";
import { AutoInit } from "./auto-init.js";
import type { Attempt, Finding } from "./examination.js";
import type { InitView } from "./init-view.js";
import { learnView, viewpointAround } from "./init-views.js";
import { catchUp, findAgain, findNear } from "./recovery.js";
import { isGoodStart } from "./state-rules.js";
import { ViewMemory } from "./view-memory.js";
import type { Workbench } from "./workbench.js";

/** Where something other than the object's own image says that it is. */
export interface Expectation {
  readonly pose: Pose;
  /** Whether it cannot be anywhere else. */
  readonly isSure: boolean;
}

/** Every way to one model that is not being followed. Poses are the unit model's. */
export class Finder {
  lastTracked: Pose | undefined;
  /** What a detector found in an earlier frame. */
  suggestion: Pose | undefined;
  private readonly memory: ViewMemory;
  private autoInit: AutoInit | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly appearance: Appearance,
  ) {
    this.memory = new ViewMemory(bench.kernels);
  }

  setInitViews(views: readonly InitView[]): void {
    this.autoInit?.dispose();
    this.autoInit = views.length > 0 ? new AutoInit(this.bench, views) : undefined;
  }

  seenViews(): InitView[] {
    return this.memory.poses.map((pose) => learnView(this.bench, viewpointAround(this.bench, pose), {}));
  }

  remember(tracked: Pose): void {
    this.memory.remember(tracked, this.appearance.surface);
    this.lastTracked = tracked;
    this.suggestion = undefined;
  }

  /** Tries each way in turn, the likeliest first. */
  find(initPose: Pose | undefined, expected: Expectation | undefined): Attempt {
    const { bench, appearance, lastTracked, suggestion } = this;
    this.suggestion = undefined;
    const asExpected =
      expected && bench.shareInView(expected.pose) > 0 ? () => findNear(bench, appearance, expected.pose) : undefined;
    if (expected?.isSure) return this.firstOf([asExpected]);
    return this.firstOf([
      asExpected,
      lastTracked && (() => findAgain(bench, appearance, this.memory, lastTracked)),
      initPose && (() => findNear(bench, appearance, initPose)),
      suggestion && (() => catchUp(bench, appearance, suggestion)),
      bench.settings.detectElsewhere ? undefined : () => this.detect(),
    ]);
  }

  /** AutoInit alone. */
  detect(): Attempt {
    const { autoInit } = this;
    return this.firstOf([autoInit && (() => autoInit.find(this.appearance, this.bench.settings.maxImageSize))]);
  }

  /** Keeps AutoInit's views. */
  forget(): void {
    this.lastTracked = undefined;
    this.suggestion = undefined;
    this.memory.forget();
  }

  dispose(): void {
    this.forget();
    this.setInitViews([]);
  }

  private firstOf(ways: readonly ((() => Attempt) | undefined)[]): Attempt {
    let closest: Finding | undefined;
    for (const way of ways) {
      const { finding, convincing } = way?.() ?? {};
      if (!finding) continue;
      if (convincing && isGoodStart(this.bench, finding)) return { finding, convincing };
      if (!closest || finding.evidence > closest.evidence) closest = finding;
    }
    return { finding: closest, convincing: false };
  }
}
