import { NO_ROTATION, type Quaternion } from "../../geometry/quaternion.js";
import type { Vector3 } from "../../geometry/vector.js";
import { type Affine, affineFrom, multiplyAffine } from "../affine.js";
import { type FbxRecord, propertiesOf } from "./record.js";

/** By `RotationOrder`: the axes, in the order in which they are turned about. */
const ORDERS = ["xyz", "xzy", "yzx", "yxz", "zxy", "zyx"];
const ZERO: Vector3 = [0, 0, 0];
const ONE: Vector3 = [1, 1, 1];

const chain = (...outerFirst: Affine[]): Affine => outerFirst.reduce((outer, inner) => multiplyAffine(outer, inner));
const negate = ([x, y, z]: Vector3): Vector3 => [-x, -y, -z];
const move = (t: Vector3): Affine => affineFrom({ t, q: NO_ROTATION }, ONE);
const stretch = (scale: Vector3): Affine => affineFrom({ t: ZERO, q: NO_ROTATION }, scale);

function turn(degrees: Vector3, order = "xyz"): Affine {
  const about = (axis: string): Affine => {
    const half = (degrees["xyz".indexOf(axis)] * Math.PI) / 360;
    const part = (name: string): number => (name === axis ? Math.sin(half) : 0);
    const q: Quaternion = [part("x"), part("y"), part("z"), Math.cos(half)];
    return affineFrom({ t: ZERO, q }, ONE);
  };
  return chain(...[...order].reverse().map(about));
}

export interface NodeTransforms {
  readonly nodeToParent: Affine;
  /** Moves the node's own geometry, and not its children. */
  readonly geometryToNode: Affine;
}

export function transformsOf(node: FbxRecord): NodeTransforms {
  const properties = propertiesOf(node);
  const vector = (name: string, fallback = ZERO): Vector3 => {
    const [x, y, z] = properties.get(name)?.slice(-3).map(Number) ?? fallback;
    return [x, y, z];
  };
  const about = (pivot: string, change: Affine): Affine =>
    chain(move(vector(pivot)), change, move(negate(vector(pivot))));
  const rotation = chain(
    turn(vector("PreRotation")),
    turn(vector("Lcl Rotation"), ORDERS[Number(properties.get("RotationOrder")?.at(-1))]),
    turn(negate(vector("PostRotation")), "zyx"),
  );
  return {
    nodeToParent: chain(
      move(vector("Lcl Translation")),
      move(vector("RotationOffset")),
      about("RotationPivot", rotation),
      move(vector("ScalingOffset")),
      about("ScalingPivot", stretch(vector("Lcl Scaling", ONE))),
    ),
    geometryToNode: chain(
      move(vector("GeometricTranslation")),
      turn(vector("GeometricRotation")),
      stretch(vector("GeometricScaling", ONE)),
    ),
  };
}
