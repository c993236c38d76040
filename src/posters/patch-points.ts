import type { GreyImage } from "./grey-image.js";
import type { Point } from "./homography.js";

/** Pixels from a patch's centre to its rim. */
export const PATCH_RADIUS = 5;
/** Pixels: the same for the window in which detail is measured. It is smaller, so detail stays in a warped patch. */
const WINDOW_RADIUS = 3;
/** Grey levels a pixel: the least slope, as a root mean square, in a window's weaker direction. */
const LEAST_SLOPE = 2;
/** Pixels. Each cell gives one point at most; a small image needs small cells to have enough. */
const SMALLEST_CELL = 4;
const LARGEST_CELL = 12;
const CELLS_ACROSS = 12;
const OPAQUE = 0.98;

interface Candidate extends Point {
  readonly column: number;
  readonly row: number;
  readonly strength: number;
}

/** Shi and Tomasi's "good features to track", in picture widths from the centre. */
export function patchPoints(image: GreyImage, aspect: number, opacity?: GreyImage): Point[] {
  const { width, height } = image;
  const cell = Math.max(SMALLEST_CELL, Math.min(LARGEST_CELL, Math.round(Math.sqrt(width * height) / CELLS_ACROSS)));
  const margin = PATCH_RADIUS + 2;
  const stride = cell < LARGEST_CELL ? 1 : 3;
  const candidates: Candidate[] = [];
  for (let row = 0, top = margin; top < height - margin; row++, top += cell) {
    for (let column = 0, left = margin; left < width - margin; column++, left += cell) {
      let best: Candidate | undefined;
      // The last pixel of each cell is left out, so that neighbours do not choose the same corner.
      for (let v = top; v < Math.min(top + cell - 1, height - margin); v += stride) {
        for (let u = left; u < Math.min(left + cell - 1, width - margin); u += stride) {
          const strength = cornerStrength(image, u, v);
          if (strength <= (best?.strength ?? LEAST_SLOPE ** 2) || (opacity && !isOpaque(opacity, u, v))) continue;
          best = { x: (u + 0.5) / width - 0.5, y: ((v + 0.5) / height - 0.5) * aspect, column, row, strength };
        }
      }
      if (best) candidates.push(best);
    }
  }
  return spreadOut(candidates).map(({ x, y }) => ({ x, y }));
}

/** The smaller eigenvalue of the structure tensor. */
function cornerStrength({ width, data }: GreyImage, u: number, v: number): number {
  let uu = 0;
  let uv = 0;
  let vv = 0;
  for (let row = v - WINDOW_RADIUS; row <= v + WINDOW_RADIUS; row++) {
    for (let at = row * width + u - WINDOW_RADIUS, last = at + 2 * WINDOW_RADIUS; at <= last; at++) {
      const alongU = (data[at + 1] - data[at - 1]) / 2;
      const alongV = (data[at + width] - data[at - width]) / 2;
      uu += alongU * alongU;
      uv += alongU * alongV;
      vv += alongV * alongV;
    }
  }
  return (uu + vv - Math.sqrt((uu - vv) ** 2 + 4 * uv * uv)) / (2 * (2 * WINDOW_RADIUS + 1) ** 2);
}

function isOpaque({ width, data }: GreyImage, u: number, v: number): boolean {
  for (let row = v - PATCH_RADIUS; row <= v + PATCH_RADIUS; row++) {
    for (let column = u - PATCH_RADIUS; column <= u + PATCH_RADIUS; column++) {
      if (data[row * width + column] < OPAQUE) return false;
    }
  }
  return true;
}

/** The strongest of each large block of cells, then of each block half as wide, and so on. */
function spreadOut(candidates: Candidate[]): Candidate[] {
  candidates.sort((a, b) => b.strength - a.strength);
  const ordered = new Set<Candidate>();
  for (let shift = 4; shift >= 0; shift--) {
    const blocks = new Set<number>();
    for (const candidate of candidates) {
      const block = ((candidate.row >> shift) << 16) | (candidate.column >> shift);
      if (!blocks.has(block)) ordered.add(candidate);
      blocks.add(block);
    }
  }
  return [...ordered];
}
