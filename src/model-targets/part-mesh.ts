import { Constants } from "@babylonjs/core/Engines/constants.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { NamedMesh } from "../anchors/types.js";
import { forwardSign } from "../components/scene/scene-axes.js";

/** A part as a mesh below a target's node. It has no normals, so it is shaded flat. */
export function createPartMesh({ name, mesh: { positions, indices } }: NamedMesh, parent: TransformNode): Mesh {
  const scene = parent.getScene();
  const mirror = -forwardSign(scene);
  const mesh = new Mesh(name, scene, parent);
  mesh.setVerticesData(
    "position",
    positions.map((value, at) => (at % 3 === 0 ? mirror * value : value)),
  );
  mesh.setIndices(indices.slice());
  mesh.sideOrientation = Constants.MATERIAL_CounterClockWiseSideOrientation;
  mesh.isPickable = false;
  return mesh;
}
