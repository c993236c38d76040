import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { CORNERS, TRIANGLES } from "./shape.js";

/** The paper model in centimetres, for a left-handed scene. */
export function createFoldUp(scene: Scene): Mesh {
  const mesh = new Mesh("paper model", scene);
  const positions = CORNERS.flatMap(([x, y, z]) => [x / 10, y / 10, -z / 10]);
  Object.assign(new VertexData(), { positions, indices: [...TRIANGLES] }).applyToMesh(mesh);
  return mesh;
}
