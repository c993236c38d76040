import type { Parameters } from "../config/parameter-schema.js";
import { compose, invert, type Pose, poseThrough, transformPoint } from "../geometry/pose.js";
import {
  angleBetween,
  conjugate,
  fromRotationVector,
  multiply,
  rotate,
  rotationBetween,
  toRotationVector,
} from "../geometry/quaternion.js";
import { distance, dot, lerp, scale, type Vector3 } from "../geometry/vector.js";
import type { TrackingResult, TrackingState } from "../tracking/types.js";

/** Frames. The surroundings drift as soon as the camera moves sideways. */
const SURROUNDINGS_LIMIT = 60;
/** Frames in view after which a static object is looked for everywhere, as the device may have drifted. */
const PATIENCE = 30;
/** Sightings that a static pose averages. */
const STEADYING = 10;
/** A sighting this far off, in radians or as a share of the distance, replaces the average. */
const JUMP = { angle: 0.1, share: 0.03 };
/** A pose that leans further from the constraint is a false find. */
const MIN_UPRIGHTNESS = Math.cos(Math.PI / 6);

/** Unit vectors, and a point in metres. */
export interface UpConstraint {
  readonly upWorld: Vector3;
  readonly upModel: Vector3;
  readonly centre: Vector3;
}

/** Poses are in metres. */
export interface Placement {
  readonly state: TrackingState;
  readonly modelToCamera?: Pose;
  readonly modelToWorld?: Pose;
  readonly carriedBy?: "device" | "surroundings";
}

/** What is known of the current frame. */
export interface Situation {
  readonly parameters: Parameters;
  readonly cameraToWorld: Pose | undefined;
  /** Of the model, in metres. */
  readonly centre: Vector3;
  isInView(modelToCamera: Pose): boolean;
}

export const LOST: Placement = { state: "lost" };

function upright(pose: Pose, { upWorld, upModel, centre }: UpConstraint): Pose | undefined {
  const up = rotate(pose.q, upModel);
  if (dot(up, upWorld) < MIN_UPRIGHTNESS) return undefined;
  return poseThrough(multiply(rotationBetween(up, upWorld), pose.q), centre, transformPoint(pose, centre));
}

/** Extended tracking: where one object stands in the device's world, which carries it while it is not seen. */
export class WorldPose {
  constraint: UpConstraint | undefined;
  private modelToWorld: Pose | undefined;
  private sightings = 0;
  private carriedFrames = 0;
  private carriedInView = 0;

  /** Whether the object was missed so seldom that it must still be in its place. */
  get isTrusted(): boolean {
    return this.carriedInView < PATIENCE;
  }

  /** Starts afresh, from a pose that the app knows or from none. */
  reset(modelToWorld?: Pose): void {
    this.modelToWorld = modelToWorld;
    this.sightings = this.carriedFrames = this.carriedInView = 0;
  }

  /** Model to camera, if the object has not moved. */
  expected(cameraToWorld: Pose | undefined): Pose | undefined {
    return cameraToWorld && this.modelToWorld && compose(invert(cameraToWorld), this.modelToWorld);
  }

  /** Joins what the image says to what the device says. */
  place({ state, modelToCamera, carriedPose }: TrackingResult, situation: Situation): Placement {
    const { parameters, cameraToWorld } = situation;
    const expected = this.expected(cameraToWorld);
    // A doubtful fit says less about a static object than the device does.
    const isSeen = state === "tracked" || !(expected && parameters.staticScene);
    const placement = modelToCamera && isSeen ? this.see(state, modelToCamera, situation) : LOST;
    const carried = expected ?? carriedPose;
    if (placement !== LOST || !carried) return placement;

    const {
      allowedNumberOfFramesSLAMPrediction: limit = expected ? -1 : SURROUNDINGS_LIMIT,
      allowedNumberOfFramesSLAMPredictionObjectVisible: limitInView = -1,
    } = parameters;
    this.carriedFrames++;
    if (situation.isInView(carried)) this.carriedInView++;
    if ((limit >= 0 && this.carriedFrames > limit) || (limitInView >= 0 && this.carriedInView > limitInView)) {
      this.reset();
      return LOST;
    }
    const modelToWorld = cameraToWorld && compose(cameraToWorld, carried);
    return { state: "critical", modelToCamera: carried, modelToWorld, carriedBy: expected ? "device" : "surroundings" };
  }

  private see(state: TrackingState, modelToCamera: Pose, { parameters, cameraToWorld, centre }: Situation): Placement {
    const seen = cameraToWorld && compose(cameraToWorld, modelToCamera);
    let modelToWorld = seen && this.constraint ? upright(seen, this.constraint) : seen;
    if (seen && !modelToWorld) return LOST;
    if (state === "tracked") this.carriedFrames = this.carriedInView = 0;
    if (!cameraToWorld || !modelToWorld) return { state, modelToCamera };
    if (state === "tracked" && parameters.extendibleTracking) {
      if (parameters.staticScene) modelToWorld = this.steady(modelToWorld, centre, cameraToWorld.t);
      this.modelToWorld = modelToWorld;
    }
    return { state, modelToCamera: compose(invert(cameraToWorld), modelToWorld), modelToWorld };
  }

  private steady(seen: Pose, centre: Vector3, eye: Vector3): Pose {
    const known = this.modelToWorld ?? seen;
    const [from, to] = [transformPoint(known, centre), transformPoint(seen, centre)];
    const hasJumped = angleBetween(known.q, seen.q) > JUMP.angle || distance(from, to) > JUMP.share * distance(eye, to);
    this.sightings = hasJumped ? 1 : Math.min(STEADYING, this.sightings + 1);
    const weight = 1 / this.sightings;
    const turn = fromRotationVector(scale(toRotationVector(multiply(seen.q, conjugate(known.q))), weight));
    return poseThrough(multiply(turn, known.q), centre, lerp(from, to, weight));
  }
}
