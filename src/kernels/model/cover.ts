// A coarse depth map of the other tracked objects, so that one does not look for its edges on another.
import { projected, projectPoint } from "../camera";
import { levelAt } from "../image/pyramid";
import { lesser, roundToInt } from "../lanes";
import { CONTOUR, INNER } from "../layout";
import { floatAt, recordAt, setFloatAt } from "../memory";
import { edgePointAt, edgePointCount, SurfaceSample, View } from "./view";

/** Cells along the image's longer side. */
const CELLS = 128;

/** Pixels per metre at the nearest surface; 0 where there is none. */
const scales = memory.data(CELLS * CELLS * 4, 16);
let cellsPerPixel: f32 = 0;
let hasCover = false;
let toCoverScale: f32 = 0;

/** @param unitsPerMetre Of the model that will be tested; more than the truth lets it show through a little. */
export function clearCover(unitsPerMetre: f32): void {
  if (hasCover) memory.fill(scales, 0, CELLS * CELLS * 4);
  hasCover = false;
  toCoverScale = unitsPerMetre;
  cellsPerPixel = <f32>(CELLS - 1) / <f32>max<i32>(levelAt(0).width, levelAt(0).height);
}

/** Adds a view at the working pose. */
export function addCover(view: View, unitsPerMetre: f32): void {
  hasCover = true;
  for (let index = 0; index < view.surfaceCount; index++) {
    splat(recordAt<SurfaceSample>(view.surface, index).position, view.surfaceSpacing * 0.8, unitsPerMetre);
  }
  for (let list = CONTOUR; list <= INNER; list++) {
    for (let index = 0; index < edgePointCount(view, list); index++) {
      splat(edgePointAt(view, list, index).position, view.surfaceSpacing / 2, unitsPerMetre);
    }
  }
}

function splat(position: v128, radius: f32, unitsPerMetre: f32): void {
  if (!projectPoint(position)) return;
  const reach = lesser(radius * projected.scale * cellsPerPixel, 8);
  const x = projected.u * cellsPerPixel;
  const y = projected.v * cellsPerPixel;
  const scale = projected.scale * unitsPerMetre;
  for (let row = max(0, roundToInt(y - reach)); row <= min(CELLS - 1, roundToInt(y + reach)); row++) {
    for (let column = max(0, roundToInt(x - reach)); column <= min(CELLS - 1, roundToInt(x + reach)); column++) {
      if (scale > floatAt(scales, row * CELLS + column)) setFloatAt(scales, row * CELLS + column, scale);
    }
  }
}

/** Whether another object lies before the last projected point. */
export function isCovered(): bool {
  if (!hasCover) return false;
  const column = roundToInt(projected.u * cellsPerPixel);
  const row = roundToInt(projected.v * cellsPerPixel);
  if (<u32>column >= <u32>CELLS || <u32>row >= <u32>CELLS) return false;
  return floatAt(scales, row * CELLS + column) > projected.scale * toCoverScale;
}
