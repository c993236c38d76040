import { IDENTITY } from "../geometry/pose.js";
import { fromRotationVector, multiply, type Quaternion } from "../geometry/quaternion.js";
import { scale, type Vector3 } from "../geometry/vector.js";
import { PoseHistory } from "./pose-history.js";

const X: Vector3 = [1, 0, 0];
const Y: Vector3 = [0, 1, 0];
const Z: Vector3 = [0, 0, 1];
const LISTEN_AGAIN_MS = 1000;

function turn(axis: Vector3, degrees: number): Quaternion {
  return fromRotationVector(scale(axis, (degrees * Math.PI) / 180));
}

/** Asks where the browser wants to be asked, which it allows only during a tap. Says whether the sensors may be read. */
export async function requestMotionSensors(): Promise<boolean> {
  if (typeof DeviceOrientationEvent === "undefined") return false;
  const events = DeviceOrientationEvent as { requestPermission?: () => Promise<string> };
  return !events.requestPermission || (await events.requestPermission().catch(() => "denied")) === "granted";
}

/** How the device is turned, from its orientation events. Without them it says nothing, and it never asks for them. */
export class MotionSensors {
  /** From the screen's axes (x right, y up, z towards the user) to a world whose y is up. */
  private readonly history = new PoseHistory();
  private hasHeard = false;
  private listensSince = -Infinity;

  constructor(private readonly ending: AbortSignal) {}

  /** The rotation of the camera on the screen's side, or on the other, at a time of `performance.now()`. */
  attitudeAt(time: number, facesUser: boolean): Quaternion | undefined {
    if (!this.hasHeard && time > this.listensSince + LISTEN_AGAIN_MS) this.listen(time);
    const screenToWorld = this.history.at(time)?.q;
    return screenToWorld && multiply(screenToWorld, turn(facesUser ? Z : X, 180));
  }

  /** A listener that is older than the permission may stay deaf. */
  private listen(time: number): void {
    this.listensSince = time;
    removeEventListener("deviceorientation", this.hear);
    addEventListener("deviceorientation", this.hear, { signal: this.ending });
  }

  private readonly hear = ({ alpha, beta, gamma, timeStamp }: DeviceOrientationEvent): void => {
    const angles = [alpha ?? 0, beta ?? Number.NaN, gamma ?? Number.NaN, screen.orientation?.angle ?? 0];
    this.hasHeard = true;
    // The event's earth has z up, and it turns the device about z, x and y in that order.
    const turns = [turn(X, -90), turn(Z, angles[0]), turn(X, angles[1]), turn(Y, angles[2]), turn(Z, -angles[3])];
    this.history.add(timeStamp, angles.every(Number.isFinite) ? { ...IDENTITY, q: turns.reduce(multiply) } : undefined);
  };
}
