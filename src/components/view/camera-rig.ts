import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Matrix, type Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { placeNode } from "../scene/node-placement.js";

/**
 * Moves a camera of any kind, until it is released. It does so as the camera's parent, which makes up for whatever
 * controls, targets and limits do to the camera itself.
 */
export class CameraRig {
  private readonly node: TransformNode;
  private readonly ownParent: Node | null;
  private ownPosition: Vector3 | undefined;

  constructor(readonly camera: Camera) {
    this.node = Object.assign(new TransformNode("tracking rig", camera.getScene()), { doNotSerialize: true });
    this.ownParent = camera.parent;
    if (camera.parent) placeNode(this.node, camera.parent.computeWorldMatrix(true));
    this.setParent(this.node);
  }

  /** Gives the camera this world matrix. */
  moveTo(cameraToWorld: Matrix): void {
    const { camera, node } = this;
    this.ownPosition ??= camera.position.clone();
    // For apps that read `position` in place of `globalPosition`.
    camera.position = cameraToWorld.getTranslation();
    placeNode(node, Matrix.Identity());
    placeNode(node, camera.getViewMatrix(true).multiply(cameraToWorld));
    camera.getViewMatrix(true);
  }

  /** Moves the space that the camera is in, for one that an XR session moves within it. */
  moveBy(change: Matrix): void {
    placeNode(this.node, this.node.computeWorldMatrix(true).multiply(change));
    this.camera.getViewMatrix(true);
  }

  release(): void {
    const { camera, ownPosition } = this;
    if (!camera.isDisposed()) {
      if (ownPosition) camera.position = ownPosition;
      this.setParent(this.ownParent);
    }
    this.node.dispose(true);
  }

  private setParent(parent: Node | null): void {
    const { camera } = this;
    camera.parent = parent;
    camera.getViewMatrix(true);
  }
}
