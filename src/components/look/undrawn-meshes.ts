import { Constants } from "@babylonjs/core/Engines/constants.js";
import type { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";

export function isSkybox({ infiniteDistance, material }: AbstractMesh): boolean {
  const mode = (material as StandardMaterial | null)?.reflectionTexture?.coordinatesMode;
  return infiniteDistance || mode === Constants.TEXTURE_SKYBOX_MODE || material?.getClassName() === "SkyMaterial";
}

/**
 * Keeps meshes from the scene's cameras, and from nothing else: they still cast shadows, show in reflections and can be
 * picked, and the app finds `isVisible` as it left it.
 */
export function keepUndrawn(scene: Scene, getMeshes: () => readonly AbstractMesh[]): Observer<Scene>[] {
  let hidden: AbstractMesh[] = [];
  return [
    scene.onBeforeActiveMeshesEvaluationObservable.add(() => {
      hidden = getMeshes().filter(({ isVisible }) => isVisible);
      for (const mesh of hidden) mesh.isVisible = false;
    }),
    scene.onAfterActiveMeshesEvaluationObservable.add(() => {
      for (const mesh of hidden.splice(0)) mesh.isVisible = true;
    }),
  ];
}
