import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { checkChoice, checkOptionNames } from "../components/base/checks.js";
import { CameraBackground } from "../components/view/camera-background.js";
import { visibleShare } from "../components/view/camera-projection.js";
import { mainCamera } from "../components/view/camera-view.js";
import { type Intrinsics, resizeIntrinsics } from "../geometry/intrinsics.js";
import { createGuideOutline } from "./guide-outline.js";
import type { ModelTarget } from "./model-target.js";
import type { ModelTargetManager } from "./model-target-manager.js";

/** `auto` is `3d` for a stereo or WebXR camera, and otherwise `2d`. */
export type GuideViewMode = "auto" | "2d" | "3d";

const MODES: readonly GuideViewMode[] = ["auto", "2d", "3d"];
/** Pixels along the overlay's longer side. */
const IMAGE_SIZE = 1280;
/** An estimated focal length creeps, and the image is drawn again only when it is this share off. */
const CAMERA_TOLERANCE = 0.02;

/** What a picture or an outline was made for. */
type Subject = readonly unknown[];

function isSameCamera(a: Intrinsics, b: Intrinsics): boolean {
  const keys = ["width", "height", "fx", "fy", "cx", "cy"] as const;
  return keys.every((key) => Math.abs(a[key] - b[key]) <= CAMERA_TOLERANCE * Math.abs(a[key]));
}

/**
 * Shows the active guide view whenever its target's status recommends guidance.
 *
 * @example
 * const guide = new GuideViewDisplay(modelTargets);
 * guide.mode = "3d";
 */
export class GuideViewDisplay {
  private readonly overlay: CameraBackground;
  private readonly observers: (Observer<Scene> | Observer<Intrinsics>)[];
  private chosenMode: GuideViewMode = "auto";
  private intrinsics: Intrinsics | undefined;
  private subject: Subject = [];
  private drawnFor: Intrinsics | undefined;
  private image: ImageBitmap | undefined;
  private outline: TransformNode | undefined;

  constructor(
    private readonly modelTargets: ModelTargetManager,
    options: { readonly mode?: GuideViewMode } = {},
  ) {
    const { tracking } = modelTargets;
    checkOptionNames("GuideViewDisplay", options, ["mode"]);
    this.mode = options.mode ?? "auto";
    this.overlay = new CameraBackground(tracking.scene, { isOverlay: true });
    this.observers = [
      tracking.onIntrinsicDataObservable.add((intrinsics) => {
        this.intrinsics = intrinsics;
      }),
      tracking.scene.onBeforeRenderObservable.add(() => this.prepareRender()),
      tracking.scene.onDisposeObservable.add(() => this.dispose()),
    ];
  }

  get mode(): GuideViewMode {
    return this.chosenMode;
  }

  set mode(mode: GuideViewMode) {
    checkChoice("mode", mode, MODES);
    this.chosenMode = mode;
  }

  /** Takes the guide view off the screen for good. */
  dispose(): void {
    for (const observer of this.observers.splice(0)) observer.remove();
    this.turnTo([]);
    this.overlay.dispose();
  }

  private prepareRender(): void {
    const { intrinsics, modelTargets } = this;
    const target = modelTargets.activeDatabase?.guidedTarget;
    const camera = mainCamera(modelTargets.tracking.scene);
    const isNeeded = target?.statusInfo === "NO_DETECTION_RECOMMENDING_GUIDANCE";
    this.overlay.hide();
    this.outline?.setEnabled(false);
    if (!isNeeded || !camera || !intrinsics) return;

    const subject = [target, target.activeGuideView.pose, target.activeStateName];
    if (subject.some((value, index) => value !== this.subject[index])) this.turnTo(subject);
    if (this.isSolid(camera)) {
      this.outline ??= createGuideOutline(target);
      this.outline.setEnabled(true);
      return;
    }
    if (!this.drawnFor || !isSameCamera(this.drawnFor, intrinsics)) {
      modelTargets.tracking.catchCommandErrors(this.draw(target, intrinsics));
    }
    if (this.image) this.overlay.prepare(camera, visibleShare(intrinsics, camera, modelTargets.tracking.imageFit));
  }

  private isSolid(camera: Camera): boolean {
    return this.mode === "auto" ? camera.rigCameras.length > 0 : this.mode === "3d";
  }

  private turnTo(subject: Subject): void {
    this.subject = subject;
    this.outline?.dispose(false, true);
    this.image?.close();
    this.outline = this.image = this.drawnFor = undefined;
  }

  private async draw(target: ModelTarget, intrinsics: Intrinsics): Promise<void> {
    const { subject } = this;
    this.drawnFor = intrinsics;
    const zoom = IMAGE_SIZE / Math.max(intrinsics.width, intrinsics.height);
    const [width, height] = [intrinsics.width, intrinsics.height].map((side) => Math.ceil(side * zoom));
    const image = await target.activeGuideView.getImageAsync(resizeIntrinsics(intrinsics, width, height));
    if (this.subject !== subject || this.drawnFor !== intrinsics) return image.close();
    this.image?.close();
    this.image = image;
    this.overlay.setImage(image);
  }
}
