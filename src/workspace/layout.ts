import { toPose } from "../config/schema.js";
import { refusal } from "../errors/command-error.js";
import type { Bounds } from "../geometry/bounds.js";
import { compose, lookAt, type Pose, transformPoint } from "../geometry/pose.js";
import { type Quaternion, rotationBetween } from "../geometry/quaternion.js";
import { distance, length, lerp, normalize, scale, type Vector3 } from "../geometry/vector.js";
import type { Viewpoint } from "../tracking/autoinit/init-view.js";
import { type PointSet, planePoints, RADIANS_PER_DEGREE, sphereDirections } from "./shapes.js";
import type {
  AdvancedWorkSpaceDefinition,
  BoundingBoxGeometry,
  SimpleWorkSpaceDefinition,
  WorkSpaceDefinition,
} from "./types.js";

/** For all WorkSpaces of an object together. Memory grows with the first, detection time with the second. */
export const MAX_POSES = 10_000;
export const MAX_ROLLED_POSES = 100_000;

const POLE: Vector3 = [0, 1, 0];
const DEFAULT_FIELD_OF_VIEW = 60;
const DEFAULT_ROLL = 20;
/**
 * How near and how far the object is found, in multiples of a pose's distance. A simple sphere is about as near as
 * the whole object can be seen from, while an advanced one is where its author expects the camera.
 */
const REACH = { Simple: [0.8, 4.5], WorkSpaceDef: [0.5, 3] } as const;
/** Points coincide if they are this share of the WorkSpace's size apart; editors round to 32 bits. */
const COINCIDING = 1e-6;

/** A WorkSpace in the model's axes and units. */
export interface WorkSpaceLayout {
  readonly originPoints: readonly Vector3[];
  readonly destinationPoints: readonly Vector3[];
  /** From each origin point to each destination point, in model units. */
  readonly viewpoints: readonly Viewpoint[];
  /** Each continues a sentence that starts with the WorkSpace's name. */
  readonly warnings: readonly string[];
}

/** Where a sphere lies in the model: `sphereDirection` times `radius`, then `sphereToModel`. */
export interface SpherePlacement {
  readonly sphereToModel: Pose;
  readonly radius: number;
}

function placed({ count, at }: PointSet, pose: Pose, factor = 1): PointSet {
  return { count, at: (index) => transformPoint(pose, scale(at(index), factor)) };
}

/** The box's centre in the model, and its diagonal. The tracked model's own box is not moved with the WorkSpace. */
function measureBox(
  geometry: BoundingBoxGeometry | undefined,
  toModel: Pose,
  modelBounds: Bounds | undefined,
): { centre: Vector3; diagonal: number } {
  const { boundingBoxMin: min, boundingBoxMax: max } = geometry?.parameters ?? {};
  if (min && max) return { centre: transformPoint(toModel, lerp(min, max, 0.5)), diagonal: distance(min, max) };
  if (!modelBounds) throw refusal("workSpaces", "A WorkSpace without a destination needs a model to look at");
  return { centre: lerp(modelBounds.min, modelBounds.max, 0.5), diagonal: distance(modelBounds.min, modelBounds.max) };
}

/** The shortest turn from +y to a direction. */
export function turnPoleTo(up: Vector3): Quaternion {
  const direction = normalize(up);
  return direction[1] < -1 + 1e-12 ? [1, 0, 0, 0] : rotationBetween(POLE, direction);
}

/** The sphere of a simple WorkSpace, from which a ball around its box just fills the field of view. */
export function placeSimpleSphere(definition: SimpleWorkSpaceDefinition, modelBounds?: Bounds): SpherePlacement {
  const { transformation = {}, upVector = POLE, fieldOfView = DEFAULT_FIELD_OF_VIEW } = definition;
  const toModel = toPose(transformation);
  const { centre, diagonal } = measureBox(definition.destination, toModel, modelBounds);
  const { q } = compose(toModel, { t: [0, 0, 0], q: turnPoleTo(upVector) });
  return { sphereToModel: { t: centre, q }, radius: diagonal / 2 / Math.sin((fieldOfView * RADIANS_PER_DEGREE) / 2) };
}

function pointsOf(geometry: AdvancedWorkSpaceDefinition["destination"], toModel: Pose, modelBounds?: Bounds): PointSet {
  if (geometry?.type !== "sphere" && geometry?.type !== "plane") {
    return { count: 1, at: () => measureBox(geometry, toModel, modelBounds).centre };
  }
  const pose = compose(toModel, toPose(geometry.parameters?.transformation ?? {}));
  return geometry.type === "plane"
    ? placed(planePoints(geometry.parameters), pose)
    : placed(sphereDirections(geometry.parameters), pose, geometry.parameters?.sphereRadius);
}

function pointSetsOf(definition: WorkSpaceDefinition, modelBounds?: Bounds): [origin: PointSet, destination: PointSet] {
  const toModel = toPose(definition.transformation ?? {});
  const destination = pointsOf(definition.destination, toModel, modelBounds);
  if (definition.type !== "Simple") return [pointsOf(definition.origin, toModel), destination];
  const { sphereToModel, radius } = placeSimpleSphere(definition, modelBounds);
  return [placed(sphereDirections(definition.origin?.parameters), sphereToModel, radius), destination];
}

/** How many poses WorkSpaces have, without and with their roll steps. Throws past the limits, before any is made. */
export function countPoses(definitions: readonly WorkSpaceDefinition[]): { poses: number; rolledPoses: number } {
  let poses = 0;
  let rolledPoses = 0;
  for (const definition of definitions) {
    const { rollAngleRange = DEFAULT_ROLL, rollAngleStep = DEFAULT_ROLL } = definition;
    const [origin, destination] = pointSetsOf(definition, { min: POLE, max: POLE });
    const count = origin.count * destination.count;
    poses += count;
    rolledPoses += count * (rollAngleRange ? 1 + 2 * Math.ceil(rollAngleRange / rollAngleStep) : 1);
  }
  if (poses > MAX_POSES) {
    throw refusal(
      "workSpaces",
      `${poses} poses are more than the limit of ${MAX_POSES}: use fewer origin or destination points`,
    );
  }
  if (rolledPoses > MAX_ROLLED_POSES) {
    const amount = `${poses} poses make ${rolledPoses} with their roll steps`;
    throw refusal(
      "workSpaces",
      `${amount}, more than the limit of ${MAX_ROLLED_POSES}: use fewer points or a larger rollAngleStep`,
    );
  }
  return { poses, rolledPoses };
}

/**
 * The points and poses of a valid definition. `modelBounds` stands in for a box that it does not give.
 *
 * @example
 * const { originPoints } = layOutWorkSpace({ type: "Simple" }, { min: [-1, 0, -1], max: [1, 1, 1] });
 */
export function layOutWorkSpace(definition: WorkSpaceDefinition, modelBounds?: Bounds): WorkSpaceLayout {
  const { poses } = countPoses([definition]);
  const { upVector = POLE, fieldOfView = DEFAULT_FIELD_OF_VIEW } = definition;
  const { rollAngleRange = DEFAULT_ROLL, rollAngleStep = DEFAULT_ROLL } = definition;
  const [originPoints, destinationPoints] = pointSetsOf(definition, modelBounds).map(({ count, at }) =>
    Array.from({ length: count }, (_, index) => at(index)),
  );
  const size = Math.max(...originPoints.map(length), ...destinationPoints.map(length));
  const [near, far] = REACH[definition.type];
  const viewpoints = originPoints.flatMap((eye) =>
    destinationPoints.flatMap((target): Viewpoint[] => {
      const range = distance(eye, target);
      if (range <= COINCIDING * size) return [];
      return [
        {
          modelToCamera: lookAt(eye, target, upVector),
          distance: range,
          nearest: near * range,
          farthest: far * range,
          fieldOfView: fieldOfView * RADIANS_PER_DEGREE,
          rollRange: rollAngleRange * RADIANS_PER_DEGREE,
          rollStep: (rollAngleStep || DEFAULT_ROLL) * RADIANS_PER_DEGREE,
        },
      ];
    }),
  );
  const skipped = poses - viewpoints.length;
  const warnings = skipped
    ? [`skips ${skipped} of its ${poses} poses: their origin and destination points coincide`]
    : [];
  return { originPoints, destinationPoints, viewpoints, warnings };
}
