import type { Recognition } from "../config/types.js";
import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { Anchor } from "./anchor.js";
import { recognise, type Track } from "./recognition.js";
import type { TrackedObject } from "./types.js";

function depthOf({ parent }: Anchor): number {
  return parent ? 1 + depthOf(parent) : 0;
}

/** A session's objects, and how they relate. */
export class AnchorSet {
  all: readonly Anchor[] = [];
  recognition: Recognition | undefined;

  /** @param root A single tracker's one anchor; or one that is never tracked and holds what all anchors share. */
  constructor(readonly root: Anchor) {}

  get isMulti(): boolean {
    return this.all[0] !== this.root;
  }

  get enabled(): Anchor[] {
    return this.all.filter(({ enabled }) => enabled);
  }

  /** Each once. */
  get withRoot(): Anchor[] {
    return [...new Set([this.root, ...this.all])];
  }

  find(name: string): Anchor | undefined {
    return this.all.find((anchor) => anchor.name === name);
  }

  named(name: string): Anchor {
    const anchor = this.find(name);
    if (anchor) return anchor;
    const names = this.all.map((other) => other.name).join(", ") || "none";
    const message = `There is no anchor named "${name}"; the anchors are: ${names}`;
    throw new CommandError({ errorCode: IssueCode.anchorNotFound, info: name, message });
  }

  /** Its children stay, without a parent. */
  remove(anchor: Anchor): void {
    this.all = this.all.filter((other) => other !== anchor);
    for (const other of this.all) if (other.parent === anchor) other.parent = undefined;
    anchor.dispose();
  }

  setParent(child: Anchor, parent: Anchor): void {
    for (let above: Anchor | undefined = parent; above; above = above.parent) {
      if (above !== child) continue;
      const message = `"${parent.name}" cannot be the parent of "${child.name}": it is that anchor, or descends from it`;
      throw new CommandError({ errorCode: IssueCode.anchorCycle, info: parent.name, message });
    }
    child.parent = parent;
  }

  /** Whether another anchor of its recognition group has been recognised. */
  isOutvoted(anchor: Anchor): boolean {
    const { members } = this;
    return members.includes(anchor) && !anchor.isRecognised && members.some(({ isRecognised }) => isRecognised);
  }

  /** A result for each enabled anchor, in their order. Parents are tracked first, as their children start from them. */
  track(trackOne: Track): TrackedObject[] {
    const { enabled, members } = this;
    const results = new Map<Anchor, TrackedObject>();
    const ordered = enabled.toSorted((a, b) => depthOf(a) - depthOf(b));
    const firstMember = ordered.find((anchor) => members.includes(anchor));
    for (const anchor of ordered) {
      if (!members.includes(anchor)) {
        anchor.isRecognised = false;
        results.set(anchor, trackOne(anchor));
      } else if (anchor === firstMember) {
        const outcome = recognise(members, this.recognition?.resumeOnLoss !== false, trackOne);
        if (outcome) results.set(...outcome);
      }
    }
    return enabled.map((anchor) => results.get(anchor) ?? { name: anchor.name, state: "lost", quality: 0 });
  }

  /** Of the recognition group. */
  get members(): Anchor[] {
    const { recognition } = this;
    return recognition ? this.enabled.filter(({ name }) => recognition.anchors?.includes(name) ?? true) : [];
  }
}
