import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";

type Triple = [x: number, y: number, z: number];

/** A small pump that looks different from every side. In centimetres, standing on y = 0. */
export function createPump(scene: Scene): Mesh {
  const block = ([width, height, depth]: Triple, centre: Triple): Mesh => {
    const mesh = CreateBox("block", { width, height, depth }, scene);
    mesh.position.set(...centre);
    return mesh;
  };
  const drum = (axis: "x" | "y" | "z", diameter: number, height: number, centre: Triple, tessellation = 32): Mesh => {
    const mesh = CreateCylinder("drum", { diameter, height, tessellation }, scene);
    mesh.position.set(...centre);
    mesh.rotation.set(axis === "z" ? Math.PI / 2 : 0, 0, axis === "x" ? Math.PI / 2 : 0);
    return mesh;
  };
  const pieces = [
    block([20, 1.4, 11], [0, 0.7, 0]), // base plate
    block([6, 8.6, 8], [-5, 5.7, 0]), // pump body
    drum("y", 2.8, 3, [-5, 11.5, 1]), // outlet
    drum("y", 5, 0.8, [-5, 13.2, 1]),
    drum("z", 2.8, 2.6, [-5, 5.2, -5.3]), // inlet
    drum("z", 4.6, 0.8, [-5, 5.2, -6.8]),
    drum("x", 3, 2, [-1, 5.6, 0]), // coupling
    drum("x", 6.6, 8.4, [4.2, 5.6, 0]), // motor
    drum("x", 4.2, 1.2, [9, 5.6, 0]),
    block([6, 1.6, 4], [4.2, 2.2, 0]),
    block([3.6, 2.2, 3.2], [5, 9.5, 0]), // terminal box
    drum("y", 1.5, 0.8, [8.6, 1.8, -4.2], 6), // bolts
    drum("y", 1.5, 0.8, [8.6, 1.8, 4.2], 6),
    drum("y", 1.5, 0.8, [0, 1.8, -4.2], 6),
  ];
  const pump = Mesh.MergeMeshes(pieces) as Mesh;
  pump.name = "pump";
  return pump;
}
