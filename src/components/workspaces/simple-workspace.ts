import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { WorkSpaceDefinition } from "../../workspace/types.js";
import { applyOptions } from "../base/options.js";
import type { ModelFrame } from "../scene/model-frame.js";
import { SPHERE_OPTIONS, type SphereConstraints, toSphereSection } from "./sphere-section.js";
import { WORKSPACE_OPTIONS, WorkSpace, type WorkSpaceOptions } from "./workspace.js";

export interface SimpleWorkSpaceOptions extends WorkSpaceOptions, Partial<SphereConstraints> {
  readonly destination?: TransformNode;
}

/**
 * A part of a sphere around the object, with a radius from which the object just fills the field of view.
 *
 * @example
 * const front = new SimpleWorkSpace({ polarStart: 30, polarLength: 60, azimuthStart: 200, azimuthLength: 140 });
 */
export class SimpleWorkSpace extends WorkSpace implements SphereConstraints {
  detailLevel = 0.1;
  polarStart = 0;
  polarLength = 90;
  azimuthStart = 0;
  azimuthLength = 360;
  /** The mesh that the sphere is fitted to. The whole tracked model by default. */
  destination: TransformNode | undefined = undefined;

  constructor(options: SimpleWorkSpaceOptions = {}) {
    super();
    applyOptions("SimpleWorkSpace", this, options, [...WORKSPACE_OPTIONS, ...SPHERE_OPTIONS, "destination"]);
  }

  /** @internal */
  get originSphere(): SphereConstraints {
    return this;
  }

  /** @internal */
  define(frame: ModelFrame): WorkSpaceDefinition {
    return {
      type: "Simple",
      ...this.defineViews(frame),
      origin: { type: "baseSphere", parameters: toSphereSection(this) },
      destination: this.defineBox(this.destination, frame),
    };
  }
}
