import type { GridCorner } from "./corner-grid.js";
import { type GreyImage, sample } from "./grey-image.js";
import { NormalEquations } from "./least-squares.js";
import type { Point } from "./types.js";

/** The window's radius, in squares. A larger one sees the edges bend, and the end of a trimmed board. */
const WINDOW = 0.35;
/** In pixels. */
const MIN_RADIUS = 3;
/** Samples lie a pixel apart up to this radius. The image is halved to keep near it. */
const MAX_RADIUS = 14;
const MAX_ITERATIONS = 10;
/** In pixels. */
const SETTLED = 0.01;
/** The asymmetry that may remain, as a share of the window's contrast. More means a finger or a glint. */
const MAX_RESIDUAL = 0.35;

/** The distance between opposite sides of the squares at a corner, where it is least. */
export function squareSize({ across, down }: GridCorner): number {
  return Math.abs(across[0] * down[1] - across[1] * down[0]) / Math.max(Math.hypot(...across), Math.hypot(...down));
}

/** One Gauss-Newton step. The unknowns are the shift and the slope of the light across the window. */
function symmetryStep(image: GreyImage, [x, y]: Point, radius: number): { shift?: number[]; residual: number } {
  const equations = new NormalEquations(4);
  const sums = { weight: 0, mean: 0, squares: 0, asymmetry: 0 };
  const reach = Math.floor(radius);
  for (let dy = 0; dy <= reach; dy++) {
    for (let dx = dy ? -reach : 1; dx <= reach; dx++) {
      const weight = 1 - (dx * dx + dy * dy) / radius ** 2;
      if (weight <= 0) continue;
      const difference = (atX: number, atY: number): number =>
        sample(image, atX + dx, atY + dy) - sample(image, atX - dx, atY - dy);
      const here = sample(image, x + dx, y + dy);
      const opposite = sample(image, x - dx, y - dy);
      const mean = (here + opposite) / 2;
      const slopeX = (difference(x + 1, y) - difference(x - 1, y)) / 2;
      const slopeY = (difference(x, y + 1) - difference(x, y - 1)) / 2;
      equations.add([slopeX, slopeY, dx * mean, dy * mean], opposite - here, weight);
      sums.weight += weight;
      sums.mean += weight * mean;
      sums.squares += weight * mean ** 2;
      sums.asymmetry += weight * ((here - opposite) / 2) ** 2;
    }
  }
  const variance = sums.squares - sums.mean ** 2 / sums.weight;
  return { shift: equations.solve(), residual: Math.sqrt(sums.asymmetry / variance) };
}

/**
 * Moves a corner to where the image around it looks the same after half a turn, which holds under perspective, blur
 * and any response curve. Undefined if there is no such place near it.
 */
export function refineCorner(pyramid: readonly GreyImage[], corner: GridCorner): GridCorner | undefined {
  const fullRadius = Math.max(MIN_RADIUS, WINDOW * squareSize(corner));
  const level = Math.max(0, Math.min(pyramid.length - 1, Math.ceil(Math.log2(fullRadius / MAX_RADIUS))));
  const image = pyramid[level];
  const zoom = 2 ** level;
  const start: Point = [(corner.x + 0.5) / zoom - 0.5, (corner.y + 0.5) / zoom - 0.5];
  let [x, y] = start;
  const toBorder = Math.min(x, y, image.width - 1 - x, image.height - 1 - y) - 1;
  const radius = Math.min(fullRadius / zoom, MAX_RADIUS, toBorder);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const { shift, residual } = symmetryStep(image, [x, y], radius);
    if (!shift) return undefined;
    x += shift[0];
    y += shift[1];
    if (Math.hypot(x - start[0], y - start[1]) > radius / 2) return undefined;
    if (Math.hypot(shift[0], shift[1]) > SETTLED) continue;
    return residual < MAX_RESIDUAL ? { ...corner, x: (x + 0.5) * zoom - 0.5, y: (y + 0.5) * zoom - 0.5 } : undefined;
  }
  return undefined;
}
