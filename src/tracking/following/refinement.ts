import { LEVELS, SHIFT_DAMPING, TURN_DAMPING } from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import type { Address } from "../kernels.js";
import type { Cue, LearnedCues, Round } from "./cues/cue.js";
import { shapeEdgeCue, textureEdgeCue } from "./cues/edges.js";
import { regionCue } from "./cues/regions.js";

/** Marks rounds as `isThorough`. */
export function thorough(...rounds: Round[]): readonly Round[] {
  return rounds.map((round) => ({ ...round, isThorough: true }));
}

const CUES: readonly Cue[] = [regionCue, shapeEdgeCue, textureEdgeCue];

/** An inverse variance, beside 1 / spread² for a clear edge. */
const SURFACE_WEIGHT = 2;
const ITERATIONS = 3;
/** How many times wider the reach is in a solve's first iteration than in its last. */
const EDGE_ANNEALING = 2;
const THOROUGH_ITERATIONS = 5;
const THOROUGH_ANNEALING = 3;
const SURFACE_ANNEALING = 3;
/** With more surface points than this, every second one is enough on the coarse levels. */
const MANY_POINTS = 32;

/** Moves the working pose until the view fits the frame. */
export function refine(context: FitContext, view: Address, rounds: readonly Round[], cues: LearnedCues = {}): void {
  const { call } = context.kernels;
  const adders = CUES.map((cue) => cue(context, view, cues));
  for (const round of rounds) {
    const { spread, isThorough } = round;
    const precision = 1 / (spread * spread);
    call.keepConstraints(cues.surfaceConstraints ?? 0);
    for (const addConstraints of adders) addConstraints?.(round);
    call.solve(
      isThorough ? THOROUGH_ITERATIONS : ITERATIONS,
      isThorough ? THOROUGH_ANNEALING : EDGE_ANNEALING,
      TURN_DAMPING * precision,
      SHIFT_DAMPING * precision,
    );
  }
}

export interface SurfaceFlow {
  readonly constraints: number;
  /** About the share of the points that moved as one rigid body. */
  readonly support: number;
}

/** Moves the working pose with the surface points, coarse to fine. Their last constraints stay for `refine`. */
export function followSurface(context: FitContext, surface: Address): SurfaceFlow {
  const { call } = context.kernels;
  const count = call.surfacePointCount(surface);
  let weight = 0;
  for (let level = LEVELS - 1; level >= 0; level--) {
    const pixel = 1 << level;
    const precision = 1 / (pixel * pixel);
    call.keepConstraints(0);
    call.addSurfaceConstraints(
      surface,
      level,
      level > 1 && count > MANY_POINTS ? 2 : 1,
      pixel,
      SURFACE_WEIGHT * precision,
    );
    weight = call.solve(ITERATIONS, SURFACE_ANNEALING, TURN_DAMPING * precision, SHIFT_DAMPING * precision);
  }
  return { constraints: call.constraintCount(), support: weight / (SURFACE_WEIGHT * Math.max(count, MANY_POINTS / 2)) };
}
