import type { FitContext } from "../fit-context.js";
import type { Appearance } from "../following/appearance.js";
import { checkedStart } from "../following/state-rules.js";
import type { Finding } from "../judging/examination.js";
import { type Attempt, bestOf, foundAnywhere, isBeyondDoubt } from "../judging/proof.js";
import { AutoInit } from "./auto-init.js";
import type { InitView } from "./init-view.js";

/** Searches in vain before the borders get searches of their own. Most losses are over sooner. */
const MISSES_BEFORE_BORDERS = 4;
/** The margin with which the find of a quick search spares the others. */
const CLEAR = 1.5;

/** AutoInit's searches in their order: upright, at a glance, any way up, at a border, and from near. */
export class AnywhereSearch {
  readonly autoInit: AutoInit;
  /** Of whole views, in a row. */
  misses = 0;

  constructor(
    private readonly context: FitContext,
    private readonly appearance: Appearance,
    views: readonly InitView[],
  ) {
    this.autoInit = new AutoInit(context, views);
  }

  /** Gives the best attempt even if it is not convincing. */
  find(): Attempt | undefined {
    const { context, appearance, autoInit } = this;
    const rate = (finding: Finding | undefined): Attempt | undefined =>
      finding && checkedStart(context, foundAnywhere(context, finding));
    const isClear = (attempt: Attempt | undefined): boolean =>
      attempt !== undefined && attempt.margin >= CLEAR && !context.isCloseUp(attempt.finding.pose);
    const upright = rate(autoInit.findUpright(appearance));
    if (isClear(upright)) return upright;
    const glanced = autoInit.isNarrow ? bestOf(autoInit.find(appearance, true).map(rate)) : undefined;
    if (isClear(glanced) && !context.model.isLarge) return glanced;
    const whole = bestOf([upright, glanced, ...autoInit.find(appearance).map(rate)]);
    if (whole && whole.margin >= 0 && isBeyondDoubt(whole.finding)) return whole;
    this.misses = whole && whole.margin >= 0 ? 0 : this.misses + 1;
    // One searcher has the details in its memory, and the last has the borders.
    const { index, count } = autoInit.share;
    const isBorderDue = index === count - 1 && this.misses > MISSES_BEFORE_BORDERS;
    const cutOff = isBorderDue ? rate(autoInit.findAtBorder(appearance)) : undefined;
    const best = bestOf([whole, cutOff, index === 0 ? checkedStart(context, autoInit.findCloseUp()) : undefined]);
    if (!best || !context.model.isLarge) return best;
    // The search for a close-up draws more views than are kept.
    context.moveTo(best.finding.pose);
    return { ...best, finding: { ...best.finding, view: context.view() } };
  }
}
