import type { Point } from "./types.js";

export interface GridCorner {
  readonly column: number;
  readonly row: number;
  readonly x: number;
  readonly y: number;
  /** The steps in the image to the next column and the next row. */
  readonly across: Point;
  readonly down: Point;
}

/** Corners by their place on the board, which may be negative. There may be gaps. */
export class CornerGrid {
  private readonly byPlace = new Map<string, GridCorner>();

  constructor(corners: Iterable<GridCorner> = []) {
    for (const corner of corners) this.add(corner);
  }

  add(corner: GridCorner): void {
    this.byPlace.set(`${corner.column},${corner.row}`, corner);
  }

  at(column: number, row: number): GridCorner | undefined {
    return this.byPlace.get(`${column},${row}`);
  }

  /** Also yields those that are added meanwhile. */
  corners(): IterableIterator<GridCorner> {
    return this.byPlace.values();
  }

  /** The rows of the largest rectangle that has no gap, and `minSide` corners or more each way. */
  largestRectangle(minSide: number): GridCorner[][] {
    let best = { column: 0, row: 0, columns: 0, rows: 0 };
    const runs = new Map<GridCorner | undefined, number>();
    for (const corner of [...this.corners()].sort((a, b) => b.column - a.column)) {
      runs.set(corner, 1 + (runs.get(this.at(corner.column + 1, corner.row)) ?? 0));
    }
    for (const { column, row } of this.corners()) {
      for (let rows = 1, columns = Infinity; ; rows++) {
        columns = Math.min(columns, runs.get(this.at(column, row + rows - 1)) ?? 0);
        if (columns < minSide) break;
        if (rows >= minSide && columns * rows > best.columns * best.rows) best = { column, row, columns, rows };
      }
    }
    return Array.from({ length: best.rows }, (_, row) =>
      Array.from({ length: best.columns }, (_, column) => this.at(best.column + column, best.row + row) as GridCorner),
    );
  }
}
