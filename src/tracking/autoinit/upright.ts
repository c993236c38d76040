// Which of a model's views and rolls agree with gravity, if it stands upright.
import type { Pose } from "../../geometry/pose.js";
import { conjugate, type Quaternion, rotate } from "../../geometry/quaternion.js";
import { add, normalize, type Vector3 } from "../../geometry/vector.js";
import type { InitView } from "./init-view.js";
import type { Template } from "./template-match.js";

/** Radians of roll from which a WorkSpace says nothing of which way is up. */
const ANY_ROLL = 1.5;
/** Files have y or z up. */
export const USUAL_UPS: readonly Vector3[] = [
  [0, 1, 0],
  [0, 0, 1],
];
/** Radians between a view's rise and the camera's: half a field of view, and half the spacing of the views. */
const RISE_LEEWAY = 0.6;
/** Radians by which the roll may be off when the camera is level. Off the image's centre, it grows with the slope. */
const ROLL_LEEWAY = { level: 0.1, perSlope: 0.4 };

/** The direction, in the model, that is up in the image. */
export function upOf({ q }: Pose): Vector3 {
  return rotate(conjugate(q), [0, -1, 0]);
}

/** The model's up, where its WorkSpaces tell. */
export function knownUpOf(views: readonly InitView[]): Vector3 | undefined {
  const isUpright = views.every(({ rollRange }) => rollRange < ANY_ROLL);
  return isUpright ? normalize(views.map(({ modelToCamera }) => upOf(modelToCamera)).reduce(add)) : undefined;
}

export function likelyUpsOf(views: readonly InitView[]): readonly Vector3[] {
  const known = knownUpOf(views);
  return known ? [known] : USUAL_UPS;
}

/**
 * The roll that stands a view upright, and the radians to try each way. Nothing if it looks from another height.
 * @param up In camera axes.
 */
export function uprightRoll(
  rotation: Quaternion,
  modelUp: Vector3,
  up: Vector3,
): { middle: number; leeway: number } | undefined {
  const [x, y, rise] = rotate(rotation, modelUp);
  const across = Math.hypot(x, y);
  if (Math.abs(Math.atan2(rise, across) - Math.atan2(up[2], Math.hypot(up[0], up[1]))) > RISE_LEEWAY) return undefined;
  const leeway = Math.min(Math.PI, ROLL_LEEWAY.level + (ROLL_LEEWAY.perSlope * Math.abs(rise)) / across);
  return { middle: Math.atan2(x * up[1] - y * up[0], x * up[0] + y * up[1]), leeway };
}

/** Nothing if the view cannot stand upright within the rolls of its WorkSpace. */
export function stoodUp(template: Template, modelUp: Vector3, up: Vector3): Template | undefined {
  const roll = uprightRoll(template.rotation, modelUp, up);
  const { turns, step } = template.rolls;
  if (!roll || Math.abs(roll.middle) > (turns + 0.5) * step + roll.leeway) return undefined;
  return {
    ...template,
    rolls: { middle: roll.middle, step, turns: Math.min(turns, Math.round(roll.leeway / (step || 1))) },
  };
}
