import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import { Layer } from "@babylonjs/core/Layers/layer.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ImageCompositor } from "./image-compositor.js";
import type { Share } from "./image-fit.js";

const NAME = "camera image";

/** Done by materials, it leaves the background alone. Done by a post-process, it would take in the camera's image. */
function changesTones({ imageProcessingConfiguration: tones }: Scene): boolean {
  const changes = tones.toneMappingEnabled || tones.exposure !== 1 || tones.contrast !== 1;
  return tones.applyByPostProcess && tones.isEnabled && changes;
}

/** Older Babylons leave these out of a WebGPU engine. Imported outright, they would bring that engine into every app. */
export async function loadDynamicTextures(engine: AbstractEngine): Promise<void> {
  if (!engine.isWebGPU || "createDynamicTexture" in engine) return;
  await import("@babylonjs/core/Engines/WebGPU/Extensions/engine.dynamicTexture.js");
}

/** The camera image behind everything in a scene, or an overlay that lines up with it, before everything. */
export class CameraBackground {
  private readonly layer: Layer;
  private texture: DynamicTexture | undefined;
  private image: ImageBitmap | undefined;
  private isUploaded = false;
  private readonly isOverlay: boolean;
  private compositor: ImageCompositor | undefined;
  private loading: Promise<unknown> | undefined;

  constructor(
    private readonly scene: Scene,
    { isOverlay = false } = {},
  ) {
    this.isOverlay = isOverlay;
    this.layer = new Layer(NAME, null, scene, !isOverlay);
    // On WebGPU, a layer that does not blend writes depth, and hides every mesh.
    this.layer.alphaBlendingMode = Constants.ALPHA_COMBINE;
    this.layer.isEnabled = false;
    // Babylon would restore the texture from an image that is closed by then, or leave it blank.
    const { onContextLostObservable, onContextRestoredObservable } = scene.getEngine();
    for (const observable of [onContextLostObservable, onContextRestoredObservable]) {
      const observer = observable.add(() => this.dropTexture());
      this.layer.onDisposeObservable.add(() => observable.remove(observer));
    }
  }

  /** The image must stay open until the next. It is uploaded only if it is still the newest when the scene renders. */
  setImage(image: ImageBitmap): void {
    this.image = image;
    this.isUploaded = false;
  }

  /** Shows this share of the image's width and height, about its middle. A share above 1 leaves a border. */
  prepare(camera: Camera, share: Share): void {
    const [shareX, shareY] = share;
    const { image, layer, scene } = this;
    if (!image) return;
    const texture = this.textureFor(image);
    if (!this.isUploaded) scene.getEngine().updateDynamicTexture(texture.getInternalTexture(), image, false);
    this.isUploaded = true;
    if (!this.isOverlay && changesTones(scene) && this.loadCompositor()) {
      layer.isEnabled = false;
      this.compositor?.show({ owner: this, camera, texture, share });
      return;
    }
    this.compositor?.withdraw(this);
    layer.scale.set(1 / Math.max(1, shareX), 1 / Math.max(1, shareY));
    texture.uScale = shareX;
    texture.uOffset = (1 - shareX) / 2;
    // WebGL cannot flip a bitmap while uploading it.
    texture.vScale = -shareY;
    texture.vOffset = (1 + shareY) / 2;
    layer.layerMask = camera.layerMask;
    // With image processing as a post-process, the scene is drawn in linear space.
    layer.convertToLinearSpace = scene.imageProcessingConfiguration.applyByPostProcess;
    layer.isEnabled = true;
  }

  /** Until the next `prepare`. */
  hide(): void {
    this.layer.isEnabled = false;
    this.compositor?.withdraw(this);
  }

  dispose(): void {
    this.hide();
    this.layer.dispose();
  }

  /** Says whether it is there yet. Most apps never need it, nor the part of Babylon that it brings. */
  private loadCompositor(): boolean {
    this.loading ??= import("./image-compositor.js").then(({ ImageCompositor }) => {
      this.compositor = ImageCompositor.of(this.scene);
    }, reportError);
    return this.compositor !== undefined;
  }

  private dropTexture(): void {
    this.texture?.dispose();
    this.texture = undefined;
    this.layer.texture = null;
    this.isUploaded = false;
  }

  private textureFor({ width, height }: ImageBitmap): DynamicTexture {
    const size = this.texture?.getSize();
    if (this.texture && size?.width === width && size.height === height) return this.texture;
    this.dropTexture();
    this.texture = new DynamicTexture(
      NAME,
      { width, height },
      this.scene,
      false,
      Constants.TEXTURE_BILINEAR_SAMPLINGMODE,
    );
    this.layer.texture = this.texture;
    return this.texture;
  }
}
