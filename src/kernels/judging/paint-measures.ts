// Render and compare: how well the model's colours explain the pixels, whatever the exposure and the white.
import { brightnessLane, chromaLanes, lengthOf, saturate } from "../image/colour-space";
import { dot, greater, lesser, plusProduct, vector, xOf, yOf, zOf } from "../lanes";
import { Cell, cellAt, grid, isAmidPaint } from "../model/rendering";
import { View } from "../model/view";
import { fitLight, harmonicsOf, isAmidSeen, toneChange } from "./comparison";
import { Moments, meanOf, report, startMeasures } from "./measures";
import { measurePaintedRim, missOf } from "./rim-measures";
import { HALF_EDGE } from "./shape-measures";

/** Cells a side of the blocks that are compared one by one, so that a covered part spoils only its own. */
const BLOCK = 8;
/** Cells each way over which the larger shapes of a print are compared. */
const BROAD = 3;

const whole = changetype<Moments>(memory.data(offsetof<Moments>(), 16));
const block = changetype<Moments>(memory.data(offsetof<Moments>(), 16));

function isCompared(cell: Cell): bool {
  return cell.hasPaint && cell.isSeen && cell.depth > 1;
}

/** Follows `measureShape`. Returns the address of the layout's `PAINT_MEASURES`. */
export function measurePaint(view: View, points: i32): usize {
  const measures = startMeasures();
  measureTones();
  measurePrint();
  measureBlocks();
  measureThinPaint();
  measurePaintedRim(view, min(points, view.contourCount));
  return measures;
}

function measureTones(): void {
  const light = fitLight(1);
  whole.clear();
  block.clear();
  for (let y = 0; y < grid.height; y++) {
    for (let x = 0; x < grid.width; x++) {
      const cell = cellAt(x, y);
      if (!isCompared(cell)) continue;
      const shade = vector(0, 0, dot(light, harmonicsOf(cell)));
      whole.add(cell.paint, f32x4.sub(cell.picture, shade));
      block.add(f32x4.add(cell.paint, shade), cell.picture);
    }
  }
  report(whole.correlation(brightnessLane(), 0.03));
  report(block.correlation(brightnessLane(), 0.03));
  report(whole.correlation(chromaLanes(), 0.015));
  // Cameras differ in saturation and in white, which is a gain and an offset of the chroma.
  const gain = lesser(
    2,
    greater(0.5, (whole.covariance(chromaLanes()) + 0.002) / (whole.varianceA(chromaLanes()) + 0.002)),
  );
  const gains = vector(gain, gain, 1);
  const offset = f32x4.sub(whole.meanB, f32x4.mul(whole.meanA, gains));
  let chromaMisses: f32 = 0;
  let brightnessMisses: f32 = 0;
  let explainedOutside: f32 = 0;
  let outside: f32 = 0;
  for (let y = 0; y < grid.height; y++) {
    for (let x = 0; x < grid.width; x++) {
      const cell = cellAt(x, y);
      if (cell.isSeen && cell.depth < -1 && cell.depth > -4) {
        const miss = lengthOf(f32x4.mul(f32x4.sub(cell.picture, whole.meanB), chromaLanes()));
        explainedOutside += 1 - saturate(miss * miss, 0.005);
        outside += 1;
      }
      if (!cell.hasPaint) continue;
      const shade = vector(0, 0, dot(light, harmonicsOf(cell)) - zOf(offset));
      cell.expected = plusProduct(f32x4.add(offset, shade), cell.paint, gains);
      if (!isCompared(cell)) continue;
      const miss = f32x4.sub(cell.picture, cell.expected);
      chromaMisses += saturate(dot(f32x4.mul(miss, miss), chromaLanes()), 0.01);
      brightnessMisses += saturate(zOf(miss) * zOf(miss), 0.06);
    }
  }
  report(meanOf(chromaMisses, whole.count));
  report(meanOf(brightnessMisses, whole.count));
  report(meanOf(explainedOutside, outside));
}

/** From −1 to 1: whether the paint and the frame change alike from one side of a cell to the other. */
function agreementAcross(x: i32, y: i32, dx: i32, dy: i32): f32 {
  const from = cellAt(max(0, x - dx), max(0, y - dy));
  const to = cellAt(min(grid.width - 1, x + dx), min(grid.height - 1, y + dy));
  if (!isCompared(from) || !isCompared(to)) return 0;
  const paint = toneChange(from.paint, to.paint);
  const seen = toneChange(from.picture, to.picture);
  return (
    dot(paint, seen) /
    sqrt<f32>((dot(paint, paint) + HALF_EDGE * HALF_EDGE) * (dot(seen, seen) + 0.25 * HALF_EDGE * HALF_EDGE))
  );
}

/** Whether the colours change in the same places and in the same way. */
function measurePrint(): void {
  let agreement: f32 = 0;
  let printed: f32 = 0;
  let seenEdges: f32 = 0;
  let unexpected: f32 = 0;
  let plain: f32 = 0;
  let broadAgreement: f32 = 0;
  for (let y = 1; y < grid.height - 1; y++) {
    for (let x = 1; x < grid.width - 1; x++) {
      if (cellAt(x, y).depth < 1.8 || !isAmidPaint(x, y) || !isAmidSeen(x, y)) continue;
      const seenX = toneChange(cellAt(x - 1, y).picture, cellAt(x + 1, y).picture);
      const seenY = toneChange(cellAt(x, y - 1).picture, cellAt(x, y + 1).picture);
      const paintX = toneChange(cellAt(x - 1, y).paint, cellAt(x + 1, y).paint);
      const paintY = toneChange(cellAt(x, y - 1).paint, cellAt(x, y + 1).paint);
      const seen = sqrt<f32>(dot(seenX, seenX) + dot(seenY, seenY));
      const paint = sqrt<f32>(dot(paintX, paintX) + dot(paintY, paintY));
      const cosine = (dot(seenX, paintX) + dot(seenY, paintY)) / (seen * paint + <f32>1e-6);
      const paintEdge = saturate(paint * paint, HALF_EDGE * HALF_EDGE);
      const seenEdge = saturate(seen * seen, HALF_EDGE * HALF_EDGE);
      agreement += cosine * paintEdge * saturate(seen, HALF_EDGE / 4);
      broadAgreement += agreementAcross(x, y, BROAD, 0) + agreementAcross(x, y, 0, BROAD);
      printed += paintEdge;
      seenEdges += seenEdge;
      unexpected += seenEdge * (1 - saturate(paint, HALF_EDGE / 3));
      plain += 1 - paintEdge;
    }
  }
  report(meanOf(agreement, printed + 10));
  // In standard deviations of what unrelated pictures give.
  report(saturate(abs(agreement) / sqrt<f32>(printed + 10), 6) * (agreement < 0 ? -1 : 1));
  report(meanOf(broadAgreement, 2 * (printed + plain)));
  report(sqrt<f32>(meanOf(printed, printed + plain)));
  report(meanOf(unexpected, plain));
  report((seenEdges - printed) / (seenEdges + printed + 20));
}

function sumBlock(left: i32, top: i32, shiftX: i32, shiftY: i32): void {
  block.clear();
  for (let y = max(1, top); y < min(top + BLOCK, grid.height - 1); y++) {
    for (let x = max(1, left); x < min(left + BLOCK, grid.width - 1); x++) {
      const seen = cellAt(x + shiftX, y + shiftY);
      if (isCompared(cellAt(x, y)) && seen.isSeen) block.add(cellAt(x, y).paint, seen.picture);
    }
  }
}

function measureBlocks(): void {
  const lanes = vector(1, 1, 0.16);
  let matching: f32 = 0;
  let differing: f32 = 0;
  let sum: f32 = 0;
  let weight: f32 = 0;
  for (let top = 0; top < grid.height; top += BLOCK) {
    for (let left = 0; left < grid.width; left += BLOCK) {
      sumBlock(left, top, 0, 0);
      const detail = (saturate(block.varianceA(lanes), 0.002) * block.count) / <f32>(BLOCK * BLOCK);
      const correlation = block.correlation(lanes, 0.01);
      // A scan's print seldom lies exactly where the real one does.
      let best = correlation;
      for (let side = 0; side < 4 && detail > 0.1; side++) {
        sumBlock(left, top, side < 2 ? 2 * side - 1 : 0, side < 2 ? 0 : 2 * side - 5);
        best = greater(best, block.correlation(lanes, 0.01));
      }
      matching += detail * greater(0, lesser(1, 3 * best - 1.4));
      differing += detail * greater(0, lesser(1, 1.3 - 3 * best));
      sum += detail * correlation;
      weight += detail;
    }
  }
  report(meanOf(matching, weight));
  report(meanOf(differing, weight));
  report(meanOf(sum, weight));
}

/** How much worse the paint fits on handles, legs and corners than on the rest. */
function measureThinPaint(): void {
  // The misses and the count of the thin cells, then of the core's.
  let sums = f32x4.splat(0);
  for (let y = 0; y < grid.height; y++) {
    for (let x = 0; x < grid.width; x++) {
      const cell = cellAt(x, y);
      if (!cell.hasPaint || !cell.isSeen) continue;
      const miss = missOf(cell.picture, cell.expected);
      sums = f32x4.add(sums, cell.isCore ? f32x4(0, 0, miss, 1) : f32x4(miss, 1, 0, 0));
    }
  }
  const core = meanOf(zOf(sums), f32x4.extract_lane(sums, 3));
  report(core);
  report(meanOf(xOf(sums) - core * yOf(sums), yOf(sums) + 10));
}
