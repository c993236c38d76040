import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { LengthUnit } from "../config/types.js";
import type { Pose } from "../geometry/pose.js";
import type { Vector3 } from "../geometry/vector.js";

export type MotionHint = "STATIC" | "ADAPTIVE" | "DYNAMIC";
export type TrackingMode = "DEFAULT" | "CAR" | "SCAN";

export interface PartDefinition {
  readonly name: string;
  /** A model file, relative to the page, or a node whose triangles are copied. Its origin is the part's. */
  readonly model: string | TransformNode;
  /** From the part to the target, in metres. */
  readonly pose?: Pose;
}

/** Lengths are metres. */
export type GuideViewDefinition =
  /** Model to camera (x right, y down, z forward). */
  | { readonly name: string; readonly pose: Pose }
  /** Where an upright camera stands in the model's axes. It looks at the middle of the model. */
  | { readonly name: string; readonly from: Vector3 };

export interface StateDefinition {
  readonly name: string;
  /** The names of the parts that the object has in this state. */
  readonly parts: readonly string[];
}

export interface TargetDefinition {
  readonly name: string;
  /** Short for one part that has the target's name. */
  readonly model?: PartDefinition["model"];
  readonly parts?: readonly PartDefinition[];
  /** With none, one from above and one side is made. */
  readonly guideViews?: readonly GuideViewDefinition[];
  /** The first is active. With none, every part is tracked. */
  readonly states?: readonly StateDefinition[];
  /** The direction that is up when the object stands as it is used, in the target's axes. +y by default. */
  readonly upVector?: Vector3;
  readonly motionHint?: MotionHint;
  readonly trackingMode?: TrackingMode;
}

export interface DatabaseDefinition {
  readonly targets: readonly TargetDefinition[];
  /** Recognises its objects from any side above them, with no guide view. */
  readonly advanced?: boolean;
  /** The unit of the models, or metres per unit. Metres by default. */
  readonly metric?: LengthUnit | number;
}

export interface DatabaseFileOptions extends Omit<DatabaseDefinition, "targets"> {
  /** Of the mesh files that are named after their parts. `glb` by default. */
  readonly extension?: string;
  /** Mesh files by the names of their parts, relative to the XML file. */
  readonly models?: Readonly<Record<string, string>>;
}
