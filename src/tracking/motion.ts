import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { turnBetween, turnBy } from "../geometry/quaternion.js";
import { add, lerp, scale, subtract, type Vector3 } from "../geometry/vector.js";

/** Shares of the last step that are expected again. Less than all of it, as a hand turns back as often as it goes on. */
const TURN_CARRY = 0.7;
const SHIFT_CARRY = 0.7;
const VELOCITY_RATE = 0.7;

/** A larger change of focal length is a real one, which leaves the object where it is. */
const MAX_CORRECTION = 0.1;

function zoomOf(camera: Intrinsics): number {
  return camera.fx / camera.width;
}

/** Expects the model to carry on as it has been moving. */
export class Motion {
  private turn: Vector3 = [0, 0, 0];
  private shift: Vector3 = [0, 0, 0];
  private zoom: number | undefined;

  constructor(public pose: Pose) {}

  /** When the field of view has been corrected, the depth follows it, so that the image stays the same. */
  predict(camera: Intrinsics): Pose {
    const [x, y, z] = this.pose.t;
    const zoom = zoomOf(camera) / (this.zoom ?? zoomOf(camera));
    if (Math.abs(zoom - 1) < MAX_CORRECTION) this.pose = { t: [x, y, z * zoom], q: this.pose.q };
    this.zoom = zoomOf(camera);
    return {
      t: add(this.pose.t, scale(this.shift, SHIFT_CARRY)),
      q: turnBy(this.pose.q, scale(this.turn, TURN_CARRY)),
    };
  }

  /** Goes on from a pose that corrects the predicted one, as if the model had moved to it at its present speed. */
  correct({ t, q }: Pose): void {
    this.pose = { t: subtract(t, this.shift), q: turnBy(q, scale(this.turn, -1)) };
  }

  advance(pose: Pose, camera: Intrinsics): void {
    this.zoom = zoomOf(camera);
    this.turn = lerp(this.turn, turnBetween(this.pose.q, pose.q), VELOCITY_RATE);
    this.shift = lerp(this.shift, subtract(pose.t, this.pose.t), VELOCITY_RATE);
    this.pose = pose;
  }
}
