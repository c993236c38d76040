import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** A ball valve with a lever. In centimetres, standing on y = 0. */
export function createValve(scene: Scene): Mesh {
  const pipe = (diameter: number, height: number, x: number): Mesh => {
    const mesh = CreateCylinder("pipe", { diameter, height, tessellation: 32 }, scene);
    mesh.position.set(x, 5, 0);
    mesh.rotation.z = Math.PI / 2;
    return mesh;
  };
  const block = (width: number, height: number, depth: number, x: number, y: number, z: number): Mesh => {
    const mesh = CreateBox("block", { width, height, depth }, scene);
    mesh.position.set(x, y, z);
    return mesh;
  };
  const pieces = [
    pipe(4.6, 18, 0),
    pipe(10, 1.4, -9),
    block(1.4, 10, 10, 9, 5, 0),
    block(6, 7, 6.4, -1, 5, 0),
    block(2, 4, 2, -1, 10.5, 0),
    block(2.6, 1, 11, -1, 13, -3.5),
  ];
  return Object.assign(Mesh.MergeMeshes(pieces) as Mesh, { name: "valve" });
}
