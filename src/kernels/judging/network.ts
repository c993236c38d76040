// One hidden layer of rectified units beside a direct path. `Network` in src/tracking describes the weights.
import { greater, plusProduct, sumLanes } from "../lanes";
import { MOST_DEVIATIONS, MOST_MEASURES } from "../layout";
import { floatAt } from "../memory";

const standardised = memory.data((MOST_MEASURES + 4) * 4, 16);

/** The log of the odds. */
export function evaluate(weights: usize, weightCount: i32, inputs: i32, measures: usize): f32 {
  const rowBytes = <usize>(inputs << 2);
  const limit = f32x4.splat(<f32>MOST_DEVIATIONS);
  for (let at: usize = 0; at < rowBytes; at += 16) {
    const offsets = f32x4.sub(v128.load(measures + at), v128.load(weights + at));
    const values = f32x4.mul(offsets, v128.load(weights + rowBytes + at));
    v128.store(standardised + at, f32x4.pmax(f32x4.pmin(values, limit), f32x4.neg(limit)));
  }
  v128.store(standardised + rowBytes, f32x4.splat(0));
  const direct = weights + 2 * rowBytes;
  let total: f32 = 0;
  for (let unit = direct; unit < weights + <usize>(weightCount << 2); unit += rowBytes + 8) {
    let sums = f32x4.splat(0);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      sums = plusProduct(sums, v128.load(unit + at), v128.load(standardised + at));
    }
    const sum = sumLanes(sums) + floatAt(unit, inputs);
    total += (unit === direct ? sum : greater(sum, 0)) * floatAt(unit, inputs + 1);
  }
  return total;
}
