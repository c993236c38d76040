import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { type Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Viewpoint } from "../../tracking/autoinit/init-view.js";
import { cameraAxesChange, poseToMatrix, rigidPart } from "../scene/scene-axes.js";

class PreviewCamera extends TargetCamera {
  /** The app's camera, which it stands in for. */
  original: Camera | null = null;
}

/** Whether any gizmo is showing a pose. */
export function isPreviewing(scene: Scene): boolean {
  return scene.activeCamera instanceof PreviewCamera;
}

/** Shows a scene from a viewpoint through a camera of its own, so that the app's camera stays as it is. */
export class PosePreview {
  private readonly camera: PreviewCamera;

  constructor(private readonly scene: Scene) {
    this.camera = new PreviewCamera("WorkSpace preview", Vector3.Zero(), scene, false);
    this.camera.updateUpVectorFromRotation = true;
  }

  show({ modelToCamera, fieldOfView, distance }: Viewpoint, modelToWorld: Matrix): void {
    const { camera, scene } = this;
    // Another gizmo's preview may be showing, and may end first.
    camera.original = scene.activeCamera instanceof PreviewCamera ? scene.activeCamera.original : scene.activeCamera;
    scene.activeCamera = camera;
    const toModel = cameraAxesChange(scene).multiply(poseToMatrix(modelToCamera).invert());
    const toWorld = rigidPart(toModel.multiply(modelToWorld));
    camera.position = toWorld.getTranslation();
    camera.rotationQuaternion = Quaternion.FromRotationMatrix(toWorld);
    const isWide = scene.getEngine().getAspectRatio(camera) >= 1;
    camera.fovMode = isWide ? TargetCamera.FOVMODE_VERTICAL_FIXED : TargetCamera.FOVMODE_HORIZONTAL_FIXED;
    camera.fov = fieldOfView;
    const range = distance * Math.cbrt(Math.abs(modelToWorld.determinant()));
    camera.minZ = range / 100;
    camera.maxZ = range * 100;
  }

  dispose(): void {
    if (this.scene.activeCamera === this.camera) this.scene.activeCamera = this.camera.original;
    this.camera.dispose();
  }
}
