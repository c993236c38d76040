import { toPose } from "../../config/schema.js";
import type { Bounds } from "../../geometry/bounds.js";
import { transformPoint } from "../../geometry/pose.js";
import { scale, type Vector3 } from "../../geometry/vector.js";
import { placeSimpleSphere, type SpherePlacement } from "../../workspace/layout.js";
import { sphereDirection } from "../../workspace/shapes.js";
import type { WorkSpaceDefinition } from "../../workspace/types.js";
import type { SphereConstraints } from "../workspaces/sphere-section.js";

/** A component's origin sphere, and where it lies in the model. */
export interface PlacedSphere extends SpherePlacement {
  readonly constraints: SphereConstraints;
}

export function placeOriginSphere(definition: WorkSpaceDefinition, modelBounds: Bounds): SpherePlacement {
  if (definition.type === "Simple") return placeSimpleSphere(definition, modelBounds);
  const { parameters = {} } = definition.origin;
  const radius = "sphereRadius" in parameters ? parameters.sphereRadius : undefined;
  return { sphereToModel: toPose(parameters.transformation ?? {}), radius: radius ?? 1 };
}

export function pointOnSphere({ sphereToModel, radius }: SpherePlacement, polar: number, azimuth: number): Vector3 {
  return transformPoint(sphereToModel, scale(sphereDirection(polar, azimuth), radius));
}
