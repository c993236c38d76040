import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { Intrinsics } from "../../geometry/intrinsics.js";
import { forwardSign } from "../scene/scene-axes.js";
import { ImageFit, type ImageFitMode, type Share } from "./image-fit.js";

export function visibleShare(image: Intrinsics, camera: Camera, mode: ImageFitMode): Share {
  // A canvas that is not laid out has no aspect ratio.
  const width = camera.getEngine().getAspectRatio(camera) || image.width / image.height;
  return new ImageFit(image, { width, height: 1 }, mode).visibleShare;
}

/** Makes a scene camera see as a real one does, until it is released. */
export class CameraProjection {
  private readonly projection = new Matrix();
  private readonly originalMinZ: number;

  /** @param minZ The furthest that the near plane may be. Babylon's default of 1 would clip anything held in a hand. */
  constructor(
    readonly camera: Camera,
    minZ: number,
  ) {
    this.originalMinZ = camera.minZ;
    camera.minZ = Math.min(camera.minZ, minZ);
  }

  match(image: Intrinsics, [shareX, shareY]: Share): void {
    const { camera, projection } = this;
    const engine = camera.getEngine();
    const forward = forwardSign(camera.getScene());

    // Depth is left to Babylon, which knows about reversed buffers and WebGPU's range.
    const reversed = engine.useReverseDepthBuffer;
    const [near, far] = reversed ? [camera.maxZ, camera.minZ] : [camera.minZ, camera.maxZ];
    const perspective = forward > 0 ? Matrix.PerspectiveFovLHToRef : Matrix.PerspectiveFovRHToRef;
    perspective(1, 1, near, far, projection, true, engine.isNDCHalfZRange, 0, reversed);

    const clipPerColumn = 2 / (image.width * shareX);
    const clipPerRow = -2 / (image.height * shareY);
    const offsetX = (image.cx - (image.width - 1) / 2) * clipPerColumn;
    const offsetY = (image.cy - (image.height - 1) / 2) * clipPerRow;
    projection.setRowFromFloats(0, image.fx * clipPerColumn, 0, 0, 0);
    projection.setRowFromFloats(1, -image.skew * clipPerColumn, -image.fy * clipPerRow, 0, 0);
    projection.setRowFromFloats(2, forward * offsetX, forward * offsetY, projection.m[10], forward);
    camera.freezeProjectionMatrix(projection);
  }

  release(): void {
    this.camera.minZ = this.originalMinZ;
    this.camera.unfreezeProjectionMatrix();
    if (!this.camera.isDisposed()) this.camera.getProjectionMatrix(true);
  }
}
