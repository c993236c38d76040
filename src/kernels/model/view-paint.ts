// What the model's colours add to a view: the edges between them, and swatches spread over the surface.
import { eyePosition, rotateToModel } from "../camera";
import { stressHues } from "../following/edge-search";
import { nameOf } from "../image/colour-names";
import { lengthOf, saturate } from "../image/colour-space";
import { cross, dot, normalize, plusProduct, roundToInt, times, vector, xOf, yOf } from "../lanes";
import { GRID_SIZE } from "../layout";
import { allocate, floatAt, recordAt, setFloatAt } from "../memory";
import { Mesh } from "./mesh";
import { cellAt, grid, isAmidPaint, renderGrid } from "./rendering";
import { EdgePoint, Swatch, View } from "./view";
import { Candidates, choose } from "./view-edges";

const MAX_CANDIDATES = 4096;
/** Print on a surface seen more flatly than this cosine is too foreshortened to match. */
const MIN_FACING: f32 = 0.3;
/** Share of the squared gradient that must lie along one direction. */
const MIN_COHERENCE: f32 = 0.6;

const candidates = changetype<Candidates>(memory.data(offsetof<Candidates>()));
let contrasts: usize = 0;

/** The change of colour across two cells along (dx, dy), smoothed along the other axis. */
function change(x: i32, y: i32, dx: i32, dy: i32): v128 {
  const middle = f32x4.sub(cellAt(x + dx, y + dy).paint, cellAt(x - dx, y - dy).paint);
  const one = f32x4.sub(cellAt(x + dx + dy, y + dy + dx).paint, cellAt(x - dx + dy, y - dy + dx).paint);
  const other = f32x4.sub(cellAt(x + dx - dy, y + dy - dx).paint, cellAt(x - dx - dy, y - dy - dx).paint);
  return times(f32x4.add(f32x4.add(one, other), f32x4.add(middle, middle)), 0.25);
}

function isClear(x: i32, y: i32): bool {
  return (
    isAmidPaint(x - 1, y) &&
    isAmidPaint(x + 1, y) &&
    lengthOf(f32x4.sub(cellAt(x - 1, y - 1).position, cellAt(x + 1, y + 1).position)) < 10 * grid.cellSize &&
    lengthOf(f32x4.sub(cellAt(x + 1, y - 1).position, cellAt(x - 1, y + 1).position)) < 10 * grid.cellSize &&
    cellAt(x, y - 1).hasPaint &&
    cellAt(x, y + 1).hasPaint
  );
}

/**
 * Adds to a view from the last raster, of which every `step`th pixel is read.
 * @param minContrast The least difference of two colours, of up to √3, that makes an edge.
 */
export function extractPaint(mesh: Mesh, view: View, step: i32, minContrast: f32): void {
  if (!contrasts) {
    contrasts = allocate(GRID_SIZE * GRID_SIZE * 4);
    candidates.points = allocate(MAX_CANDIDATES * offsetof<EdgePoint>());
  }
  renderGrid(mesh, step);
  memory.fill(contrasts, 0, grid.width * grid.height * 4);
  for (let y = 2; y < grid.height - 2; y++) {
    for (let x = 2; x < grid.width - 2; x++) {
      if (!cellAt(x, y).hasPaint || !isClear(x, y)) continue;
      const alongX = change(x, y, 1, 0);
      const alongY = change(x, y, 0, 1);
      setFloatAt(contrasts, y * grid.width + x, sqrt<f32>(dot(alongX, alongX) + dot(alongY, alongY)));
    }
  }
  candidates.count = 0;
  candidates.totalStrength = 0;
  for (let y = 2; y < grid.height - 2; y++) {
    for (let x = 2; x < grid.width - 2 && candidates.count < MAX_CANDIDATES; x++) {
      if (floatAt(contrasts, y * grid.width + x) > minContrast) addEdge(x, y, minContrast);
    }
  }
  view.textureCount = choose(candidates, view.texture, view.paintCapacity);
  view.textureLength = candidates.totalStrength * grid.cellSize;
  view.textureGrain = grid.cellSize;
  takeSwatches(view);
}

function addEdge(x: i32, y: i32, minContrast: f32): void {
  const alongX = change(x, y, 1, 0);
  const alongY = change(x, y, 0, 1);
  const xx = dot(alongX, alongX);
  const yy = dot(alongY, alongY);
  const xy = dot(alongX, alongY);
  const spread = sqrt<f32>((xx - yy) * (xx - yy) + 4 * xy * xy);
  if (spread < MIN_COHERENCE * (xx + yy)) return;
  const direction = normalize(xx > yy ? vector(xx - yy + spread, 2 * xy, 0) : vector(2 * xy, yy - xx + spread, 0));
  const dx = roundToInt(1.3 * xOf(direction));
  const dy = roundToInt(1.3 * yOf(direction));
  const at = y * grid.width + x;
  const contrast = floatAt(contrasts, at);
  const before = floatAt(contrasts, at - dy * grid.width - dx);
  const after = floatAt(contrasts, at + dy * grid.width + dx);
  if (contrast <= before || contrast < after || before === 0 || after === 0) return;

  const cell = cellAt(x, y);
  const sight = normalize(f32x4.sub(cell.position, eyePosition()));
  if (-dot(cell.normal, sight) < MIN_FACING) return;
  const peak: f32 = (0.5 * (after - before)) / (2 * contrast - before - after);
  const span = f32x4.sub(cellAt(x + dx, y + dy).position, cellAt(x - dx, y - dy).position);
  const point = recordAt<EdgePoint>(candidates.points, candidates.count++);
  point.position = f32x4.add(cell.position, times(span, peak / 2));
  // On the surface, and directed so that the projected normal points along `direction`.
  const onScreen = rotateToModel(vector(yOf(direction), -xOf(direction), 0));
  const tangent = normalize(cross(cell.normal, cross(sight, onScreen)));
  point.tangent = dot(tangent, onScreen) > 0 ? tangent : f32x4.neg(tangent);
  point.strength = saturate(contrast - 0.5 * minContrast, 0.25);
  point.part = 0;
  const step = plusProduct(times(alongX, xOf(direction)), alongY, f32x4.splat(yOf(direction)));
  point.colourStep = stressHues(step);
  candidates.totalStrength += point.strength;
}

/** Additive recurrence in two dimensions (Roberts), so that any first few swatches are spread evenly. */
function takeSwatches(view: View): void {
  view.swatchCount = 0;
  let u: f32 = 0.5;
  let v: f32 = 0.5;
  for (let tries = 0; tries < 40 * view.paintCapacity && view.swatchCount < view.paintCapacity; tries++) {
    u += <f32>0.754878 - floor<f32>(u + 0.754878);
    v += <f32>0.56984 - floor<f32>(v + 0.56984);
    const x = 1 + <i32>(u * <f32>(grid.width - 2));
    const y = 1 + <i32>(v * <f32>(grid.height - 2));
    if (!isAmidPaint(x, y)) continue;
    const sides = f32x4.add(cellAt(x - 1, y).paint, cellAt(x + 1, y).paint);
    const ends = f32x4.add(cellAt(x, y - 1).paint, cellAt(x, y + 1).paint);
    const swatch = recordAt<Swatch>(view.swatches, view.swatchCount++);
    swatch.position = cellAt(x, y).position;
    swatch.colour = times(f32x4.add(f32x4.add(sides, ends), cellAt(x, y).paint), 0.2);
    swatch.name = nameOf(swatch.colour);
  }
}
