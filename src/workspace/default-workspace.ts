import type { WorkSpaceDefinition } from "./types.js";

/**
 * For `autoInit` without a WorkSpace. Nothing tells which way is up in the model or how the object lies, so this has
 * every side and every roll. Both are coarser than a usual WorkSpace's, to keep the search at 1,500 templates.
 */
export const DEFAULT_WORKSPACE: WorkSpaceDefinition = {
  type: "Simple",
  fieldOfView: 45,
  rollAngleRange: 168,
  rollAngleStep: 24,
  origin: { parameters: { sphereSamples: 100, sphereThetaLength: 180 } },
};
