// The one place where the engine's axes meet a scene's. Babylon's matrices apply from left to right.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Pose } from "../../geometry/pose.js";
import { normalize } from "../../geometry/vector.js";

/** In model axes: from above and from one side, so that three faces of a box show. */
export const OVERVIEW_DIRECTION = normalize([0.5, 0.5, 0.7]);

/** The direction along z in which the scene's cameras look. */
export function forwardSign(scene: Scene): 1 | -1 {
  return scene.useRightHandedSystem ? -1 : 1;
}

/** Between the engine's camera axes (x right, y down, z forward) and those of a scene's camera, either way. */
export function cameraAxesChange(scene: Scene): Matrix {
  return Matrix.Scaling(1, -1, forwardSign(scene));
}

/** From the engine's camera axes to the world. */
export function cameraToWorld(camera: Camera): Matrix {
  return cameraAxesChange(camera.getScene()).multiply(Matrix.Invert(camera.getViewMatrix()));
}

/**
 * From the world to the right-handed model axes of a node with this world matrix. Lengths stay the world's.
 * Babylon's glTF and OBJ importers mirror x in a left-handed scene; undoing that gives the file's own axes.
 */
export function worldToModel(nodeToWorld: Matrix, scene: Scene): Matrix {
  return Matrix.Invert(rigidPart(nodeToWorld)).multiply(handednessChange(scene));
}

/** Between a node's axes and right-handed ones, either way. */
export function handednessChange(scene: Scene): Matrix {
  return Matrix.Scaling(-forwardSign(scene), 1, 1);
}

/** From the right-handed axes of a node in which a picture has x right and y up, to a poster's, whose y is down. */
export function uprightPoster(scene: Scene): Matrix {
  return Matrix.Scaling(-forwardSign(scene), -1, forwardSign(scene));
}

/** The rotation and translation of a transform, without its scale and shear. Any mirroring counts as one in x. */
export function rigidPart(transform: Matrix): Matrix {
  const x = Vector3.FromArray(transform.m, 0).normalize().scaleInPlace(Math.sign(transform.determinant()));
  const z = Vector3.Cross(x, Vector3.FromArray(transform.m, 4)).normalize();
  const rigid = new Matrix();
  Matrix.FromXYZAxesToRef(x, Vector3.Cross(z, x), z, rigid);
  return rigid.setTranslation(transform.getTranslation());
}

export function poseToMatrix({ t, q }: Pose): Matrix {
  return Matrix.Compose(Vector3.One(), new Quaternion(...q), new Vector3(...t));
}

export function matrixToPose(rigid: Matrix): Pose {
  return { t: rigid.getTranslation().asArray(), q: Quaternion.FromRotationMatrix(rigid).normalize().asArray() };
}
