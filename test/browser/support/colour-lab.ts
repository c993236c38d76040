// Runs in the page, with the materials that the usual lab leaves out. Tests reach it as the global `colourLab`.
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_materials_pbrSpecularGlossiness.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_texture_transform.js";
import { ModelTracker, TrackingManager } from "../../../dist/index.js";
import { ModelTargetManager } from "../../../dist/model-targets.js";

const canvas = document.createElement("canvas");
const scene = new Scene(globalThis.usesWebGPU ? await WebGPUEngine.CreateAsync(canvas) : new Engine(canvas));
new FreeCamera("camera", Vector3.Zero(), scene);
const tracking = new TrackingManager(scene);
const issues = [];
tracking.onIssueObservable.add(({ message }) => issues.push(message));

/** The meshes that were last sent to a worker. */
let sent = [];
const meshesIn = (value) => {
  if (!value || typeof value !== "object" || ArrayBuffer.isView(value)) return [];
  return value.positions ? [structuredClone(value)] : Object.values(value).flatMap(meshesIn);
};
const { postMessage } = Worker.prototype;
Worker.prototype.postMessage = function (message, ...rest) {
  const meshes = meshesIn(message);
  if (meshes.length) sent = meshes;
  postMessage.call(this, message, ...rest);
};

globalThis.colourLab = {
  classes: {
    Color3,
    Color4,
    DynamicTexture,
    Matrix,
    ModelTargetManager,
    MultiMaterial,
    StandardMaterial,
    SubMesh,
    Texture,
  },
  scene,
  tracking,
  issues,
  sent: () => sent,
  /** It covers (0, 0) to (1, 1) in the model's axes, with v counting from the bottom. */
  square() {
    const mesh = new Mesh("square", scene);
    mesh.setVerticesData("position", [0, 0, 0, -1, 0, 0, -1, 1, 0, 0, 1, 0]);
    mesh.setVerticesData("uv", [0, 0, 1, 0, 1, 1, 0, 1]);
    mesh.setIndices([0, 1, 2, 0, 2, 3]);
    mesh.material = new StandardMaterial("paint", scene);
    return mesh;
  },
  async import(url, gltf) {
    return (await ImportMeshAsync(url, scene, { pluginExtension: ".glb", pluginOptions: { gltf } })).meshes[0];
  },
  read: (url) => tracking.lifeCycle.withWorker((client) => client.call((worker) => worker.readModel(url))),
  /** Gives the meshes that the worker is started with. */
  async start(node, options) {
    tracking.stopTracking();
    this.tracker?.dispose();
    this.tracker = new ModelTracker(tracking, { initPose: { t: [0, 0, 4], q: [0, 0, 0, 1] }, ...options });
    node.addBehavior(this.tracker);
    await tracking.startTrackingAsync({ source: "inject" });
    return sent;
  },
};
