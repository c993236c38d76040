// Lays the frame beside the rendered model, and works out what the measures of both share: how deep each cell lies
// in the outline, whose colour it has, and how the model is lit.
import { camera, projected } from "../camera";
import { sampleColour, toneOf } from "../image/colour-space";
import { isInside, levelAt } from "../image/pyramid";
import { dot, greater, lesser, plusProduct, roundLanes, times, vector, xOf, yOf, zOf } from "../lanes";
import { LEVELS } from "../layout";
import { allocate, recordAt } from "../memory";
import { isCovered } from "../model/cover";
import { raster } from "../model/raster";
import { Cell, cellAt, grid } from "../model/rendering";

/** Cells beside the outline that stand for the surroundings. */
export const RING: f32 = 6;
const FAR: f32 = 1000;

/** Turns each cell's `picture` and `paint` into tones. */
export function readPicture(): void {
  const pixelsPerCell = camera.fx / raster.focal;
  let levelIndex = 0;
  while (levelIndex < LEVELS - 1 && pixelsPerCell > 1.5 * <f32>(1 << levelIndex)) levelIndex++;
  const level = levelAt(levelIndex);
  projected.scale = pixelsPerCell / grid.cellSize;
  for (let y = 0; y < grid.height; y++) {
    const down = (<f32>y - raster.cy) / raster.focal;
    projected.v = camera.fy * down + camera.cy;
    for (let x = 0; x < grid.width; x++) {
      const cell = cellAt(x, y);
      projected.u = (<f32>x - raster.cx) * pixelsPerCell + camera.skew * down + camera.cx;
      cell.isSeen =
        cell.isSeen && cell.depth > -RING - 2 && isInside(levelAt(0), projected.u, projected.v, 0, 0) && !isCovered();
      if (cell.isSeen) cell.picture = toneOf(sampleColour(level, projected.u, projected.v));
      if (cell.hasPaint) cell.paint = toneOf(cell.paint);
    }
  }
}

/** One chamfer step from a neighbour. A cell next to the other side is half a cell from the outline. */
function relax(cell: Cell, neighbour: Cell, length: f32): void {
  cell.depth = lesser(cell.depth, cell.isModel === neighbour.isModel ? neighbour.depth + length : length - 0.5);
}

/** Returns the greatest depth. */
export function measureDepths(): f32 {
  const count = grid.width * grid.height;
  for (let index = 0; index < count; index++) recordAt<Cell>(grid.cells, index).depth = FAR;
  for (let pass = 0; pass < 2; pass++) {
    const back = pass === 0 ? -1 : 1;
    for (let row = 1; row < grid.height; row++) {
      const y = pass === 0 ? row : grid.height - 1 - row;
      for (let column = 1; column < grid.width - 1; column++) {
        const x = pass === 0 ? column : grid.width - 1 - column;
        const cell = cellAt(x, y);
        relax(cell, cellAt(x, y + back), 1);
        relax(cell, cellAt(x - 1, y + back), 1.4);
        relax(cell, cellAt(x + 1, y + back), 1.4);
        relax(cell, cellAt(x + back, y), 1);
      }
    }
  }
  let deepest: f32 = 0;
  for (let index = 0; index < count; index++) {
    const cell = recordAt<Cell>(grid.cells, index);
    if (!cell.isModel) cell.depth = -cell.depth;
    else if (cell.depth < FAR) deepest = greater(deepest, cell.depth);
  }
  return deepest;
}

/** The core is what a disc of this radius can reach inside the outline; the rest is handles, legs and corners. */
export function markCore(radius: f32): void {
  // `ownership` is not yet in use, and holds how much farther the nearest disc reaches.
  const count = grid.width * grid.height;
  for (let index = 0; index < count; index++) {
    const cell = recordAt<Cell>(grid.cells, index);
    cell.ownership = cell.depth >= radius ? cell.depth + 1 : 0;
  }
  for (let pass = 0; pass < 2; pass++) {
    const back = pass === 0 ? -1 : 1;
    for (let row = 1; row < grid.height - 1; row++) {
      const y = pass === 0 ? row : grid.height - 1 - row;
      for (let column = 1; column < grid.width - 1; column++) {
        const x = pass === 0 ? column : grid.width - 1 - column;
        const cell = cellAt(x, y);
        cell.isCore = false;
        if (!cell.isModel) continue;
        const straight = greater(cellAt(x, y + back).ownership, cellAt(x + back, y).ownership) - 1;
        const slanted = greater(cellAt(x - 1, y + back).ownership, cellAt(x + 1, y + back).ownership) - 1.4;
        cell.ownership = greater(cell.ownership, greater(straight, slanted));
        cell.isCore = cell.ownership > 0;
      }
    }
  }
}

/** Bins of each chroma and of the brightness, the outermost of which stay empty. */
const CHROMA_BINS = 20;
const BRIGHTNESS_BINS = 10;
const BINS = CHROMA_BINS * CHROMA_BINS * BRIGHTNESS_BINS;
/** A bin's lanes count the core's cells and the ring's. */
let histogram: usize = 0;

function binOf(tone: v128): i32 {
  // Bins widen with saturation, as vivid colours vary more with the light.
  const chroma = f32x4.div(tone, f32x4.add(f32x4.abs(tone), f32x4.splat(0.45)));
  const scaled = vector(9.5 + 11 * xOf(chroma), 9.5 + 11 * yOf(chroma), 8 + 2.8 * zOf(tone));
  const last = vector(<f32>(CHROMA_BINS - 2), <f32>(CHROMA_BINS - 2), <f32>(BRIGHTNESS_BINS - 2));
  const at = roundLanes(f32x4.pmax(f32x4.pmin(scaled, last), f32x4.splat(1)));
  return (
    i32x4.extract_lane(at, 0) + CHROMA_BINS * (i32x4.extract_lane(at, 1) + CHROMA_BINS * i32x4.extract_lane(at, 2))
  );
}

function blurHistogram(from: usize, to: usize, stride: usize): void {
  for (let at: usize = 0; at < <usize>(BINS << 3); at += 16) {
    const sides = f32x4.add(v128.load(from + at - stride), v128.load(from + at + stride));
    v128.store(to + at, plusProduct(v128.load(from + at), sides, f32x4.splat(0.4)));
  }
}

/** Sets each cell's `ownership` from the colours of the core and of the ring. Returns how alike the core's are. */
export function separateColours(): f32 {
  const margin: usize = CHROMA_BINS * CHROMA_BINS * 8;
  const bytes: usize = BINS * 8;
  if (!histogram) histogram = allocate(2 * bytes + 3 * margin) + margin;
  const blurred = histogram + bytes + margin;
  memory.fill(histogram, 0, bytes);
  let core: f32 = 1;
  let ring: f32 = 1;
  for (let index = 0, count = grid.width * grid.height; index < count; index++) {
    const cell = recordAt<Cell>(grid.cells, index);
    if (!cell.isSeen) continue;
    cell.bin = binOf(cell.picture);
    const isCore = cell.depth > 1 && cell.isCore;
    if (!isCore && cell.depth > -1) continue;
    const address = histogram + <usize>(cell.bin << 3) + (isCore ? 0 : 4);
    store<f32>(address, load<f32>(address) + 1);
    if (isCore) core += 1;
    else ring += 1;
  }
  blurHistogram(histogram, blurred, 8);
  blurHistogram(blurred, histogram, CHROMA_BINS * 8);
  blurHistogram(histogram, blurred, margin);
  let alike: f32 = 0;
  for (let index = 0, count = grid.width * grid.height; index < count; index++) {
    const cell = recordAt<Cell>(grid.cells, index);
    if (!cell.isSeen) continue;
    const inCore = load<f32>(blurred + <usize>(cell.bin << 3)) / core;
    const inRing = load<f32>(blurred + <usize>(cell.bin << 3), 4) / ring;
    cell.ownership = (inCore + <f32>0.002) / (inCore + inRing + <f32>0.006);
    if (cell.depth > 1 && cell.isCore) alike += inCore;
  }
  return alike / core;
}

/** A normal with 1 in the fourth lane: the first two orders of spherical harmonics. */
export function harmonicsOf(cell: Cell): v128 {
  return f32x4.replace_lane(cell.normal, 3, 1);
}

/** Keeps the light of a flat view finite. */
const LIGHT_DAMPING: f32 = 0.003;
const LIGHT_SWEEPS = 40;

/** The light whose dot product with `harmonicsOf` best gives the log of the brightness, less `paintGain` of the paint's. */
export function fitLight(paintGain: f32): v128 {
  let rowX = f32x4.splat(0);
  let rowY = rowX;
  let rowZ = rowX;
  let sums = rowX;
  let products = rowX;
  for (let index = 0, count = grid.width * grid.height; index < count; index++) {
    const cell = recordAt<Cell>(grid.cells, index);
    if (!cell.isSeen || cell.depth < 1 || (paintGain > 0 && !cell.hasPaint)) continue;
    const harmonics = harmonicsOf(cell);
    const brightness = zOf(cell.picture) - (paintGain > 0 ? paintGain * zOf(cell.paint) : 0);
    rowX = f32x4.add(rowX, times(harmonics, xOf(harmonics)));
    rowY = f32x4.add(rowY, times(harmonics, yOf(harmonics)));
    rowZ = f32x4.add(rowZ, times(harmonics, zOf(harmonics)));
    sums = f32x4.add(sums, harmonics);
    products = f32x4.add(products, times(harmonics, brightness));
  }
  const count = f32x4.extract_lane(sums, 3) + <f32>1e-6;
  const mean = times(sums, 1 / count);
  // About their means, which empties the fourth lanes; then Gauss-Seidel.
  const target = f32x4.sub(products, times(mean, f32x4.extract_lane(products, 3)));
  const damping = LIGHT_DAMPING * count;
  rowX = f32x4.add(f32x4.sub(rowX, times(mean, xOf(sums))), vector(damping, 0, 0));
  rowY = f32x4.add(f32x4.sub(rowY, times(mean, yOf(sums))), vector(0, damping, 0));
  rowZ = f32x4.add(f32x4.sub(rowZ, times(mean, zOf(sums))), vector(0, 0, damping));
  let light = f32x4.splat(0);
  for (let sweep = 0; sweep < LIGHT_SWEEPS; sweep++) {
    light = f32x4.add(light, vector((xOf(target) - dot(rowX, light)) / xOf(rowX), 0, 0));
    light = f32x4.add(light, vector(0, (yOf(target) - dot(rowY, light)) / yOf(rowY), 0));
    light = f32x4.add(light, vector(0, 0, (zOf(target) - dot(rowZ, light)) / zOf(rowZ)));
  }
  return f32x4.replace_lane(light, 3, f32x4.extract_lane(products, 3) / count - dot(light, mean));
}

/** Whether the frame shows a cell's four neighbours. It must not lie on the grid's border. */
export function isAmidSeen(x: i32, y: i32): bool {
  return (
    cellAt(x, y).isSeen &&
    cellAt(x - 1, y).isSeen &&
    cellAt(x + 1, y).isSeen &&
    cellAt(x, y - 1).isSeen &&
    cellAt(x, y + 1).isSeen
  );
}

/** A difference of tones, with hue stressed as in `toneDistance`. */
export function toneChange(from: v128, to: v128): v128 {
  return f32x4.mul(f32x4.sub(to, from), vector(1, 1, 0.4));
}
