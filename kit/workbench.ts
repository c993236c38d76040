import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { createPumpParts } from "./pump.js";

const BENCH_CM = 170;
const BENCH_PIXELS = 1400;

/** The "real world" of the simulation: the pump among clutter, on a wooden bench. In centimetres. Gives the pump's parts. */
export function createWorkbench(scene: Scene): Mesh[] {
  const sky = new HemisphericLight("sky", new Vector3(0.2, 1, -0.2), scene);
  sky.intensity = 0.6;
  sky.groundColor = new Color3(0.25, 0.22, 0.2);
  new DirectionalLight("window", new Vector3(0.55, -0.7, 0.45), scene).intensity = 0.65;

  const pump = createPumpParts(scene).map((part) => place(part, "#d9622b", 0, 0, 0, 0));
  const things = [
    pump[0],
    place(CreateBox("carton", { width: 15, height: 9, depth: 10 }, scene), "#b89464", -21, 4.5, 17, 0.5),
    place(CreateBox("manual", { width: 14, height: 2, depth: 19 }, scene), "#31598c", 25, 1, 9, -0.3),
    place(CreateCylinder("tin", { diameter: 8, height: 10 }, scene), "#d8dcdf", 7, 5, 21, 0),
    place(CreateCylinder("tape", { diameter: 7, height: 2.4 }, scene), "#e2bd3a", -20, 1.2, -5, 0),
    place(CreateBox("pencil", { width: 16, height: 0.7, depth: 0.7 }, scene), "#b8322e", 9, 0.35, -14, -0.25),
  ];

  const texture = new DynamicTexture("bench", BENCH_PIXELS, scene, true);
  paintBench(texture.getContext() as CanvasRenderingContext2D, things);
  texture.update();
  const material = new StandardMaterial("bench", scene);
  material.disableLighting = true;
  material.emissiveTexture = texture;
  CreateGround("bench", { width: BENCH_CM, height: BENCH_CM }, scene).material = material;
  return pump;
}

function place(mesh: Mesh, colour: string, x: number, y: number, z: number, turn: number): Mesh {
  const material = new StandardMaterial(mesh.name, mesh.getScene());
  material.diffuseColor = Color3.FromHexString(colour);
  material.specularColor = new Color3(0.2, 0.2, 0.2);
  mesh.material = material;
  mesh.position.set(x, y, z);
  mesh.rotation.y = turn;
  return mesh;
}

function paintBench(pen: CanvasRenderingContext2D, things: readonly Mesh[]): void {
  const pixelsPerCm = BENCH_PIXELS / BENCH_CM;
  pen.setTransform(pixelsPerCm, 0, 0, -pixelsPerCm, BENCH_PIXELS / 2, BENCH_PIXELS / 2);
  paintPlanks(pen);
  paintCuttingMat(pen);
  // Painted shadows cost nothing per frame, which matters without a GPU.
  pen.filter = "blur(7px)";
  pen.fillStyle = "#0008";
  for (const thing of things) {
    const { x, y, z } = thing.getBoundingInfo().boundingBox.extendSize;
    pen.save();
    pen.translate(thing.position.x + 0.25 * y, thing.position.z + 0.25 * y);
    pen.rotate(-thing.rotation.y);
    pen.beginPath();
    pen.roundRect(-x, -z, 2 * x, 2 * z, x === z ? x : 0);
    pen.fill();
    pen.restore();
  }
}

function paintPlanks(pen: CanvasRenderingContext2D): void {
  const half = BENCH_CM / 2;
  const scatter = (seed: number): number => Math.abs(Math.sin(seed * 12.9898) * 43758.5) % 1;
  for (let z = -half; z < half; z += 13) {
    pen.fillStyle = `hsl(32 38% ${50 + 10 * scatter(z)}%)`;
    pen.fillRect(-half, z, BENCH_CM, 13);
    for (let grain = z; grain < z + 13; grain += 0.3) {
      pen.fillStyle = `rgb(80 45 15 / ${0.22 * scatter(grain)})`;
      pen.fillRect(-half + BENCH_CM * (scatter(grain + 1) - 0.4), grain, 0.8 * BENCH_CM, 0.18);
    }
    pen.fillStyle = "#4a3018";
    pen.fillRect(-half, z, BENCH_CM, 0.3);
  }
}

function paintCuttingMat(pen: CanvasRenderingContext2D): void {
  pen.save();
  pen.rotate(0.3);
  pen.fillStyle = "#3a4753";
  pen.fillRect(-13.5, -13.5, 35, 27);
  pen.fillStyle = "#c9d6df88";
  for (let x = -12; x <= 20; x += 4) pen.fillRect(x, -12, 0.14, 24);
  for (let z = -12; z <= 12; z += 4) pen.fillRect(-12, z, 32, 0.14);
  pen.restore();
}
