import * as v from "valibot";
import { isRecord, type KeyPath } from "../errors/validation.js";
import type { Pose } from "../geometry/pose.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import { either, poseSchema, text, toPose } from "./schema.js";

const foreignPoseSchema = v.union(
  [
    v.looseObject({ type: v.literal("metaio") }),
    v.looseObject({ type: v.optional(v.literal("visionlib")), uri: text }),
  ],
  "a pose with t and q",
);

function isForeign(given: unknown): boolean {
  return isRecord(given) && (given.type === "metaio" || (given.uri !== undefined && given.t === undefined));
}

/** A pose as files give it, which includes forms that cannot be read. */
export const initPoseSchema = either(isForeign, foreignPoseSchema, poseSchema);

/** The checked pose at `path`, or a warning if it is in a form that cannot be read. */
export function readInitPose(document: ConfigurationDocument, path: KeyPath): Pose | undefined {
  const given = document.get(path);
  if (given === undefined) return undefined;
  if (!isForeign(given)) return toPose(v.parse(poseSchema, given));
  document.warn(path, "has no effect: the layout of XML poses and metaio's axes are not published; give t and q");
  return undefined;
}
