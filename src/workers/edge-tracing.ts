import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { Engine } from "../tracking/engine.js";
import type { ModelPart } from "../tracking/types.js";

/** The edges that a tracker would see at a pose, as x0, y0, x1, y1 of each dash, in the camera's pixels. */
export async function traceEdges(parts: readonly ModelPart[], pose: Pose, camera: Intrinsics): Promise<Float32Array> {
  const { width, height } = camera;
  const engine = await Engine.create();
  engine.setFrame({ width, height, data: new Uint8Array(4 * width * height) }, camera);
  const tracker = engine.createTracker();
  tracker.setModel(parts);
  return tracker.traceLines(pose).lines;
}
