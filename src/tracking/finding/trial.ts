import { invert, type Pose } from "../../geometry/pose.js";
import { distance, normalize, type Vector3 } from "../../geometry/vector.js";
import type { FitContext } from "../fit-context.js";
import type { Fit } from "../following/agreement.js";
import { Appearance } from "../following/appearance.js";
import { follow } from "../following/follower.js";
import { Motion } from "../following/motion.js";
import { weigh } from "../judging/examination.js";
import { type Attempt, defiesPaint, HOPELESS_MARGIN, marginAnywhere } from "../judging/proof.js";
import { isSamePose } from "../model/distinct.js";

/** Radians between two viewpoints for the second to prove anything more. */
const NEW_VIEWPOINT = 0.1;
/** Log odds that each such viewpoint adds, and how many of them count. */
const PER_VIEWPOINT = 0.5;
const MAX_VIEWPOINTS = 4;
/** So many are needed in any case. */
const MIN_VIEWPOINTS = 2;
/** Log odds that it takes to overrule the model's colours. */
const AGAINST_PAINT = 1;
/** The share of the model's edges that must be in view and matched for its viewpoint to be believed. */
const MIN_HOLD = 0.4;
/** How fast the mean margin follows each frame's. */
const RATE = 0.4;
/** The margin by which another find must be better to take a trial's place. */
const TAKEOVER = 1;
/** Frames between the verdicts on a find that has not yet moved enough to be confirmed. */
const IDLE_FRAMES = 3;

interface Suspect {
  readonly motion: Motion;
  readonly usesPaint: boolean;
  readonly defiesPaint: boolean;
  /** The directions, in the model, that it has been seen from. */
  readonly viewpoints: Vector3[];
  margin: number;
}

function viewpointOf(pose: Pose): Vector3 {
  return normalize(invert(pose).t);
}

/**
 * Follows a doubtful find unseen. Something that only looks like the model from one place stops doing so from the
 * next, so a find that stays likely while the viewpoint changes is confirmed. The same picture again adds nothing.
 */
export class Trial {
  /** Its own, so that the tracker learns nothing from what may be false. Made on first use. */
  private appearance: Appearance | undefined;
  private suspect: Suspect | undefined;
  private frames = 0;

  constructor(private readonly context: FitContext) {}

  /** Whether a find of this margin could be confirmed, and is better than the one that is being followed. */
  wants(margin: number): boolean {
    return (
      margin > -PER_VIEWPOINT * (MAX_VIEWPOINTS + 1) &&
      (!this.suspect || margin >= this.standing(this.suspect) + TAKEOVER)
    );
  }

  /** Takes up a find in the current frame, unless a better one is being followed. */
  consider({ finding, margin: given }: Attempt): void {
    const { context, suspect } = this;
    if (given < HOPELESS_MARGIN) return;
    const defies = defiesPaint(context, finding);
    const margin = marginAnywhere(context, finding) - (defies ? AGAINST_PAINT : 0);
    if (
      suspect &&
      (margin < this.standing(suspect) + TAKEOVER ||
        (isSamePose(suspect.motion.pose, finding.pose) && suspect.usesPaint === finding.usesPaint))
    )
      return;
    this.appearance ??= new Appearance(context.kernels);
    this.appearance.forget();
    this.frames = 0;
    const motion = new Motion(finding.pose);
    this.suspect = {
      motion,
      usesPaint: finding.usesPaint,
      defiesPaint: defies,
      viewpoints: [viewpointOf(finding.pose)],
      margin,
    };
    this.learn(this.appearance, finding, 0);
  }

  /** Follows the find into the current frame. Its margin stays below 0 until it is confirmed. */
  advance(): Attempt | undefined {
    const { context, suspect, appearance } = this;
    if (!suspect || !appearance) return undefined;
    const { motion, usesPaint, viewpoints } = suspect;
    const { turn } = context.frame.options;
    const step = follow(context, appearance, motion.predictions(context.frame.camera, turn)[0], usesPaint);
    const viewpoint = viewpointOf(step.pose);
    // A pose that its edges do not hold turns by itself.
    const isHeld = step.agreement * step.visible > MIN_HOLD;
    const isNew = isHeld && viewpoints.every((other) => distance(other, viewpoint) > NEW_VIEWPOINT);
    motion.advance(step.pose, context.frame.camera, turn);
    if (!isNew && viewpoints.length <= MIN_VIEWPOINTS && ++this.frames % IDLE_FRAMES > 0) {
      this.learn(appearance, step, step.separation);
      return undefined;
    }
    const finding = weigh(context, step, usesPaint);
    const margin = marginAnywhere(context, finding) - (suspect.defiesPaint ? AGAINST_PAINT : 0);
    suspect.margin += RATE * (margin - suspect.margin);
    if (!(suspect.margin > HOPELESS_MARGIN)) {
      this.end();
      return undefined;
    }
    this.learn(appearance, finding, step.separation);
    if (isNew && viewpoints.length <= MAX_VIEWPOINTS) viewpoints.push(viewpoint);
    const hasMoved = viewpoints.length > MIN_VIEWPOINTS;
    const standing = this.standing(suspect) + Math.min(0, margin - suspect.margin);
    return { finding, margin: hasMoved ? standing : Math.min(standing, -Number.EPSILON) };
  }

  end(): void {
    this.suspect = undefined;
  }

  dispose(): void {
    this.appearance?.dispose();
  }

  private standing({ margin, viewpoints }: Suspect): number {
    return margin + PER_VIEWPOINT * (viewpoints.length - 1);
  }

  private learn(appearance: Appearance, finding: Fit, separation: number): void {
    this.context.moveTo(finding.pose);
    appearance.updateSurface(finding.view, true);
    appearance.learn(finding, separation);
  }
}
