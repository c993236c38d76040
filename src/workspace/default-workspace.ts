import type { WorkSpaceDefinition } from "./types.js";

/**
 * For `autoInit` without a WorkSpace. Nothing tells which way is up in the model or how the object lies, so this has
 * every side and every roll. Coarser steps would search faster, but miss the object more often.
 */
export const DEFAULT_WORKSPACE: WorkSpaceDefinition = {
  type: "Simple",
  fieldOfView: 45,
  rollAngleRange: 170,
  rollAngleStep: 20,
  origin: { parameters: { sphereThetaLength: 180 } },
};
