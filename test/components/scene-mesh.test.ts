import { Bone } from "@babylonjs/core/Bones/bone.js";
import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget.js";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { Scene } from "@babylonjs/core/scene.js";
import { expect, test } from "vitest";
import { readSceneMeshes } from "../../src/components/scene/scene-mesh.js";

Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;

const SQUARE = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0];

function unindexedSquare() {
  const mesh = new Mesh("square", new Scene(new NullEngine()));
  mesh.setVerticesData("position", [...SQUARE]);
  mesh.material = new StandardMaterial("plain", mesh.getScene());
  return mesh;
}

const read = (mesh) => readSceneMeshes(mesh, Matrix.Identity())[0]?.mesh;

test.each([
  ["TriangleFillMode", [0, 1, 2]],
  ["TriangleStripDrawMode", [0, 1, 2, 1, 2, 3]],
  ["TriangleFanDrawMode", [0, 1, 2, 0, 2, 3]],
  ["LineListDrawMode", []],
  ["PointListDrawMode", []],
])("a mesh drawn in %s gives the triangles that it shows", (mode, corners) => {
  const mesh = unindexedSquare();
  mesh.material.fillMode = Constants[`MATERIAL_${mode}`];
  expect([...(read(mesh)?.indices ?? [])]).toEqual(corners);
});

test("morphs and bones are applied, and the scene's vertices stay as they are", () => {
  const mesh = unindexedSquare();
  const scene = mesh.getScene();
  const doubled = new MorphTarget("doubled", 1, scene);
  doubled.setPositions(SQUARE.map((value) => 2 * value));
  mesh.morphTargetManager = new MorphTargetManager(scene);
  mesh.morphTargetManager.addTarget(doubled);
  mesh.skeleton = new Skeleton("skeleton", "skeleton", scene);
  new Bone("lift", mesh.skeleton).position = new Vector3(0, 0, 5);
  mesh.setVerticesData("matricesIndices", new Array(16).fill(0));
  mesh.setVerticesData(
    "matricesWeights",
    Array.from({ length: 16 }, (_, at) => Number(at % 4 === 0)),
  );

  expect([...read(mesh).positions]).toEqual([0, 0, 5, 2, 0, 5, 0, 2, 5, 2, 2, 5]);
  expect([...mesh.getVerticesData("position")]).toEqual(SQUARE);
});
