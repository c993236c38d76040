import type { Pose } from "../geometry/pose.js";
import { normalizeQuaternion, type Quaternion } from "../geometry/quaternion.js";
import { add, scale } from "../geometry/vector.js";

/** Longer than any camera holds an image back. */
const KEPT_MS = 3000;

/** Neighbouring poses are so close that a straight blend is as good as a spherical one. */
function blend(from: Pose, to: Pose, share: number): Pose {
  const side = from.q.reduce((sum, value, index) => sum + value * to.q[index], 0) < 0 ? -1 : 1;
  const q = from.q.map((value, index) => (1 - share) * value + side * share * to.q[index]);
  return { t: add(scale(from.t, 1 - share), scale(to.t, share)), q: normalizeQuaternion(q as unknown as Quaternion) };
}

/** Where a camera has lately been, for images that arrive after their moment. */
export class PoseHistory {
  private readonly samples: { readonly time: number; readonly pose: Pose | undefined }[] = [];

  /** With no pose, the device did not know where it was. */
  add(time: number, pose: Pose | undefined): void {
    this.samples.push({ time, pose });
    while (this.samples[1]?.time < time - KEPT_MS) this.samples.shift();
  }

  at(time: number): Pose | undefined {
    const next = this.samples.findIndex((sample) => sample.time > time);
    if (next < 0) return this.samples.at(-1)?.pose;
    const [before, after] = [this.samples[next - 1], this.samples[next]];
    if (!before?.pose || !after.pose) return undefined;
    return blend(before.pose, after.pose, (time - before.time) / (after.time - before.time));
  }
}
