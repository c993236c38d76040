import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import type { Intrinsics } from "../../geometry/intrinsics.js";
import { ScanningHint } from "../look/scanning-hint.js";
import { isSkybox, keepUndrawn } from "../look/undrawn-meshes.js";
import type { Locate } from "../run/immersion.js";
import type { Member } from "../run/scene-anchors.js";
import type { TargetNode } from "../scene/target-node.js";
import { CameraBackground } from "./camera-background.js";
import { CameraProjection, visibleShare } from "./camera-projection.js";
import { CameraRig } from "./camera-rig.js";
import type { ImageFitMode } from "./image-fit.js";

/** How the camera's image is shown. It may change between any two renders. */
export interface ViewSettings {
  readonly imageFit: ImageFitMode;
  readonly hidesSkybox: boolean;
}

/** In radii of the smallest target: nearer than any camera can focus, far enough to keep the depth buffer exact. */
const NEAR_PLANE = 0.1;
/** In scene units, where the target's size is unknown. */
const DEFAULT_NEAR_PLANE = 0.01;

/** Of several cameras, the first draws the world and the others draw over it. */
export function mainCamera(scene: Scene): Camera | null {
  return scene.activeCameras?.[0] ?? scene.activeCamera;
}

/** Shows a scene as the real camera sees it: its image, its projection, and each target where it is in that image. */
export class CameraView {
  /** Set in an XR session, which shows the real world itself and has its own projection. */
  locate: Locate | undefined;
  private readonly background: CameraBackground;
  private readonly hint: ScanningHint;
  private readonly observers: Pick<Observer<unknown>, "remove">[];
  private projection: CameraProjection | undefined;
  private nearPlane = 0;
  private rig: CameraRig | undefined;
  /** The target that the camera moves around. */
  private leader: TargetNode | undefined;
  private intrinsics: Intrinsics | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly settings: ViewSettings,
    private readonly members: () => readonly Member[],
    onIssue: (issue: Issue) => void,
  ) {
    this.background = new CameraBackground(scene);
    this.hint = new ScanningHint(scene.getEngine().getRenderingCanvas());
    const contextLost = warning(
      IssueCode.internal,
      "context",
      "The graphics context was lost. Tracking goes on unseen.",
    );
    this.observers = [
      // First in line, so that the app's observers find the target in place.
      scene.onBeforeRenderObservable.add(() => this.prepareRender(), undefined, true),
      scene.getEngine().onContextLostObservable.add(() => onIssue(contextLost)),
      ...keepUndrawn(scene, () => this.undrawnMeshes()),
    ];
  }

  /** The image must stay open until the next. The target's pose must be this image's. */
  show(image: ImageBitmap, intrinsics: Intrinsics): void {
    this.background.setImage(image);
    this.intrinsics = intrinsics;
    const camera = mainCamera(this.scene);
    if (camera) this.align(camera, intrinsics);
  }

  dispose(): void {
    for (const observer of this.observers) observer.remove(true);
    this.projection?.release();
    this.rig?.release();
    this.hint.show(undefined);
    this.background.dispose();
  }

  private get targets(): TargetNode[] {
    return this.members().map(({ target }) => target);
  }

  private undrawnMeshes(): AbstractMesh[] {
    if (!this.intrinsics) return [];
    const skyboxes = this.settings.hidesSkybox ? this.scene.meshes.filter(isSkybox) : [];
    return [...skyboxes, ...this.targets.flatMap(({ look }) => look.undrawnMeshes)];
  }

  /** The canvas may have been resized, and the camera moved or replaced, since the last image. */
  private prepareRender(): void {
    const camera = mainCamera(this.scene);
    if (!camera || !this.intrinsics) return;
    this.align(camera, this.intrinsics);
    for (const target of this.targets) target.drawStandIn(camera);
    this.hint.show(this.hintText());
    if (this.locate) this.background.hide();
    else this.background.prepare(camera, visibleShare(this.intrinsics, camera, this.settings.imageFit));
  }

  /** Once any object is found, the screen is the app's. */
  private hintText(): string | undefined {
    if (this.targets.some(({ isFound }) => isFound)) return undefined;
    return this.members()
      .map(({ tracker, target }) => (target.hasPose ? tracker.hintText() : undefined))
      .find(Boolean);
  }

  private align(camera: Camera, intrinsics: Intrinsics): void {
    const { targets, locate } = this;
    const radii = targets.map(({ radius }) => radius).filter(Boolean);
    const nearPlane = radii.length > 0 ? NEAR_PLANE * Math.min(...radii) : DEFAULT_NEAR_PLANE;
    if (locate) {
      this.projection?.release();
      this.projection = undefined;
    } else if (this.projection?.camera !== camera || nearPlane !== this.nearPlane) {
      this.projection?.release();
      this.projection = new CameraProjection(camera, nearPlane);
      this.nearPlane = nearPlane;
    }
    this.projection?.match(intrinsics, visibleShare(intrinsics, camera, this.settings.imageFit));
    const leader = this.moveCamera(camera, targets);
    for (const target of targets) if (target !== leader) target.place(camera, locate);
  }

  /** Gives the target that has stayed in its place for it, if any has. A leader keeps the lead until it is lost. */
  private moveCamera(camera: Camera, targets: readonly TargetNode[]): TargetNode | undefined {
    const willing = targets.filter(({ options }) => options.movesCamera);
    willing.sort((a, b) => Number(b === this.leader) - Number(a === this.leader));
    this.leader = willing.find(({ isFound }) => isFound) ?? willing.find(({ hasPose }) => hasPose) ?? willing[0];
    if (this.rig && (this.rig.camera !== camera || !this.leader)) {
      this.rig.release();
      this.rig = undefined;
    }
    // In XR an init pose moves with the head, and the whole world must not.
    if (!(this.locate ? this.leader?.isFound : this.leader?.hasPose)) return undefined;
    this.rig ??= new CameraRig(camera);
    this.leader?.placeCamera(this.rig, this.locate);
    return this.leader;
  }
}
