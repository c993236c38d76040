import { refusal } from "../../errors/command-error.js";
import type { Pose } from "../../geometry/pose.js";
import { normalizeQuaternion } from "../../geometry/quaternion.js";

export function isNumbers(list: unknown, count: number): boolean {
  return Array.isArray(list) && list.length === count && list.every(Number.isFinite);
}

/** A copy, with its rotation normalised. */
export function checkedPose(info: string, pose: Pose): Pose {
  if (isNumbers(pose?.t, 3) && isNumbers(pose.q, 4) && pose.q.some(Boolean)) {
    return { t: [...pose.t], q: normalizeQuaternion(pose.q) };
  }
  throw refusal(info, `${info} must be { t: [x, y, z], q: [x, y, z, w] }.`);
}
