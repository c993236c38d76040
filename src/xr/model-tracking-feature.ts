import { WebXRAbstractFeature } from "@babylonjs/core/XR/features/WebXRAbstractFeature.js";
import type { WebXRExperienceHelper } from "@babylonjs/core/XR/webXRExperienceHelper.js";
import { type WebXRFeatureNameType, WebXRFeaturesManager } from "@babylonjs/core/XR/webXRFeaturesManager.js";
import { WebXRState } from "@babylonjs/core/XR/webXRTypes.js";
import { checkOptionNames } from "../components/base/checks.js";
import type { Immersion } from "../components/run/immersion.js";
import type { TrackingManager } from "../components/tracking-manager.js";
import { type CameraProfile, completeProfile } from "./camera-profile.js";
import { type CameraPath, SessionCamera } from "./session-camera.js";

export interface WebXRModelTrackingOptions {
  /** For headsets, whose browsers tell nothing about their camera. What is left out is a Quest 3's. */
  readonly cameraProfile?: Partial<CameraProfile>;
}

const NAME = "xr-model-tracking";
const RAW_ACCESS = "camera-access";

/** A phone's AR session needs the camera to itself, so that is let go before the session is asked for. */
const WITHOUT_CAMERA: Immersion = { openSource: async () => undefined };

/**
 * The WebXR feature that keeps a manager tracking in `immersive-ar` sessions, and places its objects in the XR world.
 *
 * @example
 * const xr = await scene.createDefaultXRExperienceAsync({ uiOptions: { sessionMode: "immersive-ar" } });
 * WebXRModelTracking.enable(xr.baseExperience, tracking);
 */
export class WebXRModelTracking extends WebXRAbstractFeature {
  /** Its name in Babylon's features manager. */
  static readonly Name = NAME;
  private camera: SessionCamera | undefined;
  private immersion: Immersion | undefined;
  private readonly stopWatching: () => void;

  private constructor(
    private readonly experience: WebXRExperienceHelper,
    private readonly tracking: TrackingManager,
    private readonly profile: Partial<CameraProfile>,
  ) {
    super(experience.sessionManager);
    this._xrNativeFeatureName = RAW_ACCESS;
    const observer = experience.onStateChangedObservable.add((state) => {
      if (!this.attached) this.immerse(state === WebXRState.ENTERING_XR ? WITHOUT_CAMERA : undefined);
    });
    this.stopWatching = (): void => observer.remove();
  }

  /**
   * Enables the feature. Call it before entering XR; tracking may start before or after.
   *
   * @example
   * WebXRModelTracking.enable(xr.baseExperience, tracking, { cameraProfile: { latency: 40 } });
   */
  static enable(
    experience: WebXRExperienceHelper,
    tracking: TrackingManager,
    options: WebXRModelTrackingOptions = {},
  ): WebXRModelTracking {
    checkOptionNames("WebXRModelTracking", options, ["cameraProfile"]);
    const { cameraProfile = {} } = options;
    completeProfile(cameraProfile);
    const feature = new WebXRModelTracking(experience, tracking, cameraProfile);
    WebXRFeaturesManager.AddWebXRFeature(NAME, (_sessions, given) => () => given.feature, 1, true);
    // Babylon's types know only its own features.
    experience.featuresManager.enableFeature(NAME as WebXRFeatureNameType, 1, { feature } as never, true, false);
    return feature;
  }

  /** Where the session's images come from. Nothing outside a session. */
  get cameraPath(): CameraPath | undefined {
    return this.camera?.path;
  }

  /** Called by Babylon when a session begins. */
  override attach(force?: boolean): boolean {
    const { sessionManager, camera } = this.experience;
    if (sessionManager.sessionMode !== "immersive-ar") return false;
    // Babylon attaches only where the native feature is granted, and this one also works where it is not.
    this._xrNativeFeatureName = "";
    const attached = super.attach(force);
    this._xrNativeFeatureName = RAW_ACCESS;
    if (!attached) return false;
    const isGranted = sessionManager.enabledFeatures?.includes(RAW_ACCESS) ?? false;
    this.camera = new SessionCamera(sessionManager, camera, this.profile, isGranted);
    this.immerse(this.camera);
    return true;
  }

  /** Called by Babylon when a session ends. */
  override detach(): boolean {
    this.camera = undefined;
    this.immerse(undefined);
    return super.detach();
  }

  /** Tracking goes on in the plain camera view. */
  override dispose(): void {
    super.dispose();
    this.stopWatching();
    this.immerse(undefined);
  }

  protected _onXRFrame(frame: XRFrame): void {
    this.camera?.update(frame);
  }

  private immerse(immersion: Immersion | undefined): void {
    if (immersion === this.immersion) return;
    this.immersion = immersion;
    this.tracking.lifeCycle.immerse(immersion);
  }
}
