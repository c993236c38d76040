// Render and compare: how well the model's shape at the working pose explains the pixels, and what it leaves over.
import { camera } from "../camera";
import { brightnessLane, chromaLanes, lengthOf, roughLog, saturate } from "../image/colour-space";
import { dot, greater, lesser, vector, zOf } from "../lanes";
import { floatAt, setFloatAt } from "../memory";
import { Mesh } from "../model/mesh";
import { raster } from "../model/raster";
import { Cell, cellAt, grid, renderGrid } from "../model/rendering";
import { View } from "../model/view";
import {
  fitLight,
  harmonicsOf,
  isAmidSeen,
  markCore,
  measureDepths,
  RING,
  readPicture,
  separateColours,
  toneChange,
} from "./comparison";
import { Moments, meanOf, report, startMeasures } from "./measures";
import { measureEnds, SECTORS, sectorOf } from "./rim-measures";

/** Of `toneChange` across two cells: half of a clear edge. */
export const HALF_EDGE: f32 = 0.08;
/** Share of the outline's greatest depth below which a part of it is thin. */
const THIN: f32 = 0.4;

const shading = changetype<Moments>(memory.data(offsetof<Moments>(), 16));
/** For each sector: the ownership inside the outline and its count, then the same outside. */
const sectors = memory.data(SECTORS * 16, 16);

/** The last raster must be of the working pose, a pixel a cell. Returns the address of the layout's `SHAPE_MEASURES`. */
export function measureShape(mesh: Mesh, view: View, points: i32): usize {
  const measures = startMeasures();
  renderGrid(mesh, 1);
  const deepest = measureDepths();
  readPicture();
  markCore(THIN * deepest);
  const area = <f32>grid.modelCells + 1;
  report(roughLog(area) + 2 * roughLog(camera.fx / raster.focal));
  report(saturate(area * grid.cellSize * grid.cellSize, 1));
  report(deepest / sqrt<f32>(area));
  report(separateColours());
  measureOwnership();
  measureShading();
  measureGradients();
  measureEnds(view, min(points, view.contourCount));
  return measures;
}

function measureOwnership(): void {
  memory.fill(sectors, 0, SECTORS * 16);
  let thin: f32 = 0;
  let thinCells: f32 = 0;
  let claimed: f32 = 0;
  let ringCells: f32 = 0;
  for (let y = 1; y < grid.height - 1; y++) {
    for (let x = 1; x < grid.width - 1; x++) {
      const cell = cellAt(x, y);
      if (!cell.isSeen || cell.depth < -RING) continue;
      if (cell.isModel && !cell.isCore) {
        thin += cell.ownership - 0.5;
        thinCells += 1;
      }
      if (cell.depth < -2) {
        claimed += greater(0, 3 * cell.ownership - 2);
        ringCells += 1;
      }
      if (abs(cell.depth) < 0.8 || abs(cell.depth) > 3) continue;
      const at = 4 * sectorOf(<f32>x, <f32>y) + (cell.isModel ? 0 : 2);
      setFloatAt(sectors, at, floatAt(sectors, at) + cell.ownership - 0.5);
      setFloatAt(sectors, at + 1, floatAt(sectors, at + 1) + 1);
    }
  }
  let totals = f32x4.splat(0);
  let worstInside: f32 = 1;
  let worstOutside: f32 = -1;
  let parted: f32 = 0;
  for (let sector = 0; sector < SECTORS; sector++) {
    totals = f32x4.add(totals, v128.load(sectors + <usize>(sector << 4)));
    const inside = meanOf(floatAt(sectors, 4 * sector), floatAt(sectors, 4 * sector + 1) + 3);
    const outside = meanOf(floatAt(sectors, 4 * sector + 2), floatAt(sectors, 4 * sector + 3) + 3);
    worstInside = lesser(worstInside, inside);
    worstOutside = greater(worstOutside, outside);
    parted += greater(0, lesser(1, 4 * (inside - outside))) / <f32>SECTORS;
  }
  report(meanOf(f32x4.extract_lane(totals, 0), f32x4.extract_lane(totals, 1)));
  report(meanOf(f32x4.extract_lane(totals, 2), f32x4.extract_lane(totals, 3)));
  report(worstInside);
  report(worstOutside);
  report(parted);
  report(meanOf(thin, thinCells + 10));
  report(saturate(thinCells, 0.1 * <f32>grid.modelCells + 1));
  report(sqrt<f32>(meanOf(claimed, ringCells)));
}

function measureShading(): void {
  const light = fitLight(0);
  shading.clear();
  let normals = f32x4.splat(0);
  let agreement: f32 = 0;
  let weight: f32 = 0;
  for (let y = 1; y < grid.height - 1; y++) {
    for (let x = 1; x < grid.width - 1; x++) {
      const cell = cellAt(x, y);
      if (cell.depth < 1 || !isAmidSeen(x, y)) continue;
      shading.add(cell.picture, vector(0, 0, dot(light, harmonicsOf(cell))));
      normals = f32x4.add(normals, cell.normal);
      const expected = vector(
        dot(light, f32x4.sub(cellAt(x + 1, y).normal, cellAt(x - 1, y).normal)),
        dot(light, f32x4.sub(cellAt(x, y + 1).normal, cellAt(x, y - 1).normal)),
        0,
      );
      const seen = vector(
        zOf(cellAt(x + 1, y).picture) - zOf(cellAt(x - 1, y).picture),
        zOf(cellAt(x, y + 1).picture) - zOf(cellAt(x, y - 1).picture),
        0,
      );
      const strength = lengthOf(expected);
      agreement += dot(expected, seen) / ((strength + 0.05) * (lengthOf(seen) + 0.03));
      weight += saturate(strength, 0.05);
    }
  }
  report(1 - lengthOf(normals) / (shading.count + 1));
  report(shading.correlation(brightnessLane(), 0.02));
  report(saturate(sqrt<f32>(abs(shading.varianceA(brightnessLane()) - shading.varianceB(brightnessLane()))), 0.2));
  report(saturate(sqrt<f32>(shading.varianceA(chromaLanes())), 0.1));
  report(meanOf(agreement, weight + 10));
  report(meanOf(weight, shading.count));
}

/** From −1 to 1, less for a faint edge: whether the frame changes along the direction that has this doubled angle. */
function alignment(alongX: v128, alongY: v128, cosine: f32, sine: f32): f32 {
  const xx = dot(alongX, alongX);
  const yy = dot(alongY, alongY);
  const product = (xx - yy) * cosine + 2 * dot(alongX, alongY) * sine;
  return product / ((xx + yy + 0.1 * HALF_EDGE * HALF_EDGE) * sqrt<f32>(cosine * cosine + sine * sine + <f32>1e-9));
}

/** How the surface bends between two cells, with a step in depth in the fourth lane. */
function bend(from: Cell, to: Cell): v128 {
  const gap = dot(f32x4.sub(to.position, from.position), from.normal) / grid.cellSize;
  return f32x4.replace_lane(f32x4.sub(to.normal, from.normal), 3, greater(-1, lesser(1, gap / 6)));
}

function measureGradients(): void {
  // Each sums the edge strength, its share in hue, its alignment with the model, and the weight.
  let outline = f32x4.splat(0);
  let bent = outline;
  let smooth = outline;
  let ring = outline;
  let strong: f32 = 0;
  for (let y = 1; y < grid.height - 1; y++) {
    for (let x = 1; x < grid.width - 1; x++) {
      const cell = cellAt(x, y);
      if (cell.depth < -RING || !isAmidSeen(x, y)) continue;
      const left = cellAt(x - 1, y);
      const right = cellAt(x + 1, y);
      const above = cellAt(x, y - 1);
      const below = cellAt(x, y + 1);
      const alongX = toneChange(left.picture, right.picture);
      const alongY = toneChange(above.picture, below.picture);
      const squares = f32x4.add(f32x4.mul(alongX, alongX), f32x4.mul(alongY, alongY));
      const edge = saturate(sqrt<f32>(dot(squares, vector(1, 1, 1))), HALF_EDGE);
      const hueEdge = saturate(sqrt<f32>(dot(squares, chromaLanes())), HALF_EDGE);
      if (cell.depth < -2) ring = f32x4.add(ring, f32x4(edge, hueEdge, 0, 1));
      else if (abs(cell.depth) < 0.8) {
        const dx = right.depth - left.depth;
        const dy = below.depth - above.depth;
        outline = f32x4.add(
          outline,
          f32x4(edge, hueEdge, alignment(alongX, alongY, dx * dx - dy * dy, 2 * dx * dy), 1),
        );
      } else if (cell.depth > 1.8) {
        const bendX = bend(left, right);
        const bendY = bend(above, below);
        const xx = dot(bendX, bendX);
        const yy = dot(bendY, bendY);
        const weight = saturate(xx + yy, 0.2);
        const aligned = alignment(alongX, alongY, xx - yy, 2 * dot(bendX, bendY));
        bent = f32x4.add(bent, f32x4.mul(f32x4(edge, hueEdge, aligned, 1), f32x4.splat(weight)));
        smooth = f32x4.add(smooth, f32x4.mul(f32x4(edge, hueEdge, aligned, 1), f32x4.splat(1 - weight)));
        strong += (1 - weight) * greater(0, 2 * edge - 1);
      }
    }
  }
  reportMeans(outline, 3);
  reportMeans(bent, 3);
  reportMeans(smooth, 3);
  reportMeans(ring, 1);
  report(sqrt<f32>(meanOf(strong, f32x4.extract_lane(smooth, 3))));
  report(meanOf(f32x4.extract_lane(bent, 3), f32x4.extract_lane(f32x4.add(bent, smooth), 3)));
}

function reportMeans(sums: v128, lanes: i32): void {
  const weight = f32x4.extract_lane(sums, 3) + 4;
  report(meanOf(f32x4.extract_lane(sums, 0), weight));
  if (lanes === 1) return;
  report(meanOf(f32x4.extract_lane(sums, 1), weight));
  report(meanOf(f32x4.extract_lane(sums, 2), weight));
}
