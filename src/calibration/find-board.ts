import type { Frame } from "../tracking/types.js";
import { CornerGrid, type GridCorner } from "./corner-grid.js";
import { type GreyImage, halve, smooth, toGrey } from "./grey-image.js";
import { growGrids } from "./grow-grid.js";
import { refineCorner, squareSize } from "./refine-corner.js";
import { findSaddles } from "./saddle-points.js";
import type { Board, ImageSize } from "./types.js";

/** Smaller grids occur by chance, and say little about a camera. */
const MIN_SIDE = 3;
const MIN_CORNERS = 15;
/** The longer sides, in pixels, of the halved images that are searched. */
const SEARCHED = { least: 150, most: 2100 };
/** With squares of this many pixels, a finer image shows no further corners. */
const CLEAR_SQUARE = 12;

const longerSide = ({ width, height }: ImageSize): number => Math.max(width, height);
const countOf = (rectangle: readonly GridCorner[][]): number => rectangle.length * (rectangle[0]?.length ?? 0);

function enlarge({ column, row, x, y, across, down }: GridCorner, zoom: number): GridCorner {
  return {
    column,
    row,
    x: (x + 0.5) * zoom - 0.5,
    y: (y + 0.5) * zoom - 0.5,
    across: [across[0] * zoom, across[1] * zoom],
    down: [down[0] * zoom, down[1] * zoom],
  };
}

/** The corners of the best grid, in frame pixels. Coarse images overcome blur, and fine ones show small squares. */
function searchPyramid(pyramid: readonly GreyImage[]): GridCorner[] {
  let best: GridCorner[] = [];
  let bestCount = 0;
  for (let level = pyramid.length - 1; level >= 0 && longerSide(pyramid[level]) <= SEARCHED.most; level--) {
    const image = smooth(pyramid[level]);
    const countBefore = bestCount;
    for (const grid of growGrids(findSaddles(image), image, MIN_CORNERS)) {
      const count = countOf(grid.largestRectangle(MIN_SIDE));
      if (count < bestCount) continue;
      bestCount = count;
      best = Array.from(grid.corners(), (corner) => enlarge(corner, 2 ** level));
    }
    const isClear = best.every((corner) => squareSize(corner) >= CLEAR_SQUARE * 2 ** level);
    if (bestCount >= MIN_CORNERS && bestCount === countBefore && isClear) break;
  }
  return best;
}

/** Rows run along the longer side and to the right, and follow each other as on a page seen from the front. */
function toBoard(rectangle: GridCorner[][]): Board {
  const isTall = rectangle.length > rectangle[0].length;
  const rows = isTall ? rectangle[0].map((_, column) => rectangle.map((row) => row[column])) : rectangle;
  if (rows[0][0].x > rows[0][rows[0].length - 1].x) for (const row of rows) row.reverse();
  const [[first, next], [below]] = rows;
  if ((next.x - first.x) * (below.y - first.y) < (next.y - first.y) * (below.x - first.x)) rows.reverse();
  const corners = Float32Array.from(rows.flat().flatMap(({ x, y }) => [x, y]));
  return { corners, columns: rows[0].length, rows: rows.length };
}

/** The largest chessboard in a frame, of whatever size. Of one that is partly hidden, the largest whole rectangle. */
export function findBoard(frame: Frame): Board | undefined {
  const pyramid = [toGrey(frame)];
  while (longerSide(pyramid[pyramid.length - 1]) >= 2 * SEARCHED.least)
    pyramid.push(halve(pyramid[pyramid.length - 1]));
  const refined = searchPyramid(pyramid).flatMap((corner) => refineCorner(pyramid, corner) ?? []);
  const rectangle = new CornerGrid(refined).largestRectangle(MIN_SIDE);
  return countOf(rectangle) >= MIN_CORNERS ? toBoard(rectangle) : undefined;
}
