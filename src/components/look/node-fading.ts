import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { isMesh } from "../scene/scene-mesh.js";

/** Makes a node and its children see-through, or hides them at 0. Returns the function that undoes it. */
export function fadeNode(node: TransformNode, visibility: number): () => void {
  if (visibility === 0) {
    const wasEnabled = node.isEnabled(false);
    node.setEnabled(false);
    return () => node.setEnabled(wasEnabled);
  }
  // Instances have no visibility of their own: they follow their source.
  const meshes = [node, ...node.getChildMeshes()].filter(isMesh).filter((mesh) => !mesh.isAnInstance);
  const faded = meshes.map((mesh) => ({ mesh, before: mesh.visibility, after: mesh.visibility * visibility }));
  for (const { mesh, after } of faded) mesh.visibility = after;
  return () => {
    // A visibility that the app has set meanwhile stays.
    for (const { mesh, before, after } of faded) if (mesh.visibility === after) mesh.visibility = before;
  };
}
