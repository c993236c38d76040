import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Pose } from "babylon-model-tracker";
import { SimulatedCamera } from "../kit/simulated-camera.js";
import type { Files } from "./files.js";
import type { Model } from "./model.js";
import { createPaintedMeshes } from "./painted-meshes.js";
import { directionOf, uprightTurn } from "./up-axis.js";

/** The diagonal of every model on the bench, in the bench's centimetres. */
const DIAGONAL = 24;
/** About where the simulated camera waits: above the model and to one side. */
const START_VIEW = Matrix.LookAtLH(new Vector3(18.5, 29, -34.6), new Vector3(0, 5, 0), Vector3.Up());
/** Of the way from the init pose to the usual walk that is left, in each frame. */
const RETURN_SHARE = 0.02;
/** For what has no colour of its own. */
const PAINT = Color3.FromHexString("#d9622b");

/** The bench's scene is left-handed, hence the mirror. */
function modelToBench({ centre, size }: Model, upAxis: string): Matrix {
  const scale = DIAGONAL / size.length();
  const height = scale * Math.abs(size.dot(directionOf(upAxis)));
  return Matrix.Translation(-centre.x, -centre.y, -centre.z)
    .multiply(uprightTurn(upAxis).toRotationMatrix(new Matrix()))
    .multiply(Matrix.Scaling(-scale, scale, scale))
    .multiply(Matrix.Translation(0, height / 2, 0));
}

/** From the simulated camera's axes and unit to those of a pose. */
function toPoseAxes({ size }: Model): Matrix {
  const toModelUnits = size.length() / DIAGONAL;
  return Matrix.Scaling(toModelUnits, -toModelUnits, toModelUnits);
}

/** Shows three sides of the upright model, as the simulated camera does at its start. */
export function defaultInitPose(model: Model, upAxis: string): Pose {
  const toCamera = modelToBench(model, upAxis).multiply(START_VIEW).multiply(toPoseAxes(model));
  return { t: toCamera.getTranslation().asArray(), q: Quaternion.FromRotationMatrix(toCamera).normalize().asArray() };
}

/** The demo's simulated camera, with the user's model on the bench in place of the pump. */
export class Simulation {
  readonly camera = new SimulatedCamera();
  private readonly scene = this.camera.scene;
  /** Carries the camera from its usual start to the init pose. */
  private readonly rig = new TransformNode("rig", this.scene);
  private readonly rigTurn = Quaternion.Identity();
  private meshes: Mesh[] = [];

  constructor() {
    for (const part of this.camera.pumpParts) part.setEnabled(false);
    this.rig.rotationQuaternion = this.rigTurn;
    this.scene.cameras[0].parent = this.rig;
    this.camera.onFilmedObservable.add(() => {
      if (!this.camera.isWalking) return;
      this.rig.position.scaleInPlace(1 - RETURN_SHARE);
      Quaternion.SlerpToRef(this.rigTurn, Quaternion.Identity(), RETURN_SHARE, this.rigTurn);
    });
  }

  /** Lines up with the init pose as a user would, and waits there. */
  switchOn(model: Model, upAxis: string, { t, q }: Pose): void {
    const cameraToModel = Matrix.Compose(Vector3.One(), new Quaternion(...q), new Vector3(...t)).invert();
    const cameraToBench = toPoseAxes(model).multiply(cameraToModel).multiply(modelToBench(model, upAxis));
    START_VIEW.multiply(cameraToBench).decompose(undefined, this.rigTurn, this.rig.position);
    this.camera.switchOn();
  }

  /** Parts that are switched off later stay on the bench, as real ones would. */
  show(model: Model, upAxis: string): void {
    for (const mesh of this.meshes) mesh.dispose(false, true);
    this.meshes = model.parts.flatMap((part) => createPaintedMeshes(part, PAINT, this.scene));
    for (const mesh of this.meshes) mesh.freezeWorldMatrix(modelToBench(model, upAxis));
  }

  /** The pump as OBJ files in millimetres, one for each part. */
  exampleFiles(): Files {
    const toObj = (part: Mesh): Blob => {
      const positions = part.getVerticesData("position") ?? [];
      const indices = part.getIndices() ?? [];
      const lines: string[] = [];
      for (let at = 0; at < positions.length; at += 3) {
        lines.push(`v ${[-10, 10, 10].map((factor, axis) => (factor * positions[at + axis]).toFixed(3)).join(" ")}\n`);
      }
      for (let at = 0; at < indices.length; at += 3) {
        lines.push(`f ${[0, 1, 2].map((corner) => indices[at + corner] + 1).join(" ")}\n`);
      }
      return new Blob(lines);
    };
    return new Map(this.camera.pumpParts.map((part) => [`${part.name}.obj`, toObj(part)]));
  }
}
