import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { element, isChecked } from "../../kit/panel.js";
import { createFoldUp } from "../fold-up/mesh.js";

/** Calls back with the mesh of what the user will show to the webcam, and a good distance for it, in centimetres. */
export function onRealObjectChosen(scene: Scene, track: (mesh: Mesh, distance: number) => void): void {
  const form = element<HTMLFormElement>("object");
  const choose = (): void => {
    const isPaper = isChecked("fold-up");
    if (!isPaper && !form.reportValidity()) return;
    const [width, height, depth] = ["width", "height", "depth"].map((name) => Number(new FormData(form).get(name)));
    const mesh = isPaper ? createFoldUp(scene) : CreateBox("box", { width, height, depth }, scene);
    track(mesh, 2.2 * mesh.getBoundingInfo().diagonalLength);
  };
  for (const id of ["webcam", "any-box", "fold-up"]) element(id).onchange = choose;
  form.onsubmit = (event) => {
    event.preventDefault();
    choose();
  };
}
