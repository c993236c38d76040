import type { Quaternion } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";

// VisionLib's JSON form of WorkSpaces. Lengths and axes are the model's; angles are degrees.

/** Rotates by `r` (or `q`), then moves by `t`. A scale `s` other than 1 is refused. */
interface WorkSpaceTransformation {
  readonly t?: Vector3;
  readonly r?: Quaternion;
  readonly q?: Quaternion;
  readonly s?: Vector3;
}

/** A part of a sphere. A point's direction is (sin θ cos φ, cos θ, −sin θ sin φ). */
export interface SphereSection {
  /** How many points the whole sphere would have; 165 by default. */
  readonly sphereSamples?: number;
  /** Polar angles, from the pole; 0 and 90 by default. */
  readonly sphereThetaStart?: number;
  readonly sphereThetaLength?: number;
  /** Azimuths; 0 and 360 by default. */
  readonly spherePhiStart?: number;
  readonly spherePhiLength?: number;
}

export interface SphereGeometry {
  readonly type: "sphere";
  readonly parameters?: SphereSection & {
    /** 1 by default. */
    readonly sphereRadius?: number;
    readonly transformation?: WorkSpaceTransformation;
  };
}

/** A grid about its origin. With one size 0 it is a line, and with both a point. */
export interface PlaneGeometry {
  readonly type: "plane";
  readonly parameters?: {
    /** Along x; 1 by default. */
    readonly planeWidth?: number;
    /** Along y; 1 by default. */
    readonly planeLength?: number;
    /** Points along each side; 3 by default. */
    readonly planeSteps?: number;
    readonly transformation?: WorkSpaceTransformation;
  };
}

/** The centre of a box: between two corners, around a model file, or else around the tracked model. */
export interface BoundingBoxGeometry {
  readonly type?: "boundingBox";
  readonly parameters?: {
    readonly boundingBoxMin?: Vector3;
    readonly boundingBoxMax?: Vector3;
    readonly modelURI?: string;
  };
}

interface WorkSpaceBasics {
  /** Places the points. It does not turn `upVector`. */
  readonly transformation?: WorkSpaceTransformation;
  /** The model's upright direction; [0, 1, 0] by default. */
  readonly upVector?: Vector3;
  /** How far the camera may be turned either way about its line of sight, and in what steps; 20 each by default. */
  readonly rollAngleRange?: number;
  readonly rollAngleStep?: number;
  /** Across the image's shorter side; 60 by default. */
  readonly fieldOfView?: number;
}

/** A sphere with its pole along `upVector`, from which the destination's box just fills the field of view. */
export interface SimpleWorkSpaceDefinition extends WorkSpaceBasics {
  readonly type: "Simple";
  readonly origin?: { readonly type?: "baseSphere"; readonly parameters?: SphereSection };
  readonly destination?: BoundingBoxGeometry;
}

/** Looks from every origin point to every destination point. */
export interface AdvancedWorkSpaceDefinition extends WorkSpaceBasics {
  readonly type: "WorkSpaceDef";
  readonly origin: SphereGeometry | PlaneGeometry;
  readonly destination?: SphereGeometry | PlaneGeometry | BoundingBoxGeometry;
}

export type WorkSpaceDefinition = SimpleWorkSpaceDefinition | AdvancedWorkSpaceDefinition;

/** The parameter of `setWorkSpaces`, and the content of a WorkSpace file. */
export interface WorkSpacesConfig {
  readonly type: "VisionLibWorkSpacesConfig";
  readonly version: 1;
  readonly workSpaces: readonly WorkSpaceDefinition[];
}
