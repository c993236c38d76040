import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { WebXRCamera } from "@babylonjs/core/XR/webXRCamera.js";
import type { WebXRSessionManager } from "@babylonjs/core/XR/webXRSessionManager.js";
import type { Immersion, Locate } from "../components/run/immersion.js";
import { TRACKING_IMAGE_SIZE } from "../config/tracker-settings.js";
import type { ImageSource } from "../config/types.js";
import type { Pose } from "../geometry/pose.js";
import type { FrameSource } from "../input/frame-source.js";
import { PoseHistory } from "../input/pose-history.js";
import { headsetCameraPose, viewCameraPose } from "./camera-pose.js";
import { type CameraProfile, completeProfile } from "./camera-profile.js";
import { RawCameraSource } from "./raw-camera-source.js";
import { XRWorld } from "./xr-world.js";

export type CameraPath = "camera-access" | "getUserMedia";

function webGL2Of(engine: AbstractEngine): WebGL2RenderingContext | undefined {
  return engine.getRenderingCanvas()?.getContext("webgl2") ?? undefined;
}

/** The real camera during one AR session: its images, each with the pose from which it was taken. */
export class SessionCamera implements Immersion {
  private readonly world: XRWorld;
  private readonly history = new PoseHistory();
  private profile: CameraProfile;
  /** Only with raw access. */
  private readonly gl: WebGL2RenderingContext | undefined;
  private raw: RawCameraSource | undefined;

  constructor(
    private readonly sessions: WebXRSessionManager,
    private readonly camera: WebXRCamera,
    private readonly overrides: Partial<CameraProfile>,
    hasRawAccess: boolean,
  ) {
    this.world = new XRWorld(sessions, camera);
    this.profile = completeProfile(overrides);
    this.gl = hasRawAccess ? webGL2Of(camera.getEngine()) : undefined;
  }

  get path(): CameraPath {
    return this.gl ? "camera-access" : "getUserMedia";
  }

  async openSource(
    configured: ImageSource,
    openUsual: (source: ImageSource) => Promise<FrameSource>,
  ): Promise<FrameSource> {
    if (this.gl) {
      const { trackingImageSize = TRACKING_IMAGE_SIZE.usual, scale = 1 } = configured;
      const longerSide = trackingImageSize / Math.min(1, scale);
      this.raw = new RawCameraSource(this.sessions.session, this.camera.getEngine(), this.gl, longerSide);
      return this.raw;
    }
    const { latency, deviceID } = this.profile;
    const stated = this.overrides.calibration ?? configured.calibration;
    const calibration = stated ?? this.profile.calibration;
    const refinesFocalLength = this.profile.refineFocalLength ?? !stated;
    const isCamera = configured.type === "camera";
    const source = await openUsual(
      isCamera ? { ...configured, calibration, deviceID: deviceID ?? configured.deviceID } : configured,
    );
    this.profile = completeProfile(this.overrides, source.label);
    return {
      isLive: source.isLive,
      isUnpaced: source.isUnpaced,
      nextFrame: async () => {
        const frame = await source.nextFrame();
        const devicePose = this.history.at((frame.captureTime ?? performance.now()) - latency);
        return { ...frame, calibration, refinesFocalLength, devicePose };
      },
      rest: () => source.rest?.(),
      wakeUp: () => source.wakeUp?.(),
      close: () => source.close(),
    };
  }

  locator(devicePose: Pose | undefined): Locate {
    return this.world.locator(devicePose);
  }

  /** Must be called within each XR frame's callback. */
  update(frame: XRFrame): void {
    const viewer = frame.getViewerPose(this.sessions.baseReferenceSpace);
    if (this.gl) {
      if (!viewer) return;
      const view = viewer.views.find(({ camera }) => camera) ?? viewer.views[0];
      const devicePose = this.world.update(frame, viewer, viewCameraPose(view));
      this.raw?.offer(view, devicePose);
    } else {
      const devicePose = viewer ? this.world.update(frame, viewer, headsetCameraPose(viewer, this.profile)) : undefined;
      // A frame's poses are those expected for the moment at which it is shown.
      this.history.add(frame.predictedDisplayTime ?? this.sessions.currentTimestamp, devicePose);
    }
  }
}
