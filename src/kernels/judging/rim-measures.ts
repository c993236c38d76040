// Render and compare, along the outline: where it is matched, why it is not, and whose colours lie beside it.
import { camera, projectEdge, projected } from "../camera";
import { saturate, toneDistance } from "../image/colour-space";
import { greater, lesser, roundToInt } from "../lanes";
import { CONTOUR } from "../layout";
import { floatAt, setFloatAt } from "../memory";
import { raster } from "../model/raster";
import { Cell, cellAt, grid } from "../model/rendering";
import { EdgePoint, edgePointAt, View } from "../model/view";
import { meanOf, report } from "./measures";

export const SECTORS = 16;
/** Cells from the outline at which its sides are read, and along it at which it should have ended. */
const SIDE: f32 = 1.5;
const PAST_CORNER: f32 = 6;
/** Of `toneDistance`: where a colour is as likely the expected one as not. */
const HALF_MISS: f32 = 0.14;

/** For each sector: the sum of its points' matches, and their number. */
const runs = memory.data(SECTORS * 8, 16);
let gridX: f32 = 0;
let gridY: f32 = 0;

/** The sector about the grid's middle that a place on the grid lies in. A diamond angle is even enough. */
export function sectorOf(x: f32, y: f32): i32 {
  const right = x - <f32>grid.width / 2;
  const down = y - <f32>grid.height / 2;
  const cosine = right / (abs(right) + abs(down) + <f32>1e-6);
  return roundToInt((down >= 0 ? 1 - cosine : 3 + cosine) * <f32>(SECTORS / 4)) & (SECTORS - 1);
}

/** Projects a contour point onto the grid. False if it is hidden. */
function placeOnGrid(point: EdgePoint): bool {
  if (point.matched < 0 || !projectEdge(point.position, point.tangent)) return false;
  const down = (projected.v - camera.cy) / camera.fy;
  gridX = ((projected.u - camera.cx - camera.skew * down) / camera.fx) * raster.focal + raster.cx;
  gridY = down * raster.focal + raster.cy;
  return true;
}

/** The cell so many cells across and along the last point that was placed. */
function cellBeside(across: f32, along: f32): Cell {
  const column = roundToInt(gridX + across * projected.normalU - along * projected.normalV);
  const row = roundToInt(gridY + across * projected.normalV + along * projected.normalU);
  return cellAt(min(max(column, 0), grid.width - 1), min(max(row, 0), grid.height - 1));
}

/** Why edges are missing, and whether the others run on past the model's corners. `measureAgreement` comes first. */
export function measureEnds(view: View, count: i32): void {
  memory.fill(runs, 0, SECTORS * 8);
  let runsOn: f32 = 0;
  let corners: f32 = 0;
  let spilled: f32 = 0;
  let covered: f32 = 0;
  let bounded: f32 = 0;
  let points: f32 = 0;
  for (let index = 0; index < count; index++) {
    const point = edgePointAt(view, CONTOUR, index);
    if (!placeOnGrid(point)) continue;
    const inside = cellBeside(-SIDE, 0);
    const outside = cellBeside(SIDE, 0);
    if (!inside.isSeen || !outside.isSeen) continue;
    points += 1;
    const at = 2 * sectorOf(gridX, gridY);
    setFloatAt(runs, at, floatAt(runs, at) + point.matched);
    setFloatAt(runs, at + 1, floatAt(runs, at + 1) + 1);
    spilled += (1 - point.matched) * inside.ownership * outside.ownership;
    covered += (1 - point.matched) * (1 - inside.ownership) * (1 - outside.ownership);
    bounded += point.matched * inside.ownership * (1 - outside.ownership);
    const contrast = toneDistance(inside.picture, outside.picture);
    for (let along = -PAST_CORNER; along <= PAST_CORNER; along += 2 * PAST_CORNER) {
      const pastInside = cellBeside(-SIDE, along);
      const pastOutside = cellBeside(SIDE, along);
      if (pastInside.depth > -1.2 || !pastInside.isSeen || !pastOutside.isSeen) continue;
      const change =
        toneDistance(pastInside.picture, inside.picture) + toneDistance(pastOutside.picture, outside.picture);
      runsOn += greater(0, 1 - change / (contrast + 0.02));
      corners += 1;
    }
  }
  report(meanOf(spilled, points));
  report(meanOf(covered, points));
  report(meanOf(bounded, points));
  report(meanOf(runsOn, corners + 4));
  report(meanOf(corners, points));
  measureRuns();
}

/** The share of the points that are matched in so many sectors from this one on. */
function matchedFrom(first: i32, count: i32): f32 {
  let matched: f32 = 0;
  let points: f32 = 0;
  for (let sector = first; sector < first + count; sector++) {
    matched += floatAt(runs, 2 * (sector & (SECTORS - 1)));
    points += floatAt(runs, 2 * (sector & (SECTORS - 1)) + 1);
  }
  return (matched + 1) / (points + 2);
}

/** Something in front hides one stretch of the outline and leaves the rest whole. Clutter matches here and there. */
function measureRuns(): void {
  let best: f32 = 0;
  let worst: f32 = 1;
  let changes: f32 = 0;
  for (let sector = 0; sector < SECTORS; sector++) {
    best = greater(best, matchedFrom(sector, (5 * SECTORS) / 8));
    worst = lesser(worst, matchedFrom(sector, SECTORS / 4));
    changes += abs(matchedFrom(sector, 1) - matchedFrom(sector + 1, 1)) / <f32>SECTORS;
  }
  report(best);
  report(worst);
  report(changes);
}

/** From 0 to 1: how unlike a tone of the frame is to the expected one. */
export function missOf(seen: v128, expected: v128): f32 {
  const distance = toneDistance(seen, expected);
  return saturate(distance * distance, HALF_MISS * HALF_MISS);
}

/** Whether the paint reaches up to the outline and ends there. Each cell's `expected` must be set. */
export function measurePaintedRim(view: View, count: i32): void {
  let missedInside: f32 = 0;
  let missedOutside: f32 = 0;
  let bounded: f32 = 0;
  let points: f32 = 0;
  for (let index = 0; index < count; index++) {
    const point = edgePointAt(view, CONTOUR, index);
    if (!placeOnGrid(point)) continue;
    const inside = cellBeside(-SIDE, 0);
    const outside = cellBeside(SIDE, 0);
    if (!inside.hasPaint || !inside.isSeen || !outside.isSeen) continue;
    const insideMiss = missOf(inside.picture, inside.expected);
    const outsideMiss = missOf(outside.picture, inside.expected);
    missedInside += insideMiss;
    missedOutside += outsideMiss;
    bounded += point.matched * (1 - insideMiss) * outsideMiss;
    points += 1;
  }
  report(meanOf(missedInside, points));
  report(meanOf(missedOutside, points));
  report(meanOf(bounded, points));
}
