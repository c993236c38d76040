import { type Issue, IssueCode } from "../../errors/issues.js";
import { shorten } from "../../errors/shorten.js";
import type { TargetNode } from "../scene/target-node.js";
import type { Member } from "./scene-anchors.js";

const LONG_SEARCH_S = 15;
/** Of the time between two frames, no more counts: the rest was a pause. */
const LONGEST_FRAME_S = 1;
const MOST_NAMES = 20;

function noteOn({ node, partNames }: TargetNode): Issue {
  const names = partNames.slice(0, MOST_NAMES).map((name) => `"${shorten(name)}"`);
  if (partNames.length > MOST_NAMES) names.push(`and ${partNames.length - MOST_NAMES} more`);
  const message =
    `"${node.name}" has not been found in ${LONG_SEARCH_S} s. These meshes count as its model: ${names.join(", ")}. ` +
    "Move any that the real object lacks to tracker.content, or leave it out with isPart.";
  return { code: IssueCode.modelNotFound, level: 0, info: node.name, message };
}

/** Tells once what a model from the scene consists of, if its object is never found: a label may have slipped in. */
export class LongSearch {
  /** Searched so far. Infinite once the object has been found. */
  private readonly seconds = new WeakMap<TargetNode, number>();
  private lastFrame = Infinity;

  constructor(private readonly onIssue: (issue: Issue) => void) {}

  /** Call it with each frame. */
  see(members: readonly Member[]): void {
    const now = performance.now() / 1000;
    const step = Math.max(0, Math.min(now - this.lastFrame, LONGEST_FRAME_S));
    this.lastFrame = now;
    for (const { target, tracker } of members) {
      if (target.partNames.length === 0 || !target.hasPose || tracker.isLearning()) continue;
      const before = this.seconds.get(target) ?? 0;
      this.seconds.set(target, target.isFound ? Infinity : before + step);
      if (!target.isFound && before < LONG_SEARCH_S && before + step >= LONG_SEARCH_S) this.onIssue(noteOn(target));
    }
  }
}
