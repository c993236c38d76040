import type { Vector3 } from "./vector.js";

/** A pinhole camera, in pixels. The centre of the top-left pixel is (0, 0). */
export interface Intrinsics {
  readonly width: number;
  readonly height: number;
  readonly fx: number;
  readonly fy: number;
  readonly cx: number;
  readonly cy: number;
  readonly skew: number;
}

/** The pixel at which a point in camera coordinates is seen. */
export function project(camera: Intrinsics, point: Vector3): [u: number, v: number] {
  const x = point[0] / point[2];
  const y = point[1] / point[2];
  return [camera.fx * x + camera.skew * y + camera.cx, camera.fy * y + camera.cy];
}

/** The point at depth 1 that is seen at a pixel. */
export function unproject(camera: Intrinsics, u: number, v: number): Vector3 {
  const y = (v - camera.cy) / camera.fy;
  return [(u - camera.cx - camera.skew * y) / camera.fx, y, 1];
}

/** The same camera after its image is stretched to another size. */
export function resizeIntrinsics(camera: Intrinsics, width: number, height: number): Intrinsics {
  const x = width / camera.width;
  const y = height / camera.height;
  return {
    width,
    height,
    fx: camera.fx * x,
    fy: camera.fy * y,
    cx: (camera.cx + 0.5) * x - 0.5,
    cy: (camera.cy + 0.5) * y - 0.5,
    skew: camera.skew * x,
  };
}

/** In longer sides of the image, which is 62 degrees across: between the usual webcam and the usual phone. */
export const USUAL_FOCAL_LENGTH = 0.83;
