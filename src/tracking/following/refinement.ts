import { CONTOUR, EDGE_POINTS, INNER, LEVELS, SHIFT_DAMPING, TEXTURE, TURN_DAMPING } from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import type { Address } from "../kernels.js";

/** One search for correspondences, and the solve that follows it. */
export interface Round {
  /** On the contour, and up to as many inner ones. */
  readonly points: number;
  /** Pixels in a segment of the region cue; 0 leaves the cue out. */
  readonly segment: number;
  /** The edge cue's pyramid level, and the pixels searched each way there. */
  readonly level: number;
  readonly range: number;
  /** Full-size pixels by which a right correspondence is expected to be off. */
  readonly spread: number;
  /** For a start that may be far off: solving costs little beside searching. */
  readonly isThorough?: boolean;
}

/** Marks rounds as `isThorough`. */
export function thorough(...rounds: Round[]): readonly Round[] {
  return rounds.map((round) => ({ ...round, isThorough: true }));
}

/** The cues besides edges, which need nothing learned. */
export interface LearnedCues {
  readonly colours?: Address;
  /** Whether the edges between the model's own colours count. */
  readonly usesPaint?: boolean;
  /** How many constraints `followSurface` left. */
  readonly surfaceConstraints?: number;
}

/** Inverse variances, beside 1 / spread² for a clear edge. */
const SURFACE_WEIGHT = 2;
const REGION_WEIGHT = 0.6;
const INNER_WEIGHT = 0.8;
const TEXTURE_WEIGHT = 0.7;
/** Colours place a contour less exactly than its edges do, so more lines than this add only time. */
const MOST_REGION_LINES = 96;
/** In spreads: how far off an edge keeps a quarter of its weight. */
const EDGE_REACH = 1.5;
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
  const innerShare = context.shareOf(view, INNER);
  const textureShare = cues.usesPaint ? context.shareOf(view, TEXTURE) : 0;
  const textureLevel = textureShare > 0 ? context.textureLevel(view) : 0;
  for (const { points, segment, level, range, spread, isThorough } of rounds) {
    const standsFor = EDGE_POINTS / points;
    const precision = 1 / (spread * spread);
    const reach = EDGE_REACH * spread;
    call.keepConstraints(cues.surfaceConstraints ?? 0);
    const lines = Math.min(points, MOST_REGION_LINES);
    if (segment > 0 && cues.colours)
      call.addRegionConstraints(cues.colours, view, lines, segment, (EDGE_POINTS / lines) * REGION_WEIGHT);
    call.addEdgeConstraints(view, CONTOUR, points, level, range, reach, standsFor * precision);
    call.addEdgeConstraints(
      view,
      INNER,
      Math.ceil(points * innerShare),
      level,
      range,
      reach,
      standsFor * precision * INNER_WEIGHT,
    );
    if (textureShare > 0) {
      // Print is known less exactly than shape, so it counts for less on a level finer than its own.
      const coarser = 2 ** Math.max(0, textureLevel - level);
      const weight = (standsFor * precision * TEXTURE_WEIGHT) / coarser;
      const count = Math.ceil(points * textureShare);
      call.addEdgeConstraints(
        view,
        TEXTURE,
        count,
        Math.max(level, textureLevel),
        range,
        reach * Math.sqrt(coarser),
        weight,
      );
    }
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
