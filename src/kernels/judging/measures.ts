// Small statistics that the measures of a pose share, and the list that those measures are written to.
import { dot, plusProduct, times } from "../lanes";
import { setFloatAt } from "../memory";

const list = memory.data(64 * 4, 16);
let count = 0;

/** Returns the list's address. The layout names each kernel's measures, in the order of `report`. */
export function startMeasures(): usize {
  count = 0;
  return list;
}

export function report(value: f32): void {
  setFloatAt(list, count++, abs(value) <= f32.MAX_VALUE ? value : 0);
}

/** A mean that is drawn to 0 while there is next to nothing to take it from. */
export function meanOf(sum: f32, weight: f32): f32 {
  return sum / (weight + 1);
}

/** Sums over pairs of vectors, for their spreads and their correlation. */
@unmanaged
export class Moments {
  a: v128;
  b: v128;
  aa: v128;
  bb: v128;
  ab: v128;
  count: f32;

  clear(): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Moments>());
  }

  add(a: v128, b: v128): void {
    this.a = f32x4.add(this.a, a);
    this.b = f32x4.add(this.b, b);
    this.aa = plusProduct(this.aa, a, a);
    this.bb = plusProduct(this.bb, b, b);
    this.ab = plusProduct(this.ab, a, b);
    this.count += 1;
  }

  get meanA(): v128 {
    return times(this.a, 1 / (this.count + <f32>1e-6));
  }

  get meanB(): v128 {
    return times(this.b, 1 / (this.count + <f32>1e-6));
  }

  /** Each of these three is summed over the lanes that are 1 in `lanes`. */
  varianceA(lanes: v128): f32 {
    return abs(dot(f32x4.sub(this.aa, f32x4.mul(this.a, this.meanA)), lanes)) / (this.count + <f32>1e-6);
  }

  varianceB(lanes: v128): f32 {
    return abs(dot(f32x4.sub(this.bb, f32x4.mul(this.b, this.meanB)), lanes)) / (this.count + <f32>1e-6);
  }

  covariance(lanes: v128): f32 {
    return dot(f32x4.sub(this.ab, f32x4.mul(this.a, this.meanB)), lanes) / (this.count + <f32>1e-6);
  }

  /** @param noise A deviation added to both sides, so that two blanks do not correlate. */
  correlation(lanes: v128, noise: f32): f32 {
    const floor = noise * noise;
    return this.covariance(lanes) / sqrt<f32>((this.varianceA(lanes) + floor) * (this.varianceB(lanes) + floor));
  }
}
