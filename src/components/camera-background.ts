import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import { Layer } from "@babylonjs/core/Layers/layer.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";

const NAME = "camera image";

/** The camera image behind everything in a scene, or an overlay that lines up with it, before everything. */
export class CameraBackground {
  private readonly layer: Layer;
  private texture: DynamicTexture | undefined;
  private image: ImageBitmap | undefined;
  private isUploaded = false;

  constructor(
    private readonly scene: Scene,
    { isOverlay = false } = {},
  ) {
    this.layer = new Layer(NAME, null, scene, !isOverlay);
    this.layer.alphaBlendingMode = isOverlay ? Constants.ALPHA_COMBINE : Constants.ALPHA_DISABLE;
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

  /** Shows this share of the image's width and height, about its middle. */
  prepare(camera: Camera, [shareX, shareY]: readonly [number, number]): void {
    const { image, layer, scene } = this;
    if (!image) return;
    const texture = this.textureFor(image);
    if (!this.isUploaded) scene.getEngine().updateDynamicTexture(texture.getInternalTexture(), image, false);
    this.isUploaded = true;
    texture.uScale = shareX;
    texture.uOffset = (1 - shareX) / 2;
    // WebGL cannot flip a bitmap while uploading it.
    texture.vScale = -shareY;
    texture.vOffset = (1 + shareY) / 2;
    layer.layerMask = camera.layerMask;
    // With tone mapping as a post-process, the scene is drawn in linear space.
    layer.convertToLinearSpace = scene.imageProcessingConfiguration.applyByPostProcess;
    layer.isEnabled = true;
  }

  /** Until the next `prepare`. */
  hide(): void {
    this.layer.isEnabled = false;
  }

  dispose(): void {
    this.layer.dispose();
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
