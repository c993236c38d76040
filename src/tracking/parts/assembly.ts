import { intersect, isEmpty } from "../../geometry/box.js";
import { invert, type Pose } from "../../geometry/pose.js";
import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import { distance, normalize, type Vector3 } from "../../geometry/vector.js";
import type { FitContext } from "../fit-context.js";
import { qualityOf } from "../following/agreement.js";
import { type Clues, examine } from "../judging/examination.js";
import type { Attempt } from "../judging/proof.js";
import type { PartResult, Presence } from "../types.js";
import { testPart } from "./part-test.js";

/** What the frames have said of one part. */
interface Belief {
  presence: Presence;
  /** It stays out of the model while it cannot be seen. */
  isOut: boolean;
  /** Running means of the votes: from about here, and from the viewpoints before. */
  recent: number;
  earlier: number;
  viewpoint?: Vector3;
  agreement: number;
  /** How many more times it is tested out of turn. */
  doubt: number;
}

/** By mesh, so that beliefs outlast a change of the other parts. */
export type Beliefs = Map<TriangleMesh, Belief>;

/** How fast the recent mean follows each vote, and the most that one counts: no frame decides alone. */
const RATE = 0.3;
const MOST_A_VOTE = 0.25;
/** The mean at which a part is settled, and that below which it is in doubt again. */
const SETTLED = 0.09;
const UNSETTLED = 0.03;
/** Radians to a new viewpoint, and how much the earlier ones count. */
const NEW_VIEWPOINT = 0.15;
const EARLIER_WEIGHT = 0.4;
/** The mean at which a part is left out. That is soon undone, so it need not wait for the verdict. */
const SUSPECT = -0.05;
/** A part in doubt is tested so many times out of turn, with so many others in one frame. */
const DOUBT = { tests: 5, aFrame: 3 };
/** Frames between the tests that go round all parts. Each costs about as much as following does. */
const ROUTINE_FRAMES = 3;
/** A find that falls short is tried without the parts that have this vote against them: up to this share of all. */
const MISSING = { vote: -0.1, share: 0.5 };
/** The log odds by which it may fall short for that, and those that it costs: any model fits better without its misfits. */
const WORTH_A_TRY = -7;
const MISSING_PARTS_COST = 1;
/** With more parts than this, trying each would take too long. */
const MOST_TRIED = 24;

/** Decides which parts of an assembly are there, and keeps those that are not out of the model. */
export class Assembly {
  /** The numbers of the parts that are judged. None if there is only one. */
  private readonly judged: number[];
  private frames = 0;

  constructor(
    private readonly context: FitContext,
    private readonly beliefs: Beliefs,
  ) {
    const { parts } = context.model;
    const tracked = parts.flatMap(({ occluder, lines }, part) => (occluder || lines?.length === 0 ? [] : part));
    this.judged = tracked.length > 1 ? tracked : [];
    if (this.judged.every((part) => this.beliefOf(part).isOut)) this.forget();
    else this.tellModel();
  }

  /** Tests the next parts at a tracked pose. Says whether the model has changed, which ends all views. */
  update(pose: Pose): boolean {
    const { judged } = this;
    if (judged.length === 0) return false;
    const routine = this.frames % ROUTINE_FRAMES === 0 ? [judged[(this.frames / ROUTINE_FRAMES) % judged.length]] : [];
    this.frames++;
    const doubtOf = (part: number): number => this.beliefOf(part).doubt;
    const doubted = judged
      .filter(doubtOf)
      .sort((a, b) => doubtOf(b) - doubtOf(a))
      .slice(0, DOUBT.aFrame);
    let hasChanged = false;
    for (const part of new Set([...doubted, ...routine])) {
      const mean = this.hear(part, pose);
      const { isOut } = this.beliefOf(part);
      const isLast = judged.every((other) => other === part || this.beliefOf(other).isOut);
      if (isOut ? mean < UNSETTLED : mean > SUSPECT || isLast) continue;
      this.leaveOut([part], !isOut);
      hasChanged = true;
    }
    if (!hasChanged) return false;
    this.context.views.clear();
    // Those that it hid may show now.
    for (const belief of judged.map((part) => this.beliefOf(part)))
      if (belief.presence === "unknown") belief.doubt = DOUBT.tests;
    return true;
  }

  /** Tries a find that falls short again without the parts that seem to be missing. If that convinces, they stay out. */
  excuse(attempt: Attempt | undefined, clues: Clues): Attempt | undefined {
    const { context, judged } = this;
    if (!attempt || attempt.margin >= 0 || attempt.margin < WORTH_A_TRY || judged.length > MOST_TRIED) return attempt;
    const { pose, logOdds } = attempt.finding;
    const inModel = judged.filter((part) => !this.beliefOf(part).isOut);
    const missing = inModel.filter((part) => (testPart(context, part, pose).vote ?? 0) < MISSING.vote);
    if (missing.length === 0 || inModel.length - missing.length < (1 - MISSING.share) * judged.length) return attempt;
    const setOut = (isOut: boolean): void => {
      this.leaveOut(missing, isOut);
      context.views.clear();
    };
    setOut(true);
    const finding = examine(context, clues, pose);
    const margin = attempt.margin + finding.logOdds - logOdds - MISSING_PARTS_COST;
    if (margin >= 0) return { finding, margin };
    setOut(false);
    return attempt;
  }

  /** Adds each part's presence to its results. One that is left out has those of its last test. */
  describe(results: readonly Omit<PartResult, "presence">[], pose: Pose): PartResult[] {
    const { model, frame } = this.context;
    const { width, height } = frame.camera;
    return results.map((result, part) => {
      if (this.judged.length === 0) return { ...result, presence: "present" };
      const { presence, isOut, agreement } = this.beliefOf(part);
      if (!isOut) return { ...result, presence };
      const box = intersect(model.partBox(part, pose, frame.camera), frame.bounds);
      const shares = {
        left: box.left / width,
        top: box.top / height,
        right: box.right / width,
        bottom: box.bottom / height,
      };
      return {
        quality: qualityOf({ agreement }),
        correspondences: 0,
        box: isEmpty(box) ? undefined : shares,
        presence,
      };
    });
  }

  /** Leaves out the parts that another thread's assembly does. */
  assume(leftOut: readonly boolean[]): void {
    const wrong = this.judged.filter((part) => this.beliefOf(part).isOut !== leftOut[part]);
    for (const part of wrong) this.leaveOut([part], leftOut[part]);
    if (wrong.length > 0) this.context.views.clear();
  }

  /** All parts count again. Views must be drawn anew. */
  forget(): void {
    this.beliefs.clear();
    this.tellModel();
  }

  /** Takes in a frame's vote, and gives the mean of all. */
  private hear(part: number, pose: Pose): number {
    const belief = this.beliefOf(part);
    const { vote, agreement } = testPart(this.context, part, pose);
    const viewpoint = normalize(invert(pose).t);
    belief.viewpoint ??= viewpoint;
    if (distance(viewpoint, belief.viewpoint) > NEW_VIEWPOINT || vote === undefined) {
      belief.viewpoint = viewpoint;
      belief.earlier = (belief.earlier + belief.recent) / 2;
    }
    belief.agreement = agreement;
    belief.recent += RATE * (Math.max(-MOST_A_VOTE, Math.min(MOST_A_VOTE, vote ?? 0)) - belief.recent);
    const mean = belief.recent + EARLIER_WEIGHT * belief.earlier;
    const leaning = mean > 0 ? "present" : "absent";
    belief.presence = Math.abs(mean) > (leaning === belief.presence ? UNSETTLED : SETTLED) ? leaning : "unknown";
    const isAgainst = Math.abs(vote ?? 0) > SETTLED && belief.presence !== ((vote ?? 0) > 0 ? "present" : "absent");
    const isOpen = vote !== undefined && belief.presence === "unknown";
    belief.doubt = isAgainst ? Math.max(1, belief.doubt - 1) : isOpen ? Math.max(0, belief.doubt - 1) : 0;
    return mean;
  }

  private beliefOf(part: number): Belief {
    const { mesh } = this.context.model.parts[part];
    const belief = this.beliefs.get(mesh) ?? {
      presence: "unknown",
      isOut: false,
      recent: 0,
      earlier: 0,
      agreement: 0,
      doubt: DOUBT.tests,
    };
    this.beliefs.set(mesh, belief);
    return belief;
  }

  private leaveOut(parts: readonly number[], isOut: boolean): void {
    for (const part of parts) this.beliefOf(part).isOut = isOut;
    this.tellModel();
  }

  private tellModel(): void {
    const { model } = this.context;
    model.leaveOut((part) => this.beliefs.get(model.parts[part].mesh)?.isOut ?? false);
  }
}
