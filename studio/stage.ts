import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Scene } from "@babylonjs/core/scene.js";
import { ModelTracker, type Pose, TrackingManager } from "babylon-model-tracker";
import { createHatching } from "./hatching.js";
import { createPartMesh, type Model } from "./model.js";
import { uprightTurn } from "./up-axis.js";

export type View = "pose" | "workspaces" | "track";

/** A pose's camera has y down and z forward, and the scene's camera the opposite. */
const HALF_TURN_ABOUT_X = new Quaternion(1, 0, 0, 0);

function placeBeforeCamera(node: TransformNode, { t, q }: Pose): void {
  node.position = new Vector3(...t).applyRotationQuaternion(HALF_TURN_ABOUT_X);
  node.rotationQuaternion = HALF_TURN_ABOUT_X.multiply(new Quaternion(...q));
}

/** The scene. It is right-handed and in model units, so poses and triangles need no conversion. */
export class Stage {
  readonly tracking: TrackingManager;
  readonly tracker: ModelTracker;
  private readonly scene: Scene;
  private readonly camera: ArcRotateCamera;
  private readonly anchor: TransformNode;
  /** Holds the meshes: below the anchor, or before the camera while the init pose is set. */
  private readonly body: TransformNode;
  private readonly material: StandardMaterial;
  /** Holds a hatched copy of the meshes, before the camera. */
  private readonly candidate: TransformNode;
  private readonly hatching: Material;
  private copies: Mesh[] = [];
  private meshes: Mesh[] = [];
  private view: View = "track";
  private isStale = true;

  constructor(canvas: HTMLCanvasElement) {
    const engine = new Engine(canvas, true, { alpha: false, limitDeviceRatio: 2, canvasTabIndex: 0 }, true);
    this.scene = new Scene(engine);
    const { scene } = this;
    scene.useRightHandedSystem = true;
    scene.clearColor = Color4.FromHexString("#19212bff");
    this.camera = new ArcRotateCamera("camera", 1.1, 1.15, 1, Vector3.Zero(), scene);
    this.camera.wheelDeltaPercentage = this.camera.pinchDeltaPercentage = 0.01;
    this.camera.panningSensibility = 0;
    new HemisphericLight("sky", new Vector3(0.5, 1, 0.2), scene).groundColor = new Color3(0.2, 0.2, 0.25);
    this.material = new StandardMaterial("model", scene);
    this.material.diffuseColor = Color3.FromHexString("#6fe3ff");
    this.material.specularColor = Color3.Black();
    this.material.backFaceCulling = false;
    this.anchor = new TransformNode("anchor", scene);
    this.body = new TransformNode("body", scene);
    this.candidate = new TransformNode("candidate", scene);
    this.candidate.parent = this.camera;
    this.candidate.setEnabled(false);
    this.hatching = createHatching(scene);
    this.tracking = new TrackingManager(scene, { imageFit: "contain" });
    this.tracker = new ModelTracker(this.tracking);
    this.anchor.addBehavior(this.tracker, true);

    this.tracking.onTrackingStatesObservable.add(() => this.redraw());
    this.tracking.onImageObservable.add(({ width, height }) => {
      canvas.classList.toggle("portrait", height > width);
    });
    this.tracking.onTrackerStoppedObservable.add(() => this.redraw());
    new ResizeObserver(() => {
      engine.resize();
      this.redraw();
    }).observe(canvas);
    engine.runRenderLoop(() => {
      if (!this.isStale && this.view !== "workspaces") return;
      scene.render();
      this.isStale = !scene.isReady();
    });
  }

  /** Tracking must be stopped. */
  showModel(model: Model, upAxis: string): void {
    for (const mesh of [...this.meshes, ...this.copies]) mesh.dispose();
    this.meshes = model.parts.map((part) => createPartMesh(part, this.scene));
    for (const mesh of this.meshes) Object.assign(mesh, { parent: this.body, material: this.material });
    this.copies = this.meshes.map((mesh) =>
      Object.assign(mesh.clone(mesh.name, this.candidate), { material: this.hatching }),
    );
    this.anchor.rotationQuaternion = uprightTurn(upAxis);
    this.anchor.position = model.centre.applyRotationQuaternion(this.anchor.rotationQuaternion).negate();
    const diagonal = model.size.length();
    Object.assign(this.camera, { lowerRadiusLimit: diagonal, radius: 3.4 * diagonal });
    Object.assign(this.camera, { minZ: diagonal / 50, maxZ: 200 * diagonal });
  }

  showPart(index: number, isEnabled: boolean): void {
    for (const meshes of [this.meshes, this.copies]) meshes[index].setEnabled(isEnabled);
    this.redraw();
  }

  /** Tracking must be stopped. While it runs, the line model stands for the meshes. */
  enter(view: View): void {
    this.view = view;
    this.body.parent = view === "pose" ? this.camera : this.anchor;
    this.body.position.setAll(0);
    this.body.rotationQuaternion = Quaternion.Identity();
    this.material.alpha = view === "pose" ? 0.6 : 1;
    this.material.needDepthPrePass = view === "pose";
    for (const mesh of this.meshes) mesh.isVisible = view !== "track";
    if (view === "workspaces") this.camera.attachControl();
    else this.camera.detachControl();
    this.redraw();
  }

  showInitPose(pose: Pose): void {
    if (this.view !== "pose") return;
    placeBeforeCamera(this.body, pose);
    this.redraw();
  }

  /** A pose that the tracker has turned down, or none. */
  showCandidate(pose: Pose | undefined): void {
    this.candidate.setEnabled(pose !== undefined);
    if (pose) placeBeforeCamera(this.candidate, pose);
    this.redraw();
  }

  private redraw(): void {
    this.isStale = true;
  }
}
