import type { Pose } from "../geometry/pose.js";
import { angleBetween, fromRotationVector, multiply } from "../geometry/quaternion.js";
import { assess, assessOnLevel, type Fit } from "./agreement.js";
import type { Appearance } from "./appearance.js";
import { EDGE_POINTS } from "./model-views.js";
import { refine, thorough } from "./refinement.js";
import type { Workbench } from "./workbench.js";

export interface Finding extends Fit {
  /** How unlikely the fit is to be an accident. Clutter seldom gives more than 1. */
  readonly evidence: number;
}

export interface Attempt {
  /** The best that was found, however poor. */
  readonly finding: Finding | undefined;
  readonly convincing: boolean;
}

/** How far a lower `lineAgreement` pulls the agreement down. */
const BY_LINE = 0.7;
/** Image lines that fitting a pose meets for free, and how evidence grows with the rest. */
const FREE_LINES = 2.5;
const LINES_POWER = 0.4;
/** The agreement that refining against clutter gives anyway. */
const FINE_BASELINE = 0.2;
/** Of colours that differ across the contour, beside agreement. */
const SUPPOSED_COLOUR_WEIGHT = 0.2;
const FINE_ROUNDS = thorough(
  { points: 96, segment: 2, level: 1, range: 4, spread: 2.5 },
  { points: 96, segment: 0, level: 1, range: 3, spread: 1.5 },
  { points: 192, segment: 1, level: 0, range: 3, spread: 1 },
);
/** Radians. The first rounds do not need an exact view. */
const FIRST_VIEW_TOLERANCE = 0.1;

const POLISH_POINTS = 64;
const POLISH_ROUNDS = thorough(
  { points: POLISH_POINTS, segment: 3, level: 1, range: 5, spread: 3 },
  { points: POLISH_POINTS, segment: 2, level: 1, range: 3, spread: 1.5 },
);
const POLISH_PASSES = 2;
/** Radians. */
const NUDGE = 0.14;
const NUDGES = [NUDGE, -NUDGE].flatMap((angle) => [
  fromRotationVector([angle, 0, 0]),
  fromRotationVector([0, angle, 0]),
  fromRotationVector([0, 0, angle]),
]);

/**
 * Grows with the agreement, and with how much there was to match.
 * @param bonus What else speaks for the fit, less the agreement that clutter would give.
 */
export function evidenceOf({ agreement, lineAgreement, visible, lines }: Fit, bonus: number): number {
  const excess = agreement + BY_LINE * (Math.min(agreement, lineAgreement) - agreement) + bonus;
  return excess * Math.sqrt(visible) * Math.max(0, lines - FREE_LINES) ** LINES_POWER;
}

/** Refines a pose that is roughly right, and weighs the evidence for it. */
export function examine(bench: Workbench, appearance: Appearance, pose: Pose): Finding {
  bench.moveTo(pose);
  let view = bench.view(FIRST_VIEW_TOLERANCE);
  refine(bench, view, FINE_ROUNDS, { colours: appearance.colours ?? appearance.supposeColours(view) });
  view = bench.view();
  const supposed = appearance.supposeColours(view);
  refine(bench, view, FINE_ROUNDS.slice(1), { colours: appearance.colours ?? supposed });
  const fit = assess(bench, view, EDGE_POINTS);
  const separation = bench.kernels.call.measureSeparation(supposed, view, EDGE_POINTS);
  return {
    ...fit,
    evidence: evidenceOf(fit, SUPPOSED_COLOUR_WEIGHT * separation - FINE_BASELINE),
  };
}

/** Tries the neighbouring rotations, as a fit often rests one ridge away from the right one. */
export function polish(bench: Workbench, appearance: Appearance, start: Finding): Finding {
  let best = start;
  for (let pass = 0; pass < POLISH_PASSES; pass++) {
    const { pose, view } = best;
    bench.moveTo(pose);
    const colours = appearance.colours ?? appearance.supposeColours(view);
    const tries = NUDGES.map((nudge) => {
      // About the model's axes, which its symmetries follow, and about the camera's in turn.
      bench.moveTo({ t: pose.t, q: pass % 2 ? multiply(nudge, pose.q) : multiply(pose.q, nudge) });
      refine(bench, view, POLISH_ROUNDS, { colours });
      return assessOnLevel(bench, view, POLISH_POINTS, 1);
    });
    const [rival = best] = tries
      .filter((fit) => angleBetween(fit.pose.q, pose.q) > NUDGE / 4)
      .sort((a, b) => b.agreement - a.agreement);
    const finding = examine(bench, appearance, rival.pose);
    if (finding.evidence <= best.evidence) break;
    best = finding;
  }
  return best;
}
