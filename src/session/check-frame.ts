import * as v from "valibot";
import { ConfigurationDocument } from "../config/configuration-document.js";
import { poseSchema, toPose } from "../config/schema.js";
import { refusal } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { Frame } from "../tracking/types.js";

/** In pixels. Nothing can be recognised in less, and 8K video fits. */
const MIN_SIDE = 16;
const MAX_SIDE = 8192;

/** Refuses what the engine could not safely read. */
export function checkFrame({ width, height, data }: Frame, camera: Intrinsics): void {
  const refuse = (message: string): Error => refusal("frame", message);
  const size = `${width} x ${height}`;
  if (![width, height].every((side) => Number.isInteger(side) && side >= MIN_SIDE && side <= MAX_SIDE)) {
    throw refuse(`The frame is ${size} pixels; each side must be from ${MIN_SIDE} to ${MAX_SIDE}`);
  }
  if (data?.length !== 4 * width * height) {
    throw refuse(`An RGBA frame of ${size} pixels has ${4 * width * height} bytes, not ${data?.length}`);
  }
  const { fx, fy, cx, cy, skew } = camera;
  if (![fx, fy, cx, cy, skew].every(Number.isFinite) || fx <= 0 || fy <= 0) {
    throw refuse("The frame's intrinsics need finite numbers and positive focal lengths");
  }
}

/** The same pose with a unit quaternion. One that is not finite would spoil every later frame. */
export function checkDevicePose(cameraToWorld: Pose | undefined): Pose | undefined {
  if (cameraToWorld === undefined) return undefined;
  const document = new ConfigurationDocument("frame", "", { cameraToWorld }, IssueCode.invalidCommandParameter);
  const pose = document.read(v.nullish(poseSchema), ["cameraToWorld"]);
  return pose ? toPose(pose) : undefined;
}
