import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { type Issue, IssueCode, warning } from "../files/issues.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { CameraBackground } from "./camera-background.js";
import { CameraProjection, visibleShare } from "./camera-projection.js";
import type { Locate } from "./immersion.js";
import type { TargetNode } from "./target-node.js";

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
  private readonly observers: Pick<Observer<unknown>, "remove">[];
  private projection: CameraProjection | undefined;
  private nearPlane = 0;
  private intrinsics: Intrinsics | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly targets: () => readonly TargetNode[],
    onIssue: (issue: Issue) => void,
  ) {
    this.background = new CameraBackground(scene);
    const contextLost = warning(
      IssueCode.internal,
      "context",
      "The graphics context was lost. Tracking goes on unseen.",
    );
    this.observers = [
      // First in line, so that the app's observers find the target in place.
      scene.onBeforeRenderObservable.add(() => this.prepareRender(), undefined, true),
      scene.getEngine().onContextLostObservable.add(() => onIssue(contextLost)),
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
    this.background.dispose();
  }

  /** The canvas may have been resized, and the camera moved or replaced, since the last image. */
  private prepareRender(): void {
    const camera = mainCamera(this.scene);
    if (!camera || !this.intrinsics) return;
    this.align(camera, this.intrinsics);
    if (this.locate) this.background.hide();
    else this.background.prepare(camera, visibleShare(this.intrinsics, camera));
  }

  private align(camera: Camera, intrinsics: Intrinsics): void {
    const targets = this.targets();
    const radii = targets.map(({ radius }) => radius).filter(Boolean);
    const nearPlane = radii.length > 0 ? NEAR_PLANE * Math.min(...radii) : DEFAULT_NEAR_PLANE;
    if (this.locate) {
      this.projection?.release();
      this.projection = undefined;
    } else if (this.projection?.camera !== camera || nearPlane !== this.nearPlane) {
      this.projection?.release();
      this.projection = new CameraProjection(camera, nearPlane);
      this.nearPlane = nearPlane;
    }
    this.projection?.match(intrinsics);
    for (const target of targets) target.place(camera, this.locate);
  }
}
