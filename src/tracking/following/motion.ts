import type { Intrinsics } from "../../geometry/intrinsics.js";
import { compose, type Pose } from "../../geometry/pose.js";
import { conjugate, type Quaternion, turnBetween, turnBy } from "../../geometry/quaternion.js";
import { add, distance, lerp, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";

/** The share of the last step that is expected again. Less than all of it, as a hand turns back as often as it goes on. */
const CARRY = 0.7;
const VELOCITY_RATE = 0.7;

/** A larger change of focal length is a real one, which leaves the object where it is. */
const MAX_CORRECTION = 0.1;
/** Pixels between two predictions within which either will do. */
const SAME_PREDICTION = 6;
/** How fast the trust in the sensors follows each frame's. */
const TRUST_RATE = 0.3;

function zoomOf(camera: Intrinsics): number {
  return camera.fx / camera.width;
}

function turned(turn: Quaternion, pose: Pose): Pose {
  return compose({ t: [0, 0, 0], q: turn }, pose);
}

function pixelsBetween(a: Pose, b: Pose, camera: Intrinsics): number {
  return camera.fx * distance(normalize(a.t), normalize(b.t));
}

/** A running mean of a pose's steps. */
class Velocity {
  private turn: Vector3 = [0, 0, 0];
  private shift: Vector3 = [0, 0, 0];

  move({ t, q }: Pose, steps: number): Pose {
    return { t: add(t, scale(this.shift, steps)), q: turnBy(q, scale(this.turn, steps)) };
  }

  learn(from: Pose, to: Pose): void {
    this.turn = lerp(this.turn, turnBetween(from.q, to.q), VELOCITY_RATE);
    this.shift = lerp(this.shift, subtract(to.t, from.t), VELOCITY_RATE);
  }
}

/** Expects the model to carry on as it has been moving, or as the camera is said to have turned. */
export class Motion {
  private readonly seen = new Velocity();
  /** What the camera's turns leave unexplained. */
  private readonly own = new Velocity();
  /** Pixels by which the sensors have lately predicted better. They get the benefit of the doubt. */
  private trust = 0;
  private zoom: number | undefined;

  constructor(public pose: Pose) {}

  /** When the field of view has been corrected, the depth follows it, so that the image stays the same. */
  predict(camera: Intrinsics): Pose {
    const [x, y, z] = this.pose.t;
    const zoom = zoomOf(camera) / (this.zoom ?? zoomOf(camera));
    if (Math.abs(zoom - 1) < MAX_CORRECTION) this.pose = { t: [x, y, z * zoom], q: this.pose.q };
    this.zoom = zoomOf(camera);
    return this.seen.move(this.pose, CARRY);
  }

  /** With the camera's turn and without it, the likelier first. Only one if they hardly differ. */
  predictions(camera: Intrinsics, turn: Quaternion | undefined): Pose[] {
    const plain = this.predict(camera);
    if (!turn) return [plain];
    const sensed = this.predictAfter(turn);
    const both = this.trust >= 0 ? [sensed, plain] : [plain, sensed];
    return pixelsBetween(plain, sensed, camera) > SAME_PREDICTION ? both : both.slice(0, 1);
  }

  /** Goes on from a pose that corrects the predicted one, as if the model had moved to it at its present speed. */
  correct(pose: Pose): void {
    this.pose = this.seen.move(pose, -1);
  }

  advance(pose: Pose, camera: Intrinsics, turn?: Quaternion): void {
    this.zoom = zoomOf(camera);
    // A track's first pose has not moved, whatever the camera did.
    if (turn && pose !== this.pose) {
      const plain = this.seen.move(this.pose, CARRY);
      const gain = pixelsBetween(plain, pose, camera) - pixelsBetween(this.predictAfter(turn), pose, camera);
      this.trust += TRUST_RATE * (gain - this.trust);
      this.own.learn(this.pose, turned(conjugate(turn), pose));
    }
    this.seen.learn(this.pose, pose);
    this.pose = pose;
  }

  private predictAfter(turn: Quaternion): Pose {
    return turned(turn, this.own.move(this.pose, CARRY));
  }
}
