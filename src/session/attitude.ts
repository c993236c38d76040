import { conjugate, multiply, type Quaternion, rotate } from "../geometry/quaternion.js";
import type { FrameOptions } from "../tracking/types.js";

/** What the camera's rotation in the world tells the engine. As in WebXR, the world's y is taken to be up. */
export class Attitude {
  private last: Quaternion | undefined;

  /** Call it once for each frame. */
  advance(cameraToWorld: Quaternion | undefined): Pick<FrameOptions, "up" | "turn"> {
    const { last } = this;
    this.last = cameraToWorld;
    if (!cameraToWorld) return {};
    const worldToCamera = conjugate(cameraToWorld);
    return { up: rotate(worldToCamera, [0, 1, 0]), turn: last && multiply(worldToCamera, last) };
  }
}
