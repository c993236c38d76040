import type { Board, ImageSize } from "./types.js";

/** The image is divided into this many cells each way. */
export const COVERAGE_CELLS = 6;
const REGIONS = [
  ["top left corner", "top edge", "top right corner"],
  ["left edge", "middle", "right edge"],
  ["bottom left corner", "bottom edge", "bottom right corner"],
];

/** For each cell, row by row, whether a corner has been seen in it. */
export function coveredCells(boards: readonly Pick<Board, "corners">[], { width, height }: ImageSize): boolean[] {
  const cells = new Array<boolean>(COVERAGE_CELLS ** 2).fill(false);
  const cellOf = (share: number): number => Math.floor(COVERAGE_CELLS * share);
  for (const { corners } of boards) {
    for (let i = 0; i < corners.length; i += 2) {
      cells[cellOf(corners[i + 1] / height) * COVERAGE_CELLS + cellOf(corners[i] / width)] = true;
    }
  }
  return cells;
}

/** The name of the ninth of the image that has the fewest covered cells. */
export function emptiestRegion(cells: readonly boolean[]): string {
  const third = (index: number): number => Math.floor((3 * index) / COVERAGE_CELLS);
  const counts = new Array<number>(9).fill(0);
  cells.forEach((isCovered, i) => {
    if (isCovered) counts[3 * third(Math.floor(i / COVERAGE_CELLS)) + third(i % COVERAGE_CELLS)]++;
  });
  return REGIONS.flat()[counts.indexOf(Math.min(...counts))];
}
