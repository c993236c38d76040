import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { WorkSpaceDefinition } from "../../workspace/types.js";
import { applyOptions } from "../base/options.js";
import type { ModelFrame } from "../scene/model-frame.js";
import type { SphereConstraints } from "./sphere-section.js";
import { WORKSPACE_OPTIONS, WorkSpace, type WorkSpaceOptions } from "./workspace.js";
import { WorkSpaceGeometry, type WorkSpaceGeometryOptions } from "./workspace-geometry.js";

export interface AdvancedWorkSpaceOptions extends WorkSpaceOptions {
  /** Where the camera is. The upper half of a sphere by default. */
  readonly origin?: WorkSpaceGeometryOptions;
  /** What it looks at: a geometry, which is a point by default, or the centre of a mesh. Else the tracked model's. */
  readonly destination?: WorkSpaceGeometryOptions | TransformNode;
}

/**
 * Looks from every origin point to every destination point. Place it around the mesh, as that stands while not tracked.
 *
 * @example
 * const aisle = new AdvancedWorkSpace(scene, {
 *   origin: { shape: "plane", width: 2, length: 0.6, steps: 4, position: new Vector3(0, 1.5, -2) },
 *   destination: engineMesh,
 * });
 */
export class AdvancedWorkSpace extends WorkSpace {
  /** Moves and turns both geometries. It must not be scaled. */
  readonly node: TransformNode;
  readonly origin: WorkSpaceGeometry;
  readonly destination: WorkSpaceGeometry | TransformNode | undefined;

  constructor(scene: Scene, { origin, destination, ...options }: AdvancedWorkSpaceOptions = {}) {
    super();
    applyOptions("AdvancedWorkSpace", this, options, WORKSPACE_OPTIONS);
    this.node = new TransformNode("WorkSpace", scene);
    this.origin = new WorkSpaceGeometry("origin", this.node, origin);
    const isGeometry = destination && !("getScene" in destination);
    this.destination = isGeometry ? new WorkSpaceGeometry("destination", this.node, destination) : destination;
  }

  /** Removes its nodes from the scene. A destination mesh stays. */
  dispose(): void {
    this.node.dispose();
  }

  /** @internal */
  get originSphere(): SphereConstraints | undefined {
    return this.origin.shape === "sphere" ? this.origin : undefined;
  }

  /** @internal */
  define(frame: ModelFrame): WorkSpaceDefinition {
    const { destination } = this;
    return {
      type: "WorkSpaceDef",
      ...this.defineViews(frame),
      origin: this.origin.define(frame),
      destination:
        destination instanceof WorkSpaceGeometry ? destination.define(frame) : this.defineBox(destination, frame),
    };
  }
}
