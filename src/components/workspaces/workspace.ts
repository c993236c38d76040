import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { RADIANS_PER_DEGREE } from "../../workspace/shapes.js";
import type { BoundingBoxGeometry, SimpleWorkSpaceDefinition, WorkSpaceDefinition } from "../../workspace/types.js";
import type { ModelFrame } from "../scene/model-frame.js";
import type { SphereConstraints } from "./sphere-section.js";

export const WORKSPACE_OPTIONS = ["upVector", "rollAngleRange", "rollAngleStep", "fieldOfView", "usedCamera"] as const;

export type WorkSpaceOptions = Partial<
  Pick<WorkSpace, "upVector" | "rollAngleRange" | "rollAngleStep" | "fieldOfView" | "usedCamera">
>;

/** The places from which an object should be found. Changes count from the next learning. Angles are degrees. */
export abstract class WorkSpace {
  /** The object's upright direction in the scene. */
  upVector = Vector3.Up();
  /** How far the camera may be turned either way about its line of sight. 180 allows every turn. */
  rollAngleRange = 20;
  rollAngleStep = 20;
  /** Across the image's shorter side. */
  fieldOfView = 60;
  /** A camera whose field of view replaces `fieldOfView`. */
  usedCamera: Camera | undefined = undefined;

  /** @internal What the angle handles change, if the origin is a sphere. */
  abstract get originSphere(): SphereConstraints | undefined;

  /** @internal */
  abstract define(frame: ModelFrame): WorkSpaceDefinition;

  /** @internal */
  protected defineViews(frame: ModelFrame): Omit<SimpleWorkSpaceDefinition, "type" | "origin" | "destination"> {
    const { rollAngleRange, rollAngleStep, usedCamera } = this;
    const fieldOfView = usedCamera ? narrowerAngleOf(usedCamera) : this.fieldOfView;
    return { upVector: frame.direction(this.upVector), rollAngleRange, rollAngleStep, fieldOfView };
  }

  /** @internal Without a node, the box is the tracked model's. */
  protected defineBox(node: TransformNode | undefined, frame: ModelFrame): BoundingBoxGeometry | undefined {
    if (!node) return undefined;
    const { min, max } = frame.boundsOf(node);
    return { type: "boundingBox", parameters: { boundingBoxMin: min, boundingBoxMax: max } };
  }
}

/** In steps of half a degree, so that a slightly resized canvas still finds its cache. */
function narrowerAngleOf(camera: Camera): number {
  const { m } = camera.getProjectionMatrix();
  return Math.round((4 * Math.atan(1 / Math.max(m[0], Math.abs(m[5])))) / RADIANS_PER_DEGREE) / 2;
}
