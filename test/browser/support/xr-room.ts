// Runs in the page: the "real world" of the XR tests, right-handed and in metres, and a camera that films it.
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Scene } from "@babylonjs/core/scene.js";
import { BLOCKS } from "./object.js";

export const OBJECT_POSITION = new Vector3(0.3, 0.9, -0.7);
export const OBJECT_ROTATION = Quaternion.FromEulerAngles(0, 0.4, 0);

/** The object in millimetres, as a scene of either handedness holds it. */
export function buildObject(scene, material) {
  const root = new TransformNode("object", scene);
  for (const { size, centre } of BLOCKS) {
    const block = CreateBox("block", { width: size[0], height: size[1], depth: size[2] }, scene);
    block.position.set(scene.useRightHandedSystem ? centre[0] : -centre[0], centre[1], centre[2]);
    Object.assign(block, { parent: root, material });
  }
  return root;
}

/** WebXR's projection matrix for a calibration. */
export function projectionOf({ fx, fy, cx, cy }) {
  return [2 * fx, 0, 0, 0, 0, 2 * fy, 0, 0, 1 - 2 * cx, 2 * cy - 1, -1.002, -1, 0, 0, -0.2, 0];
}

export class Room {
  readonly canvas = document.createElement("canvas");
  private readonly engine = new Engine(this.canvas, true, { preserveDrawingBuffer: true, alpha: false });
  private readonly scene = new Scene(this.engine);
  private readonly camera;

  constructor() {
    const { scene } = this;
    scene.useRightHandedSystem = true;
    scene.clearColor = new Color4(0.25, 0.3, 0.4, 1);
    this.camera = new FreeCamera("lens", Vector3.Zero(), scene);
    new HemisphericLight("sky", new Vector3(0.5, 1, 0.2), scene);
    const paint = Object.assign(new StandardMaterial("paint", scene), {
      diffuseColor: new Color3(0.9, 0.5, 0.2),
      specularColor: Color3.Black(),
    });
    const object = buildObject(scene, paint);
    object.scaling.setAll(0.001);
    Object.assign(object, { position: OBJECT_POSITION, rotationQuaternion: OBJECT_ROTATION });
  }

  /** Puts a print in the object's place. */
  hang(url, width, height) {
    const { scene } = this;
    scene.getTransformNodeByName("object").setEnabled(false);
    const material = new StandardMaterial("print", scene);
    Object.assign(material, { disableLighting: true, emissiveTexture: new Texture(url, scene) });
    const front = { positions: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0], uvs: [0, 0, 1, 0, 1, 1, 0, 1] };
    const print = Object.assign(new Mesh("print", scene), { position: OBJECT_POSITION, material });
    Object.assign(new VertexData(), front, { indices: [0, 1, 2, 0, 2, 3] }).applyToMesh(print);
    material.backFaceCulling = false;
    print.rotationQuaternion = OBJECT_ROTATION;
    print.scaling.set(width / 2, height / 2, 1);
  }

  whenReady() {
    return this.scene.whenReadyAsync();
  }

  film(cameraToWorld: Matrix, calibration) {
    const { camera, engine } = this;
    engine.setSize(calibration.width, calibration.height);
    camera.position.copyFrom(cameraToWorld.getTranslation());
    camera.rotationQuaternion = Quaternion.FromRotationMatrix(cameraToWorld);
    camera.freezeProjectionMatrix(Matrix.FromArray(projectionOf(calibration)));
    this.scene.render();
    return this.canvas;
  }
}
