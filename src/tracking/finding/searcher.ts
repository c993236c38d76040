import type { Pose } from "../../geometry/pose.js";
import { AnywhereSearch } from "../autoinit/anywhere-search.js";
import { findCloseUpAgain } from "../autoinit/close-ups.js";
import type { InitView } from "../autoinit/init-view.js";
import { rehearse } from "../autoinit/rehearsal.js";
import type { FitContext } from "../fit-context.js";
import { Appearance } from "../following/appearance.js";
import { firstOf } from "../following/state-rules.js";
import type { Attempt } from "../judging/proof.js";
import { rejectionOf } from "../judging/rejection.js";
import type { Occlusions } from "../occlusions.js";
import { Assembly } from "../parts/assembly.js";
import type { TrackerSettings } from "../types.js";
import { type Lead, type SearchBrief, type SearchScope, type SearchShare, WHOLE_SEARCH } from "./leads.js";
import { catchUp, findNear, hopeAgain, probeNear, searchAgain } from "./recovery.js";

type Way = () => (Attempt & Pick<Lead, "way">) | undefined;

export interface SearchTask {
  readonly scope: SearchScope;
  readonly share: SearchShare;
}

function wayFrom(pose: Pose | undefined, way: Lead["way"], find: (pose: Pose) => Attempt | undefined): Way {
  return () => {
    const attempt = pose && find(pose);
    return attempt && { ...attempt, way };
  };
}

/** Looks for one model on behalf of a tracker on another thread. It learns nothing from the frames. */
export class Searcher {
  private readonly appearance: Appearance;
  private readonly assembly: Assembly;
  private anywhere: AnywhereSearch | undefined;
  private startsFromInitPose = true;

  constructor(
    private readonly context: FitContext,
    private readonly occlusions: Occlusions,
  ) {
    this.appearance = new Appearance(context.kernels);
    this.assembly = new Assembly(context, new Map());
  }

  /** Also does what the first search would have to. */
  setTarget(views: readonly InitView[], settings: TrackerSettings): void {
    const { context } = this;
    context.settings = { ...settings, learnsGradually: true };
    this.anywhere?.autoInit.dispose();
    rehearse(context);
    this.anywhere = views.length > 0 ? new AnywhereSearch(context, this.appearance, views) : undefined;
    this.anywhere?.autoInit.prepare();
  }

  /** Where its tracker has the object, in metres, so that no other is found in its place. */
  place(modelToCamera: Pose | undefined): void {
    this.occlusions.place(this.context, modelToCamera && this.context.model.toUnitPose(modelToCamera));
  }

  /** Looks for all of AutoInit's views, with what it was last told. */
  challenge(): Lead | undefined {
    const { paintTrust, model } = this.context;
    return this.search({ scope: "anywhere", share: WHOLE_SEARCH }, { paintTrust, leftOut: model.leftOut });
  }

  /** See `Contender`. */
  probe({ scope, share }: SearchTask, brief: SearchBrief): number | undefined {
    const { context, appearance } = this;
    const { initPose, lastTracked, expected, outrun } = brief;
    this.takeUp(brief, share);
    if (scope === "anywhere") return this.anywhere?.autoInit.probe(appearance);
    return initPose && !lastTracked && !expected && !outrun ? probeNear(context, appearance, initPose) : undefined;
  }

  /** Searches the engine's current frame. */
  search({ scope, share }: SearchTask, brief: SearchBrief): Lead | undefined {
    const { context, appearance } = this;
    this.takeUp(brief, share);
    const anywhere: Way = () => {
      const attempt = this.anywhere?.find();
      return attempt && { ...attempt, way: "anywhere" };
    };
    const best = firstOf(context, scope === "near" ? this.waysNear(brief) : [anywhere]);
    const attempt = best && this.assembly.excuse(best, { appearance, usesPaint: best.finding.usesPaint });
    if (!best || !attempt) return undefined;
    const { finding, margin } = attempt;
    const { usesPaint, logOdds } = finding;
    return { way: best.way, usesPaint, margin, logOdds, ...rejectionOf(context, attempt) };
  }

  dispose(): void {
    this.place(undefined);
    this.anywhere?.autoInit.dispose();
    this.appearance.dispose();
    this.context.dispose();
  }

  private takeUp({ paintTrust, leftOut }: SearchBrief, share: SearchShare): void {
    const { context } = this;
    if (this.anywhere) this.anywhere.autoInit.share = share;
    context.paintTrust = paintTrust;
    this.assembly.assume(leftOut);
    this.occlusions.ready(context, undefined);
  }

  private waysNear({ outrun, expected, lastTracked, seen = [], initPose }: SearchBrief): Way[] {
    const { context, appearance } = this;
    const again = wayFrom(lastTracked, "again", (last) =>
      hopeAgain(last, searchAgain(context, appearance, last, seen)),
    );
    const fromInitPose = wayFrom(initPose, "initPose", (pose) => findNear(context, appearance, pose));
    // A find that is only hoped for may be turned down each time, and must not keep the init pose from its turn.
    this.startsFromInitPose = !this.startsFromInitPose;
    return [
      wayFrom(outrun, "anywhere", (pose) => findCloseUpAgain(context, pose) ?? catchUp(context, appearance, pose)),
      wayFrom(expected, "expected", (pose) => findNear(context, appearance, pose)),
      wayFrom(lastTracked, "anywhere", (pose) => findCloseUpAgain(context, pose)),
      ...(this.startsFromInitPose ? [fromInitPose, again] : [again, fromInitPose]),
    ];
  }
}
