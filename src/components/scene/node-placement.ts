import { Matrix, Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { rigidPart } from "./scene-axes.js";

/** Gives a node any world matrix, whatever its parents, scaling and pivot. */
export function placeNode(node: TransformNode, nodeToWorld: Matrix): void {
  const local = node.parent ? nodeToWorld.multiply(Matrix.Invert(node.parent.computeWorldMatrix(true))) : nodeToWorld;
  const { x, y, z } = node.scaling;
  const rigid = rigidPart(Matrix.Scaling(1 / x, 1 / y, 1 / z).multiply(local));
  node.position.copyFrom(rigid.getTranslation());
  node.rotationQuaternion = Quaternion.FromRotationMatrix(rigid).normalize();
  // Under an unevenly scaled parent, position and rotation leave a shear over.
  const reached = Matrix.Compose(node.scaling, node.rotationQuaternion, node.position);
  node.setPreTransformMatrix(local.multiply(reached.invert()));
  node.computeWorldMatrix(true);
}

/** Frees a node and its children to be moved, and returns the function that puts them back as they were. */
export function borrowPlacement(node: TransformNode): () => void {
  const position = node.position.clone();
  const rotation = node.rotation.clone();
  const rotationQuaternion = node.rotationQuaternion?.clone() ?? null;
  const pivot = node.getPivotMatrix().clone();
  const isPivotUndone = node.isUsingPostMultiplyPivotMatrix();
  const frozen = [node, ...node.getChildTransformNodes()].filter((each) => each.isWorldMatrixFrozen);
  for (const each of frozen) each.unfreezeWorldMatrix();

  return () => {
    node.position.copyFrom(position);
    node.rotationQuaternion = rotationQuaternion;
    node.rotation.copyFrom(rotation);
    node.setPivotMatrix(pivot, isPivotUndone);
    node.computeWorldMatrix(true);
    for (const each of frozen) each.freezeWorldMatrix();
  };
}
