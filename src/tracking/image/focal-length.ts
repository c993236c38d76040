import type { Intrinsics } from "../../geometry/intrinsics.js";
import type { FitContext } from "../fit-context.js";
import type { Fit } from "../following/agreement.js";
import type { Round } from "../following/cues/cue.js";
import { refine } from "../following/refinement.js";

/** As logs of ratios: how far a guessed focal length is usually off, the probing step, and how far it may move. */
const GUESS_DEVIATION = 0.25;
const PROBE = 0.06;
/** The lenses of phones run from 0.39 to 2.1 image widths, and the guess is 0.83. */
const MAX_CORRECTION = 1.1;
/** So that the tracker absorbs each change within a frame. */
const MAX_STEP = 0.02;
/** Neighbouring edge points and neighbouring frames share their errors, so they count for this much each. */
const INDEPENDENCE = 0.08;
/** The estimate is never surer than this deviation, so that it can follow a zoom. */
const MIN_DEVIATION = 0.04;
const PROBE_ROUND: readonly Round[] = [{ points: 128, segment: 0, level: 0, range: 3, spread: 1 }];
const PROBE_ITERATIONS = 3;
/** Next to none: damping would hold the pose to the focal length that it was fitted with. */
const PROBE_DAMPING = 0.01;
const FRAMES_BETWEEN_PROBES = 2;
/** Guesses this share apart differ only by the rounding of image sizes. */
const SAME_LENS = 0.01;

/** Refines a guessed focal length from how perspective bends the tracked model's edges. */
export class FocalLength {
  private correction = 0;
  private information = 0;
  /** In longer image sides. */
  private guess = 0;
  private frames = 0;

  /** What to multiply a guess by. One for another lens starts the estimate anew. */
  factorFor({ width, height, fx }: Intrinsics): number {
    const guess = fx / Math.max(width, height);
    if (Math.abs(guess - this.guess) > SAME_LENS * guess) {
      this.guess = guess;
      this.correction = 0;
      this.information = 1 / GUESS_DEVIATION ** 2;
    }
    return Math.exp(this.correction);
  }

  /** Moves a step toward a focal length that was measured as this many times the current one. */
  approach(factor: number): void {
    this.correction = clamp(this.correction + clamp(Math.log(factor) / 4, MAX_STEP), MAX_CORRECTION);
  }

  /** Fits the frame's edges with a shorter and a longer focal length, and moves to the peak of a parabola. */
  observe(context: FitContext, { pose, view }: Fit): void {
    if (this.frames++ % FRAMES_BETWEEN_PROBES !== 0) return;
    const { kernels } = context;
    kernels.pose = pose;
    refine(context, view, PROBE_ROUND);
    const { t, q } = kernels.pose;
    let applied = 0;
    const [shorter, same, longer] = [-PROBE, 0, PROBE].map((change) => {
      kernels.call.scaleFocalLength(Math.exp(change - applied));
      applied = change;
      kernels.pose = { t: [t[0], t[1], t[2] * Math.exp(change)], q };
      return kernels.call.solve(PROBE_ITERATIONS, 1, PROBE_DAMPING, PROBE_DAMPING);
    });
    const curvature = Math.max(0, (2 * same - shorter - longer) / PROBE ** 2);
    const slope = (longer - shorter) / (2 * PROBE);
    this.information = Math.min(this.information + INDEPENDENCE * curvature, 1 / MIN_DEVIATION ** 2);
    const step = (INDEPENDENCE * slope) / Math.max(this.information, INDEPENDENCE * curvature);
    this.correction = clamp(this.correction + clamp(step, MAX_STEP), MAX_CORRECTION);
  }
}

function clamp(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}
