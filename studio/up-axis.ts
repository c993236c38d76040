import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Pose } from "babylon-model-tracker";

/** The usual one first. */
export const UP_AXES = ["+y", "+z", "+x", "-y", "-z", "-x"];

/** The way up as a camera sees it that looks down by 30 degrees. */
const USUAL_UP = new Vector3(0, -Math.sqrt(3) / 2, -1 / 2);

export function directionOf(axis: string): Vector3 {
  const direction = Vector3.Zero();
  direction[axis[1] as "x" | "y" | "z"] = axis[0] === "-" ? -1 : 1;
  return direction;
}

/** Turns a model so that its axis, such as `+z`, points along y. */
export function uprightTurn(upAxis: string): Quaternion {
  return Quaternion.FromUnitVectorsToRef(directionOf(upAxis), Vector3.Up(), new Quaternion());
}

/** An init pose most often shows the object upright, from a little above. */
export function guessUpAxis(initPose: Pose | undefined): string {
  if (!initPose) return UP_AXES[0];
  const turn = new Quaternion(...initPose.q);
  const rise = (axis: string): number => directionOf(axis).applyRotationQuaternion(turn).dot(USUAL_UP);
  return UP_AXES.reduce((best, axis) => (rise(axis) > rise(best) ? axis : best));
}
