import { CornerGrid, type GridCorner } from "./corner-grid.js";
import { type GreyImage, sample } from "./grey-image.js";
import type { Saddle } from "./saddle-points.js";
import type { Point } from "./types.js";

/** A seed's neighbour lies within 15 degrees of its edge. */
const MIN_ALIGNMENT = Math.cos((15 * Math.PI) / 180);
/** In pixels. */
const MIN_SQUARE = 5;
/** How far from its predicted place a corner may lie, in squares. Perspective and distortion need this much. */
const MAX_MISS = 0.3;
/** Where the four squares around a corner are probed, in squares from it. The outermost ones are often cut short. */
const PROBES = [0.15, 0.3];
/** Both light squares must be lighter than both dark ones by this share of the whole range. */
const MIN_SEPARATION = 0.4;
/** Bounds the work on an image full of texture. */
const MAX_SEEDS = 300;
const STEPS: readonly Point[] = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

/** 1 if the square after the corner in both directions is light, -1 if dark, 0 if the four are no chequer. */
function chequerSign(image: GreyImage, { x, y, across, down }: GridCorner): number {
  const signs = PROBES.map((reach) => {
    const probe = (a: number, b: number): number =>
      sample(image, x + reach * (a * across[0] + b * down[0]), y + reach * (a * across[1] + b * down[1]));
    const main = [probe(1, 1), probe(-1, -1)];
    const other = [probe(1, -1), probe(-1, 1)];
    const least = MIN_SEPARATION * (Math.max(...main, ...other) - Math.min(...main, ...other));
    if (Math.min(...main) - Math.max(...other) > least) return 1;
    return Math.min(...other) - Math.max(...main) > least ? -1 : 0;
  });
  return signs[0] === signs[1] ? signs[0] : 0;
}

/** The step to the nearest saddle on an edge, either way along it. */
function stepAlong(from: Saddle, edge: Point, saddles: readonly Saddle[]): Point | undefined {
  let step: Point | undefined;
  let shortest = Infinity;
  for (const saddle of saddles) {
    const x = saddle.x - from.x;
    const y = saddle.y - from.y;
    const distance = Math.sqrt(x * x + y * y);
    if (distance < MIN_SQUARE || distance >= shortest || saddle.contrast < from.contrast / 3) continue;
    if (Math.abs(x * edge[0] + y * edge[1]) < MIN_ALIGNMENT * distance) continue;
    shortest = distance;
    step = [x, y];
  }
  return step;
}

/** The saddle nearest to a step from a corner, measured in squares. */
function saddleNear(from: GridCorner, [columns, rows]: Point, saddles: readonly Saddle[]): Saddle | undefined {
  const [acrossX, acrossY] = from.across;
  const [downX, downY] = from.down;
  const area = acrossX * downY - acrossY * downX;
  let nearest: Saddle | undefined;
  let least = MAX_MISS ** 2;
  for (const saddle of saddles) {
    const x = saddle.x - from.x;
    const y = saddle.y - from.y;
    const miss = ((x * downY - y * downX) / area - columns) ** 2 + ((y * acrossX - x * acrossY) / area - rows) ** 2;
    if (miss >= least) continue;
    least = miss;
    nearest = saddle;
  }
  return nearest;
}

/** The corner one step on, with its own steps measured to the neighbours that are known. */
function nextCorner(grid: CornerGrid, from: GridCorner, step: Point, { x, y }: Saddle): GridCorner {
  const column = from.column + step[0];
  const row = from.row + step[1];
  const measure = (columns: number, rows: number): Point | undefined => {
    const before = grid.at(column - columns, row - rows);
    const after = grid.at(column + columns, row + rows);
    return before ? [x - before.x, y - before.y] : after && [after.x - x, after.y - y];
  };
  return { column, row, x, y, across: measure(1, 0) ?? from.across, down: measure(0, 1) ?? from.down };
}

function growFrom(seed: Saddle, saddles: readonly Saddle[], image: GreyImage): Map<Saddle, GridCorner> {
  const members = new Map<Saddle, GridCorner>();
  const [across, down] = seed.edges.map((edge) => stepAlong(seed, edge, saddles));
  if (!across || !down) return members;
  const first = { column: 0, row: 0, x: seed.x, y: seed.y, across, down };
  const sign = chequerSign(image, first);
  if (!sign) return members;
  members.set(seed, first);
  const grid = new CornerGrid([first]);
  for (const from of grid.corners()) {
    for (const step of STEPS) {
      if (grid.at(from.column + step[0], from.row + step[1])) continue;
      const saddle = saddleNear(from, step, saddles);
      if (!saddle || members.has(saddle)) continue;
      const corner = nextCorner(grid, from, step, saddle);
      if (chequerSign(image, corner) !== ((corner.column + corner.row) % 2 ? -sign : sign)) continue;
      grid.add(corner);
      members.set(saddle, corner);
    }
  }
  return members;
}

/** Links saddles into grids whose squares alternate, each grown outward from one of them until the pattern ends. */
export function growGrids(saddles: readonly Saddle[], image: GreyImage, minCorners: number): CornerGrid[] {
  const grids: CornerGrid[] = [];
  const unseeded = new Set(saddles);
  let seeds = 0;
  for (const seed of unseeded) {
    if (++seeds > MAX_SEEDS) break;
    const members = growFrom(seed, saddles, image);
    if (members.size < minCorners) continue;
    grids.push(new CornerGrid(members.values()));
    for (const saddle of members.keys()) unseeded.delete(saddle);
  }
  return grids;
}
