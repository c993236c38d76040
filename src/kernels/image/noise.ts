// The frame's noise, from the calmest quarter of a grid of short pixel runs.
import { sumIntLanes } from "../lanes";
import { intAt, setIntAt } from "../memory";
import { levelAt } from "./pyramid";

const GRID = 8;
const RUN = 16;
/** A histogram of each run's summed second differences, capped here. */
const MAX_SUM = 511;
/** The mean absolute second difference of white noise, in standard deviations: √6·√(2/π). */
const DIFFERENCE_PER_DEVIATION: f32 = 1.95;

const histogram = memory.data((MAX_SUM + 1) * 4, 16);

function roughness(address: usize): v128 {
  const sides = i16x8.add(v128.load8x8_u(address), v128.load8x8_u(address, 2));
  return i16x8.abs(i16x8.sub(sides, i16x8.shl(v128.load8x8_u(address, 1), 1)));
}

/** A standard deviation in grey levels, within a box of the pyramid that has been built. */
export function measureNoise(left: i32, top: i32, right: i32, bottom: i32): f32 {
  const level = levelAt(0);
  const width = right - left - RUN - 2;
  if (width < 0) return 0;
  memory.fill(histogram, 0, (MAX_SUM + 1) * 4);
  for (let run = 0; run < GRID * GRID; run++) {
    const y = top + ((bottom - top) * run) / (GRID * GRID);
    const address = level.grey + <usize>(y * level.stride + left + (width * (run % GRID)) / (GRID - 1));
    const sum = sumIntLanes(i32x4.extadd_pairwise_i16x8_s(i16x8.add(roughness(address), roughness(address + 8))));
    const bin = min(<i32>sum, MAX_SUM);
    setIntAt(histogram, bin, intAt(histogram, bin) + 1);
  }
  let quartile = 0;
  for (let below = intAt(histogram, 0); below < (GRID * GRID) / 4; below += intAt(histogram, quartile)) quartile++;
  return <f32>quartile / <f32>RUN / DIFFERENCE_PER_DEVIATION;
}
