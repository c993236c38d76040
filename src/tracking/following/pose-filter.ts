import type { Pose } from "../../geometry/pose.js";
import { normalizeQuaternion, turnBetween, turnBy } from "../../geometry/quaternion.js";
import { add, length, lerp, scale, subtract, type Vector3 } from "../../geometry/vector.js";

/** Pixels of steady change at which half of it is passed on. The filtered pose lags by about this much at most. */
const HALF_PASS_PIXELS = 0.4;
/** The share of any change that is passed on, so that a still pose settles on the average. */
const MIN_GAIN = 0.04;
/** How fast the running mean of the change follows it. Noise cancels in that mean; motion does not. */
const TREND_RATE = 0.4;

/** Steadies poses of the unit model: the smaller a change is in the image, the less of it gets through. */
export class PoseFilter {
  private pose: Pose | undefined;
  private turnTrend: Vector3 = [0, 0, 0];
  private shiftTrend: Vector3 = [0, 0, 0];

  reset(): void {
    this.pose = undefined;
    this.turnTrend = [0, 0, 0];
    this.shiftTrend = [0, 0, 0];
  }

  /** @param focal In pixels. */
  update(measured: Pose, focal: number, halfPass: number = HALF_PASS_PIXELS): Pose {
    const last = this.pose ?? measured;
    const turn = turnBetween(last.q, measured.q);
    const shift = subtract(measured.t, last.t);
    this.turnTrend = lerp(this.turnTrend, turn, TREND_RATE);
    this.shiftTrend = lerp(this.shiftTrend, shift, TREND_RATE);
    const distance = Math.max(length(measured.t), 1);
    const [x, y, z] = this.shiftTrend;
    // A turn moves the average visible point by about half of what it moves the rim.
    const pixels = (Math.hypot(x, y, z / distance, length(this.turnTrend) / 2) * focal) / distance;
    const gain = Math.max(MIN_GAIN, pixels ** 2 / (pixels ** 2 + halfPass ** 2));
    this.pose = {
      t: add(last.t, scale(shift, gain)),
      q: normalizeQuaternion(turnBy(last.q, scale(turn, gain))),
    };
    return this.pose;
  }
}
