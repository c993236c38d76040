import type { Pose } from "../geometry/pose.js";
import { conjugate, fromRotationVector, multiply, toRotationVector } from "../geometry/quaternion.js";
import { add, lerp, scale, subtract, type Vector3 } from "../geometry/vector.js";

/** Shares of the last step that are expected again. Less than all of it, as a hand turns back as often as it goes on. */
const TURN_CARRY = 0.7;
const SHIFT_CARRY = 0.7;
const VELOCITY_RATE = 0.7;

/** Expects the model to carry on as it has been moving. */
export class Motion {
  private turn: Vector3 = [0, 0, 0];
  private shift: Vector3 = [0, 0, 0];

  constructor(public pose: Pose) {}

  predict(): Pose {
    return {
      t: add(this.pose.t, scale(this.shift, SHIFT_CARRY)),
      q: multiply(fromRotationVector(scale(this.turn, TURN_CARRY)), this.pose.q),
    };
  }

  advance(pose: Pose): void {
    this.turn = lerp(this.turn, toRotationVector(multiply(pose.q, conjugate(this.pose.q))), VELOCITY_RATE);
    this.shift = lerp(this.shift, subtract(pose.t, this.pose.t), VELOCITY_RATE);
    this.pose = pose;
  }
}
