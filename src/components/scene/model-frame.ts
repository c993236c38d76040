import { Vector3 as BabylonVector3, Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Bounds } from "../../geometry/bounds.js";
import { type Pose, scalePose } from "../../geometry/pose.js";
import type { Vector3 } from "../../geometry/vector.js";
import { handednessChange, matrixToPose, rigidPart } from "./scene-axes.js";
import { isMesh } from "./scene-mesh.js";

/** Babylon's 32-bit matrices leave noise, which would clutter exported files and change the cache's key. */
function tidy<Numbers extends readonly number[]>(numbers: Numbers): Numbers {
  const noise = 1e-6 * Math.hypot(...numbers);
  const tidied = numbers.map((value) => (Math.abs(value) <= noise ? 0 : Number(value.toPrecision(6))));
  return tidied as readonly number[] as Numbers;
}

/** Expresses things of the scene in a tracked model's axes and units. */
export class ModelFrame {
  /**
   * @param restToModel From the world, with the target where the app put it. Lengths stay the scene's.
   * @param shownToModel The same, with the target where it is drawn.
   */
  constructor(
    private readonly target: TransformNode,
    private readonly restToModel: Matrix,
    private readonly shownToModel: Matrix,
    private readonly sceneUnitsPerModelUnit: number,
    private readonly isPart: (mesh: AbstractMesh) => boolean = () => true,
  ) {}

  /** From model units to the world, where the target is drawn. */
  get modelToWorld(): Matrix {
    const unit = this.sceneUnitsPerModelUnit;
    return Matrix.Scaling(unit, unit, unit).multiply(Matrix.Invert(this.shownToModel));
  }

  length(sceneUnits: number): number {
    return tidy([sceneUnits / this.sceneUnitsPerModelUnit])[0];
  }

  direction(inWorld: BabylonVector3): Vector3 {
    return tidy(BabylonVector3.TransformNormal(inWorld, this.restToModel).asArray());
  }

  /** From a node's axes, made right-handed as a model's are, to the model. Its scaling is left out. */
  poseOf(node: TransformNode): Pose {
    const toWorld = handednessChange(node.getScene()).multiply(rigidPart(node.computeWorldMatrix(true)));
    const { t, q } = scalePose(matrixToPose(toWorld.multiply(this.restToModel)), 1 / this.sceneUnitsPerModelUnit);
    return { t: tidy(t), q: tidy(q) };
  }

  /** From the world, with the target where the app put it, to model units. */
  restToModelUnits(): Matrix {
    const factor = 1 / this.sceneUnitsPerModelUnit;
    return this.restToModel.multiply(Matrix.Scaling(factor, factor, factor));
  }

  /** Around the bounding boxes at and below a node. If there are none, its position. */
  boundsOf(node: TransformNode = this.target): Bounds {
    const meshes = [node, ...node.getChildMeshes()].filter(isMesh);
    const parts = meshes.filter((mesh) => mesh.getTotalVertices() > 0 && this.isPart(mesh));
    if (parts.length === 0) return { min: this.poseOf(node).t, max: this.poseOf(node).t };
    const min = new BabylonVector3().setAll(Infinity);
    const max = new BabylonVector3().setAll(-Infinity);
    for (const mesh of parts) {
      const toModel = mesh.computeWorldMatrix(true).multiply(this.restToModel);
      for (const corner of mesh.getBoundingInfo().boundingBox.vectors) {
        const point = BabylonVector3.TransformCoordinates(corner, toModel).scale(1 / this.sceneUnitsPerModelUnit);
        min.minimizeInPlace(point);
        max.maximizeInPlace(point);
      }
    }
    return { min: tidy(min.asArray()), max: tidy(max.asArray()) };
  }
}
