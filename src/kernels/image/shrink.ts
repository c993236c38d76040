// Fills the pyramid's full-size level from a frame at least twice as large, by averaging four of its pixels.
import { intAt } from "../memory";
import { levelAt } from "./pyramid";

/** The pixels of a row at every second one of eight byte offsets. */
function gather(row: usize, taps: usize): v128 {
  let pixels = v128.load32_zero(row + <usize>intAt(taps, 0));
  pixels = v128.load32_lane(row + <usize>intAt(taps, 2), pixels, 1);
  pixels = v128.load32_lane(row + <usize>intAt(taps, 4), pixels, 2);
  return v128.load32_lane(row + <usize>intAt(taps, 6), pixels, 3);
}

/**
 * @param upper The first of the two frame rows that the level's row lies between.
 * @param taps For each column of the level, the byte offsets of its two pixels within those rows.
 */
export function shrinkRow(row: i32, left: i32, right: i32, upper: usize, lower: usize, taps: usize): void {
  const level = levelAt(0);
  const target = level.colour + <usize>((row * level.stride) << 2);
  for (let column = left; column < right; column += 4) {
    const at = taps + <usize>(column << 3);
    const above = i8x16.avgr_u(gather(upper, at), gather(upper, at + 4));
    const below = i8x16.avgr_u(gather(lower, at), gather(lower, at + 4));
    v128.store(target + <usize>(column << 2), i8x16.avgr_u(above, below));
  }
}
