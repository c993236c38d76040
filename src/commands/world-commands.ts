import * as v from "valibot";
import type { Anchor } from "../anchors/anchor.js";
import { finite, poseSchema, toPose } from "../config/schema.js";
import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { scalePose } from "../geometry/pose.js";
import { length, normalize, scale, type Vector3 } from "../geometry/vector.js";
import { type Handler, NO_PARAM, PARAM } from "./command-context.js";

const point = v.optional(v.object({ x: finite, y: finite, z: finite }));
/** VisionLib's clients and its manual spell the keys differently. */
const constraintSchema = v.object({
  up_world: point,
  up_model: point,
  center_model: point,
  upWorld: point,
  upModel: point,
  centerModel: point,
});

function checkExtendible({ name, parameters }: Anchor): void {
  if (parameters.extendibleTracking) return;
  const message = `This command needs the device's pose in the world: turn on extendibleTracking for "${name}"`;
  throw new CommandError({ errorCode: IssueCode.commandNotPossibleNow, info: name, message });
}

/** The commands of extended tracking. */
export const WORLD_COMMANDS: Readonly<Record<string, Handler>> = {
  setGlobalObjectPose({ anchor }, call) {
    const pose = toPose(call.read(poseSchema, PARAM));
    checkExtendible(anchor);
    anchor.resetSoft();
    anchor.world.reset(scalePose(pose, anchor.metresPerUnit));
  },
  resetGlobalObjectPose({ anchor }, call) {
    call.read(NO_PARAM, PARAM);
    anchor.world.reset();
  },
  set1DRotationConstraint({ anchor }, call) {
    const given = call.read(constraintSchema, PARAM);
    const read = (key: keyof typeof given, other: keyof typeof given, isDirection?: boolean): Vector3 => {
      const found = given[key] ?? given[other];
      if (!found) throw call.error([...PARAM, key], "is missing");
      const vector: Vector3 = [found.x, found.y, found.z];
      if (!isDirection) return scale(vector, anchor.metresPerUnit);
      if (!(length(normalize(vector)) > 0.5)) throw call.error([...PARAM, key], "has no direction");
      return normalize(vector);
    };
    const constraint = {
      upWorld: read("up_world", "upWorld", true),
      upModel: read("up_model", "upModel", true),
      centre: read("center_model", "centerModel"),
    };
    checkExtendible(anchor);
    anchor.world.constraint = constraint;
  },
  disableConstraints({ anchor }, call) {
    call.read(NO_PARAM, PARAM);
    anchor.world.constraint = undefined;
  },
};
