import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Viewpoint } from "../../tracking/init-view.js";
import { forwardSign, poseToMatrix, rigidPart } from "../scene-axes.js";

class PreviewCamera extends TargetCamera {}

/** Whether any gizmo is showing a pose. */
export function isPreviewing(scene: Scene): boolean {
  return scene.activeCamera instanceof PreviewCamera;
}

/** Shows a scene from a viewpoint through a camera of its own, so that the app's camera stays as it is. */
export class PosePreview {
  private readonly original: Camera | null;
  private readonly camera: TargetCamera;

  constructor(private readonly scene: Scene) {
    this.original = scene.activeCamera;
    this.camera = new PreviewCamera("WorkSpace preview", Vector3.Zero(), scene);
    this.camera.updateUpVectorFromRotation = true;
    scene.activeCamera = this.camera;
  }

  show({ modelToCamera, fieldOfView, distance }: Viewpoint, modelToWorld: Matrix): void {
    const { camera, scene } = this;
    const toEngineAxes = Matrix.Scaling(1, -1, forwardSign(scene));
    const toWorld = rigidPart(toEngineAxes.multiply(poseToMatrix(modelToCamera).invert()).multiply(modelToWorld));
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
    if (this.scene.activeCamera === this.camera) this.scene.activeCamera = this.original;
    this.camera.dispose();
  }
}
