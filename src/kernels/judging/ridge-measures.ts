// Measures of the working pose from a level's ridges and single pixels: cheap enough for thousands of matches.

import { pixelsAt, projectQuad, quad } from "../finding/point-quads";
import { ridgesAt } from "../finding/responses";
import { pointsOf } from "../finding/ridge-fit";
import { FULL_STRENGTH, finds, meritOf, searchRidges } from "../finding/ridge-search";
import { FULL_MEMBER, membershipsOfPixel } from "../image/colour-names";
import { saturate } from "../image/colour-space";
import { Level, levelAt } from "../image/pyramid";
import { plusProduct, roundLanes, sumIntLanes, sumLanes, times } from "../lanes";
import { CONTOUR, INNER, TEXTURE } from "../layout";
import { intAt, recordAt } from "../memory";
import { EdgePoint, edgePointAt, Swatch, View } from "../model/view";
import { meanOf, report } from "./measures";

/** For each place of a line: the strength lost for being that far off. */
const LOSSES = memory.data<u8>([1, 7, 15, 15, 15, 15, 15, 15, 0, 1, 7, 15, 15, 15, 15, 15], 16);
/** The merit from which a ridge is surely there, and about how many ridges fit on the rest of a line. */
const SURE: f32 = 3;
const ROOM: f32 = 3;
/** Level pixels from the outline to the pixels that stand for its sides, and grey levels of half a clear difference. */
const SIDE: f32 = 2.4;
const HALF_DIFFERENCE: f32 = 40;

/** Sums over one side of the contour, a point a lane: of green, of two colour differences, and of all their squares. */
@unmanaged
class Side {
  green: v128;
  red: v128;
  blue: v128;
  squares: v128;

  clear(): void {
    this.green = this.red = this.blue = this.squares = f32x4.splat(0);
  }

  add(pixels: v128): void {
    const green = greenOf(pixels);
    const red = overGreen(pixels, 0);
    const blue = overGreen(pixels, 16);
    this.green = f32x4.add(this.green, green);
    this.red = f32x4.add(this.red, red);
    this.blue = f32x4.add(this.blue, blue);
    this.squares = plusProduct(plusProduct(plusProduct(this.squares, green, green), red, red), blue, blue);
  }

  get sums(): v128 {
    return f32x4(sumLanes(this.green), sumLanes(this.red), sumLanes(this.blue), 0);
  }

  spread(count: f32): f32 {
    const sums = this.sums;
    return sqrt<f32>(
      abs(meanOf(sumLanes(this.squares) - sumLanes(f32x4.mul(sums, sums)) / (count + <f32>1e-6), count)),
    );
  }
}

const inside = changetype<Side>(memory.data(offsetof<Side>(), 16));
const outside = changetype<Side>(memory.data(offsetof<Side>(), 16));
const swatchPixels = memory.data(16, 16);

function channelOf(pixels: v128, shift: i32): v128 {
  return f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(pixels, shift), i32x4.splat(255)));
}

function greenOf(pixels: v128): v128 {
  return channelOf(pixels, 8);
}

/** A change of hue counts for more than one of brightness. */
function overGreen(pixels: v128, shift: i32): v128 {
  const difference = f32x4.sub(channelOf(pixels, shift), greenOf(pixels));
  return f32x4.add(difference, difference);
}

/** Reports the layout's `RIDGE_MEASURES`. With paint, `readyPixelNames` comes first. */
export function measureOnRidges(view: View, usesPaint: bool, levelIndex: i32, points: i32): void {
  const count = pointsOf(view, CONTOUR, points);
  inside.clear();
  outside.clear();
  const seen = measureList(view, CONTOUR, levelIndex, count);
  const contrast = lastContrast;
  measureList(view, INNER, levelIndex, pointsOf(view, INNER, points));
  measureList(view, TEXTURE, levelIndex, usesPaint ? pointsOf(view, TEXTURE, points) : 0);
  report(meanOf(seen, <f32>count));
  report(meanOf(contrast, seen));
  report(saturate(inside.spread(seen), HALF_DIFFERENCE));
  report(saturate(outside.spread(seen), HALF_DIFFERENCE));
  report(saturate(meanOf(sumLanes(f32x4.abs(f32x4.sub(inside.sums, outside.sums))), seen), HALF_DIFFERENCE));
  report(usesPaint ? namedShare(view, levelAt(levelIndex), points) : 0);
}

/** Summed over the last contour. */
let lastContrast: f32 = 0;

/** Reports how well a list is matched, how much of it surely, and what its lines hold anyway. Returns how many show. */
function measureList(view: View, list: i32, levelIndex: i32, count: i32): f32 {
  const level = levelAt(levelIndex);
  const ridges = ridgesAt(levelIndex);
  let seen = i32x4.splat(0);
  let matched = seen;
  let sure = seen;
  let anywhere = seen;
  let contrast = seen;
  for (let index = 0; index < count; index += 4) {
    projectQuad(changetype<usize>(edgePointAt(view, list, index)), offsetof<EdgePoint>(), count - index, level, true);
    if (list === CONTOUR) contrast = f32x4.add(contrast, addSides(level));
    searchRidges(ridges, LOSSES, false);
    const best = meritOf(i32x4.max_s(finds.behind, finds.before));
    seen = i32x4.sub(seen, quad.isSeen);
    matched = f32x4.add(matched, best);
    sure = f32x4.add(sure, f32x4.pmin(best, f32x4.splat(SURE)));
    anywhere = i16x8.add(anywhere, finds.strengths);
  }
  const points = sumIntLanes(seen);
  const elsewhere = sumIntLanes(i32x4.extadd_pairwise_i16x8_u(anywhere)) - sumLanes(matched);
  report(meanOf(sumLanes(matched) / FULL_STRENGTH, points));
  report(meanOf(sumLanes(sure) / SURE, points));
  report(meanOf(elsewhere / FULL_STRENGTH / ROOM, points));
  lastContrast = sumLanes(contrast);
  return points;
}

/** Returns how much the sides of each of the quad's points differ, from 0 to 1. */
function addSides(level: Level): v128 {
  const right = roundLanes(times(quad.normalU, SIDE));
  const down = roundLanes(times(quad.normalV, SIDE));
  const within = v128.and(pixelsAt(level, i32x4.sub(quad.column, right), i32x4.sub(quad.row, down)), quad.isSeen);
  const beyond = v128.and(pixelsAt(level, i32x4.add(quad.column, right), i32x4.add(quad.row, down)), quad.isSeen);
  inside.add(within);
  outside.add(beyond);
  const red = f32x4.abs(f32x4.sub(overGreen(within, 0), overGreen(beyond, 0)));
  const blue = f32x4.abs(f32x4.sub(overGreen(within, 16), overGreen(beyond, 16)));
  const difference = f32x4.add(f32x4.abs(f32x4.sub(greenOf(within), greenOf(beyond))), f32x4.add(red, blue));
  return f32x4.div(difference, f32x4.add(difference, f32x4.splat(HALF_DIFFERENCE)));
}

/** How well the swatches keep their colours' names in the frame. */
function namedShare(view: View, level: Level, points: i32): f32 {
  let named = 0;
  let seen = 0;
  for (let index = 0, end = min(points, view.swatchCount); index < end; index += 4) {
    projectQuad(
      changetype<usize>(recordAt<Swatch>(view.swatches, index)),
      offsetof<Swatch>(),
      end - index,
      level,
      false,
    );
    v128.store(swatchPixels, pixelsAt(level, quad.column, quad.row));
    for (let lanes = i32x4.bitmask(quad.isSeen); lanes; lanes &= lanes - 1, seen++) {
      const name = recordAt<Swatch>(view.swatches, index + ctz(lanes)).name;
      named += load<u8>(membershipsOfPixel(intAt(swatchPixels, ctz(lanes))) + <usize>name);
    }
  }
  return meanOf(<f32>named / <f32>FULL_MEMBER, <f32>seen);
}
