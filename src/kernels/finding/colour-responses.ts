// Response maps for the colours of a template: how much more of a colour name a place has than its surroundings.
import { membershipsOfPixel, readyPixelNames } from "../image/colour-names";
import { Level } from "../image/pyramid";
import { allocate, release } from "../memory";
import { COLOUR_PLANES, Responses, rowOfCells, writeCell } from "./responses";

/** Cells each way over which chance is averaged: more than a template's radius, and few enough to add up in 15 bits. */
const CHANCE_RADIUS = 15;
/** To the scale of an edge's response, where a little under half the range already gives the most. */
const GAIN: i16 = 4;
/** An object raises its own surroundings' mean, so only this share of that is held against it. */
const CHANCE_SHARE: f32 = 0.85;

function meanOfFour(pixels: usize, rowBytes: usize): i32 {
  const pair = i8x16.avgr_u(v128.load64_zero(pixels), v128.load64_zero(pixels + rowBytes));
  return i32x4.extract_lane(i8x16.avgr_u(pair, i64x2.shr_u(pair, 32)), 0);
}

export function buildColourResponses(responses: Responses, level: Level): void {
  readyPixelNames();
  const width = 2 * responses.columns;
  const height = 2 * responses.rows;
  const cells = allocate(width * height * 8);
  const rowBytes = <usize>((width + 1) << 4);
  const sums = allocate(rowBytes * <usize>(height + 1));
  for (let y = 0; y < height; y++) {
    let rowSum = i16x8.splat(0);
    const pixels = level.colour + <usize>((y * level.stride) << 3);
    for (let x = 0; x < width; x++) {
      const memberships = membershipsOfPixel(meanOfFour(pixels + <usize>(x << 3), <usize>(level.stride << 2)));
      store<u64>(cells + <usize>((y * width + x) << 3), load<u64>(memberships));
      rowSum = i16x8.add(rowSum, v128.load8x8_u(memberships));
      const above = sums + <usize>y * rowBytes + <usize>((x + 1) << 4);
      v128.store(above + rowBytes, i16x8.add(rowSum, v128.load(above)));
    }
  }
  for (let y = 0; y < height; y++) {
    const top = max(0, y - CHANCE_RADIUS);
    const bottom = min(height, y + CHANCE_RADIUS + 1);
    const upper = sums + <usize>top * rowBytes;
    const lower = sums + <usize>bottom * rowBytes;
    const even = rowOfCells(responses, y, 0, COLOUR_PLANES);
    const odd = rowOfCells(responses, y, 1, COLOUR_PLANES);
    for (let x = 0; x < width; x++) {
      const left = max(0, x - CHANCE_RADIUS);
      const right = min(width, x + CHANCE_RADIUS + 1);
      const sum = i16x8.sub(
        i16x8.sub(v128.load(lower + <usize>(right << 4)), v128.load(lower + <usize>(left << 4))),
        i16x8.sub(v128.load(upper + <usize>(right << 4)), v128.load(upper + <usize>(left << 4))),
      );
      const factor = (CHANCE_SHARE * <f32>GAIN * 32767) / <f32>max(<i32>GAIN, (right - left) * (bottom - top));
      const values = i16x8.mul(v128.load8x8_u(cells + <usize>((y * width + x) << 3)), i16x8.splat(GAIN));
      const chance = i16x8.q15mulr_sat_s(sum, i16x8.splat(<i16>factor));
      writeCell((x & 1 ? odd : even) + <usize>(x >> 1), <usize>responses.planeBytes, values, chance);
    }
  }
  release(sums);
  release(cells);
}
