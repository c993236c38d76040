import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";

type Triple = [x: number, y: number, z: number];

/** A small pump that looks different from every side, in the order of its assembly. In centimetres, standing on y = 0. */
export function createPumpParts(scene: Scene): Mesh[] {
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
  const part = (name: string, ...pieces: Mesh[]): Mesh => Object.assign(Mesh.MergeMeshes(pieces) as Mesh, { name });
  const bolt = (x: number, z: number): Mesh => drum("y", 1.5, 0.8, [x, 1.8, z], 6);
  return [
    part("Base plate", block([20, 1.4, 11], [0, 0.7, 0]), bolt(8.6, -4.2), bolt(8.6, 4.2), bolt(0, -4.2)),
    part(
      "Pump body",
      block([6, 8.6, 8], [-5, 5.7, 0]),
      drum("z", 2.8, 2.6, [-5, 5.2, -5.3]),
      drum("z", 4.6, 0.8, [-5, 5.2, -6.8]),
    ),
    part(
      "Motor",
      drum("x", 3, 2, [-1, 5.6, 0]),
      drum("x", 6.6, 8.4, [4.2, 5.6, 0]),
      drum("x", 4.2, 1.2, [9, 5.6, 0]),
      block([6, 1.6, 4], [4.2, 2.2, 0]),
    ),
    part("Terminal box", block([3.6, 2.2, 3.2], [5, 9.5, 0])),
    part("Outlet", drum("y", 2.8, 3, [-5, 11.5, 1]), drum("y", 5, 0.8, [-5, 13.2, 1])),
  ];
}

/** The whole pump as one mesh. */
export function createPump(scene: Scene): Mesh {
  return Object.assign(Mesh.MergeMeshes(createPumpParts(scene)) as Mesh, { name: "pump" });
}
