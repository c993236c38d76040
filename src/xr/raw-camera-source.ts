import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Calibration } from "../config/types.js";
import type { Pose } from "../geometry/pose.js";
import { frameError } from "../input/bitmaps.js";
import type { FrameSource, SourceFrame } from "../input/frame-source.js";
import { TextureReader } from "./texture-reader.js";

/** A view's camera image has the view's frustum. */
function calibrationOf(p: Float32Array, { width, height }: ImageBitmap): Calibration {
  return { width, height, fx: p[0] / 2, fy: p[5] / 2, cx: (1 - p[8]) / 2, cy: (1 + p[9]) / 2, s: -p[4] / 2 };
}

/** The images of WebXR's raw camera access. One is read only when the tracker is ready for it. */
export class RawCameraSource implements FrameSource {
  readonly isLive = true;
  private readonly binding: XRWebGLBinding;
  private readonly reader: TextureReader;
  private request: { resolve(frame: SourceFrame): void; reject(error: unknown): void } | undefined;
  private isReading = false;
  private isProven: boolean | undefined;

  constructor(
    session: XRSession,
    engine: AbstractEngine,
    gl: WebGL2RenderingContext,
    private readonly longerSide: number,
  ) {
    this.binding = new XRWebGLBinding(session, gl);
    this.reader = new TextureReader(engine, gl);
  }

  nextFrame(): Promise<SourceFrame> {
    return new Promise((resolve, reject) => {
      this.request = { resolve, reject };
    });
  }

  /** Must be called within the XR frame's callback, outside of which its image is gone. */
  offer(view: XRView, devicePose: Pose | undefined): void {
    const { request } = this;
    if (!request || this.isReading) return;
    this.isReading = true;
    this.read(view, devicePose)
      .then((frame) => {
        if (!frame) return;
        this.request = undefined;
        request.resolve(frame);
      }, request.reject)
      .finally(() => (this.isReading = false));
  }

  close(): void {
    this.request = undefined;
    this.reader.dispose();
  }

  private async read({ camera, projectionMatrix }: XRView, devicePose?: Pose): Promise<SourceFrame | undefined> {
    if (!this.isProven) {
      this.isProven = await this.reader.prove();
      if (this.isProven === false)
        throw frameError("This browser gives false pixels for the AR session's camera image.");
      return undefined;
    }
    const texture = camera && this.binding.getCameraImage(camera);
    if (!texture) return undefined;
    const projection = projectionMatrix.slice();
    const pixels = await this.reader.read(texture, camera, this.longerSide);
    const image = pixels && (await createImageBitmap(pixels));
    return image && { image, calibration: calibrationOf(projection, image), devicePose };
  }
}
