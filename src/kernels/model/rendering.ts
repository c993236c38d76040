// The raster as a picture on a grid of cells: each cell's place on the model, its normal and its colour.
import { eyePosition, rotateToModel } from "../camera";
import { colourOf } from "../image/colour-space";
import { plusProduct, times, vector } from "../lanes";
import { FACE_OCCLUDER, GRID_SIZE } from "../layout";
import { allocate, recordAt } from "../memory";
import { faceAt, Mesh, visibleNormal } from "./mesh";
import { paintAt } from "./paint";
import { faceSeenAt, inverseDepthAt, NO_FACE, raster } from "./raster";

@unmanaged
export class Cell {
  /** In the model. */
  position: v128;
  normal: v128;
  paint: v128;
  /** The frame's colour there, once `readPicture` has run. */
  picture: v128;
  /** The paint as the frame should show it, once `measurePaint` has fitted the light and the white. */
  expected: v128;
  /** Cells from the outline: positive on the model and negative beside it, once `measureDepths` has run. */
  depth: f32;
  /** How likely its colour in the frame is the object's, once `separateColours` has run. */
  ownership: f32;
  isModel: bool;
  hasPaint: bool;
  /** Whether the frame shows this place: it is in the image, and behind nothing known. */
  isSeen: bool;
  isCore: bool;
  bin: i32;
}

@unmanaged
export class Grid {
  cells: usize;
  width: i32;
  height: i32;
  /** Raster pixels from one cell to the next. */
  step: i32;
  modelCells: i32;
  /** Model units across a cell, on average. */
  cellSize: f32;
}

export const grid = changetype<Grid>(memory.data(offsetof<Grid>(), 16));

export function cellAt(x: i32, y: i32): Cell {
  return recordAt<Cell>(grid.cells, y * grid.width + x);
}

/** Renders every `step`th pixel of the last raster, which must be of the working pose. */
export function renderGrid(mesh: Mesh, step: i32): void {
  if (!grid.cells) grid.cells = allocate(GRID_SIZE * GRID_SIZE * offsetof<Cell>());
  grid.step = step;
  grid.width = min(GRID_SIZE, (raster.width + step - 1) / step);
  grid.height = min(GRID_SIZE, (raster.height + step - 1) / step);
  const eye = eyePosition();
  const perCell = <f32>step / raster.focal;
  const across = rotateToModel(vector(perCell, 0, 0));
  let depths: f32 = 0;
  let count = 0;
  let lastFace = NO_FACE;
  let normal = f32x4.splat(0);
  for (let y = 0; y < grid.height; y++) {
    const start = rotateToModel(vector(-raster.cx / raster.focal, (<f32>(y * step) - raster.cy) / raster.focal, 1));
    for (let x = 0; x < grid.width; x++) {
      const cell = cellAt(x, y);
      const face = faceSeenAt(x * step, y * step);
      cell.isSeen = face === NO_FACE || !(faceAt(mesh, face).flags & FACE_OCCLUDER);
      cell.isModel = face !== NO_FACE && cell.isSeen;
      cell.hasPaint = false;
      if (!cell.isModel) continue;
      if (face !== lastFace) normal = visibleNormal(mesh, face);
      lastFace = face;
      const depth: f32 = 1 / inverseDepthAt(x * step, y * step);
      cell.position = f32x4.add(eye, times(plusProduct(start, across, f32x4.splat(<f32>x)), depth));
      cell.normal = normal;
      depths += depth;
      count++;
      if (!changetype<usize>(mesh.paint)) continue;
      const colour = paintAt(mesh.paint, cell.position, normal, depth * perCell);
      cell.hasPaint = colour !== 0;
      cell.paint = colourOf(colour);
    }
  }
  grid.modelCells = count;
  grid.cellSize = (depths * perCell) / <f32>max(count, 1);
}

/** Whether the cell and its four neighbours have a colour. It must not lie on the grid's border. */
export function isAmidPaint(x: i32, y: i32): bool {
  return (
    cellAt(x, y).hasPaint &&
    cellAt(x - 1, y).hasPaint &&
    cellAt(x + 1, y).hasPaint &&
    cellAt(x, y - 1).hasPaint &&
    cellAt(x, y + 1).hasPaint
  );
}
