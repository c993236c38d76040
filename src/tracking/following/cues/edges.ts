import { CONTOUR, EDGE_POINTS, INNER, TEXTURE } from "../../../kernels/layout.js";
import type { Cue, Round } from "./cue.js";

/** Beside a clear edge of the contour. */
const INNER_WEIGHT = 0.8;
const TEXTURE_WEIGHT = 0.7;
/** In spreads: how far off an edge keeps a quarter of its weight. */
const REACH = 1.5;

function weightOf({ points, spread }: Round): number {
  return (EDGE_POINTS / points) * (1 / (spread * spread));
}

/** Image edges near the model's contour, creases and depth steps. */
export const shapeEdgeCue: Cue = (context, view) => {
  const { call } = context.kernels;
  const innerShare = context.shareOf(view, INNER);
  return (round) => {
    const { points, level, range, spread } = round;
    const [reach, weight] = [REACH * spread, weightOf(round)];
    call.addEdgeConstraints(view, CONTOUR, points, level, range, reach, weight);
    call.addEdgeConstraints(view, INNER, Math.ceil(points * innerShare), level, range, reach, weight * INNER_WEIGHT);
  };
};

/** Image edges near those between the model's own colours. */
export const textureEdgeCue: Cue = (context, view, { usesPaint }) => {
  const share = usesPaint ? context.shareOf(view, TEXTURE) : 0;
  if (!(share > 0)) return undefined;
  const ownLevel = context.textureLevel(view);
  return (round) => {
    const { points, level, range, spread } = round;
    // Print is known less exactly than shape, so it counts for less on a level finer than its own.
    const coarser = 2 ** Math.max(0, ownLevel - level);
    const [reach, weight] = [REACH * spread * Math.sqrt(coarser), (weightOf(round) * TEXTURE_WEIGHT) / coarser];
    const count = Math.ceil(points * share);
    context.kernels.call.addEdgeConstraints(view, TEXTURE, count, Math.max(level, ownLevel), range, reach, weight);
  };
};
