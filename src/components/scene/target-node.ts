import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Vector3 as BabylonVector3, Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { lookAt, type Pose, scalePose, transformPoint } from "../../geometry/pose.js";
import { add, scale, type Vector3 } from "../../geometry/vector.js";
import type { LookSettings } from "../look/look-settings.js";
import { TargetLook } from "../look/target-look.js";
import type { Locate } from "../run/immersion.js";
import type { CameraRig } from "../view/camera-rig.js";
import { ModelFrame } from "./model-frame.js";
import { borrowPlacement, placeNode } from "./node-placement.js";
import {
  cameraAxesChange,
  cameraToWorld,
  handednessChange,
  matrixToPose,
  OVERVIEW_DIRECTION,
  poseToMatrix,
  uprightPoster,
  worldToModel,
} from "./scene-axes.js";
import { meshError, readSceneMeshes, type ScenePart, solidMeshes } from "./scene-mesh.js";

/** How a tracked node takes part. */
export interface TargetOptions {
  /** Whether a mesh at or below the node belongs to the real object. Say no to labels and effects. All do by default. */
  readonly isPart?: (mesh: AbstractMesh) => boolean;
  /** Whether a mesh at or below the node hides parts without being tracked itself. None does by default. */
  readonly isOccluder?: (mesh: AbstractMesh) => boolean;
  /** The node stays where it is and the scene's camera moves, so that lights, shadows and physics stand still. */
  readonly movesCamera?: boolean;
}

/** In radii: the model fills about half the height of a usual camera's image. */
const OVERVIEW_DISTANCE = 4;
/** In radii: beyond this, a model is a few pixels wide. */
const FURTHEST_DISTANCE = 50;

/** The scene node that stands for the real object, from one start to the next stop. */
export class TargetNode {
  /** Of the bounding sphere, in scene units. 0 if the node has no geometry. */
  readonly radius: number;
  readonly look: TargetLook;
  /** Of the meshes that were read as the model. None for a model from a file. */
  partNames: readonly string[] = [];
  isFound = false;
  private readonly centre: Vector3;
  private readonly worldToModel: Matrix;
  /** The node's scaling, and that of its parents, as they were at the start. */
  private readonly localToModel: Matrix;
  private sceneUnitsPerModelUnit = 1;
  private isFileModel = false;
  private modelToCamera: Pose | undefined;
  /** With the scene's lengths, as last drawn. */
  private modelToWorld: Matrix | undefined;
  private undoPlacement: (() => void) | undefined;
  private hasEnded = false;

  constructor(
    readonly node: TransformNode,
    readonly options: TargetOptions,
    look: LookSettings,
    isPoster = false,
  ) {
    const turn = isPoster ? uprightPoster(node.getScene()) : Matrix.Identity();
    this.look = new TargetLook(node, look, handednessChange(node.getScene()).multiply(turn));
    const nodeToWorld = node.computeWorldMatrix(true);
    if (!(Math.abs(nodeToWorld.determinant()) > 0)) throw meshError(node, "is scaled to nothing");
    this.worldToModel = worldToModel(nodeToWorld, node.getScene()).multiply(turn);
    this.localToModel = nodeToWorld.multiply(this.worldToModel);
    const { min, max } = node.getHierarchyBoundingVectors(true, options.isPart);
    const hasGeometry = min.x <= max.x;
    const centre = hasGeometry ? BabylonVector3.Center(min, max) : nodeToWorld.getTranslation();
    this.radius = hasGeometry ? BabylonVector3.Distance(min, max) / 2 : 0;
    this.centre = BabylonVector3.TransformCoordinates(centre, this.worldToModel).asArray();
  }

  get isReleased(): boolean {
    return this.hasEnded;
  }

  get usesFileUnits(): boolean {
    return this.isFileModel;
  }

  /** The node's own meshes as parts, in model units. Beside a model file, only its occluders. */
  readMeshes(): ScenePart[] {
    const { node, options, isFileModel } = this;
    const isPart = isFileModel ? (): boolean => false : options.isPart;
    const meshes = this.readAtRest((frame) =>
      readSceneMeshes(node, frame.restToModelUnits(), isPart, options.isOccluder),
    );
    this.partNames = meshes.flatMap(({ name, occluder }) => (occluder ? [] : name));
    this.takeAsShown();
    if (isFileModel || this.partNames.length > 0) return meshes;
    throw meshError(node, "has no triangles to track, and no model file is given");
  }

  /** Notes the meshes that `display` applies to. */
  takeAsShown(): void {
    const { isPart, isOccluder } = this.options;
    this.look.modelMeshes = solidMeshes(this.node).filter((mesh) => (isPart?.(mesh) ?? true) || isOccluder?.(mesh));
  }

  /** The model comes from a file, in whose units the node's content is; the node's scaling converts them. */
  useFileUnits(): void {
    this.isFileModel = true;
    this.sceneUnitsPerModelUnit = Math.cbrt(Math.abs(this.localToModel.determinant()));
  }

  /** Reads the scene with the node where the app put it, even while it follows the object. */
  readAtRest<Result>(read: (frame: ModelFrame) => Result): Result {
    const shownToModel = this.currentWorldToModel();
    const wasMoved = this.undoPlacement !== undefined;
    this.putBack();
    try {
      const { node, sceneUnitsPerModelUnit, options } = this;
      return read(
        new ModelFrame(node, this.currentWorldToModel(), shownToModel, sceneUnitsPerModelUnit, options.isPart),
      );
    } finally {
      if (wasMoved && this.modelToWorld) this.moveNode(this.modelToWorld);
    }
  }

  /** How the node stood before a camera at the start, in model units; nothing if it could not be lined up from there. */
  standingPose(camera: Camera): Pose | undefined {
    const pose = matrixToPose(cameraToWorld(camera).multiply(this.worldToModel).invert());
    const [x, y, z] = transformPoint(pose, this.centre);
    const { radius } = this;
    const isInView = z > radius / 2 && Math.hypot(x, y) < z + radius && z < FURTHEST_DISTANCE * radius;
    return isInView || radius === 0 ? scalePose(pose, 1 / this.sceneUnitsPerModelUnit) : undefined;
  }

  /** A pose that shows the whole model, in model units. */
  overviewPose(): Pose {
    const eye = add(this.centre, scale(OVERVIEW_DIRECTION, OVERVIEW_DISTANCE * this.radius));
    return scalePose(lookAt(eye, this.centre, [0, 1, 0]), 1 / this.sceneUnitsPerModelUnit);
  }

  get hasPose(): boolean {
    return this.modelToCamera !== undefined;
  }

  /** @param modelToCamera While the object is lost, its init pose, if it has one. */
  setPose(modelToCamera: Pose | undefined, isFound: boolean): void {
    this.modelToCamera = modelToCamera;
    this.isFound = isFound;
  }

  /** Puts the node at its pose before a camera, wherever that camera is now, or where `locate` says. */
  place(camera: Camera, locate?: Locate): void {
    if (this.isReleased) return;
    const modelToWorld = this.located(locate) ?? this.shownToCamera()?.multiply(cameraToWorld(camera));
    if (modelToWorld) this.moveNode(modelToWorld);
    this.showAt(modelToWorld);
  }

  /** The reverse: leaves the node where the app has it, and moves the camera to see it at its pose. */
  placeCamera(rig: CameraRig, locate?: Locate): void {
    const modelToCamera = this.shownToCamera();
    if (!modelToCamera || this.isReleased) return;
    this.putBack();
    const modelToWorld = this.currentWorldToModel().invert();
    const located = this.located(locate);
    if (located) rig.moveBy(located.invert().multiply(modelToWorld));
    else if (!locate)
      rig.moveTo(cameraAxesChange(this.node.getScene()).multiply(modelToCamera.invert()).multiply(modelToWorld));
    this.showAt(modelToWorld);
  }

  /** Shows a change of the tracker's settings before the next render does. */
  refreshLook(): void {
    if (this.modelToWorld && !this.isReleased) this.showAt(this.modelToWorld);
  }

  /** Draws the outline or the occluder where the target was last placed. */
  drawStandIn(camera: Camera): void {
    const { look, sceneUnitsPerModelUnit: unit, modelToWorld } = this;
    if (this.isReleased) return;
    look.standIn.draw(
      look.standInStyle,
      modelToWorld && Matrix.Scaling(unit, unit, unit).multiply(modelToWorld),
      camera,
    );
  }

  /** Leaves the node as it was found. */
  release(): void {
    if (this.isReleased) return;
    this.look.release();
    this.putBack();
    this.hasEnded = true;
  }

  private shownToCamera(): Matrix | undefined {
    return this.modelToCamera && poseToMatrix(scalePose(this.modelToCamera, this.sceneUnitsPerModelUnit));
  }

  private located(locate: Locate | undefined): Matrix | undefined {
    return this.modelToCamera && locate?.(this.modelToCamera, this.sceneUnitsPerModelUnit);
  }

  private showAt(modelToWorld: Matrix | undefined): void {
    this.modelToWorld = modelToWorld;
    this.look.update(this.isFound, modelToWorld);
  }

  private moveNode(modelToWorld: Matrix): void {
    this.undoPlacement ??= borrowPlacement(this.node);
    placeNode(this.node, this.localToModel.multiply(modelToWorld));
  }

  private putBack(): void {
    this.undoPlacement?.();
    this.undoPlacement = undefined;
  }

  /** The node may have moved since the start. */
  private currentWorldToModel(): Matrix {
    return Matrix.Invert(this.node.computeWorldMatrix(true)).multiply(this.localToModel);
  }
}
