import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { PlaneGeometry, SphereGeometry } from "../../workspace/types.js";
import { applyOptions } from "../base/options.js";
import type { ModelFrame } from "../scene/model-frame.js";
import { learningRefusal } from "./learning-refusal.js";
import { SPHERE_OPTIONS, type SphereConstraints, toSphereSection } from "./sphere-section.js";

/** Rounding leaves a turned node's axes this far from length 1. */
const SCALE_TOLERANCE = 1e-4;

const SIZES_BY_SHAPE: Readonly<Record<string, readonly string[] | undefined>> = {
  sphere: ["radius", "detailLevel", "polarStart", "polarLength", "azimuthStart", "azimuthLength"],
  plane: ["width", "length", "steps"],
  line: ["length", "steps"],
  point: [],
};

export interface WorkSpaceGeometryOptions
  extends Partial<SphereConstraints & Pick<WorkSpaceGeometry, "shape" | "radius" | "width" | "length" | "steps">> {
  /** The first position and rotation of the geometry's node. */
  readonly position?: Vector3;
  readonly rotation?: Vector3;
}

/** The origin or destination points of an `AdvancedWorkSpace`. Lengths are the scene's. */
export class WorkSpaceGeometry implements SphereConstraints {
  shape: "sphere" | "plane" | "line" | "point";
  /** Of a sphere, whose pole is the node's y axis. */
  radius = 1;
  detailLevel = 0.1;
  polarStart = 0;
  polarLength = 90;
  azimuthStart = 0;
  azimuthLength = 360;
  /** Of a plane, along the node's x axis. */
  width = 1;
  /** Of a plane or a line, along the node's y axis. */
  length = 1;
  /** Points along each side of a plane, or along a line. */
  steps = 3;
  /** Move and turn it, but do not scale it. */
  readonly node: TransformNode;

  /** @internal */
  constructor(role: "origin" | "destination", parent: TransformNode, options: WorkSpaceGeometryOptions = {}) {
    const { shape = role === "origin" ? "sphere" : "point", position, rotation, ...sizes } = options;
    this.shape = shape;
    applyOptions(`A WorkSpace's ${role}`, this, sizes, [...SPHERE_OPTIONS, "radius", "width", "length", "steps"]);
    for (const [key, value] of Object.entries(sizes)) {
      if (value === undefined || (SIZES_BY_SHAPE[shape]?.includes(key) ?? true)) continue;
      throw new TypeError(`This WorkSpace's ${role} is a ${shape}, which has no "${key}". Give it another shape.`);
    }
    this.node = new TransformNode(`${parent.name} ${role}`, parent.getScene());
    this.node.parent = parent;
    if (position) this.node.position.copyFrom(position);
    if (rotation) this.node.rotation.copyFrom(rotation);
  }

  /** @internal */
  define(frame: ModelFrame): SphereGeometry | PlaneGeometry {
    this.refuseScaling();
    const { t, q } = frame.poseOf(this.node);
    const transformation = { t, r: q };
    const grid = (width: number, length: number, planeSteps: number): PlaneGeometry => ({
      type: "plane",
      parameters: { planeWidth: frame.length(width), planeLength: frame.length(length), planeSteps, transformation },
    });
    switch (this.shape) {
      case "sphere":
        return {
          type: "sphere",
          parameters: { sphereRadius: frame.length(this.radius), ...toSphereSection(this), transformation },
        };
      case "plane":
        return grid(this.width, this.length, this.steps);
      case "line":
        return grid(0, this.length, this.steps);
      case "point":
        return grid(0, 0, 1);
      default:
        throw learningRefusal(
          "shape",
          `A WorkSpace's shape must be sphere, plane, line or point, not "${this.shape}".`,
        );
    }
  }

  /** A mirror is no scaling: Babylon puts one above every glTF file in a left-handed scene. */
  private refuseScaling(): void {
    const { m } = this.node.computeWorldMatrix(true);
    const scaling = [0, 4, 8].map((axis) => Math.hypot(m[axis], m[axis + 1], m[axis + 2]));
    if (scaling.every((factor) => Math.abs(factor - 1) < SCALE_TOLERANCE)) return;
    const factors = scaling.map((factor) => Number(factor.toPrecision(4))).join(", ");
    throw learningRefusal(
      this.node.name,
      `"${this.node.name}" is scaled by (${factors}), itself or through a parent. A WorkSpace can only be moved and ` +
        "turned: keep its scaling at 1, and set radius, width or length instead.",
    );
  }
}
