import { WebXRExperienceHelper } from "@babylonjs/core/XR/webXRExperienceHelper.js";
import { checkOptionNames } from "../components/base/checks.js";
import type { TrackingManager } from "../components/tracking-manager.js";
import { completeProfile } from "./camera-profile.js";
import { WebXRModelTracking, type WebXRModelTrackingOptions } from "./model-tracking-feature.js";
import { detectXRSupport, type XRSupport } from "./xr-support.js";

export interface TrackingXROptions extends WebXRModelTrackingOptions {
  /** Whether webxr-polyfill is loaded where there is no WebXR. It brings Cardboard VR, never AR. True by default. */
  readonly polyfill?: boolean;
}

/**
 * AR where the browser has it, and the plain camera view where it has not, with the same code.
 *
 * @example
 * const xr = await TrackingXR.createAsync(tracking);
 * arButton.hidden = !xr.support.ar;
 * arButton.onclick = () => xr.enterAsync();
 * await tracking.startTrackingAsync();
 */
export class TrackingXR {
  private constructor(
    readonly support: XRSupport,
    /** Babylon's helper, for its state and other features. Absent where there is no AR. */
    readonly experience?: WebXRExperienceHelper,
    readonly feature?: WebXRModelTracking,
  ) {}

  /**
   * Finds out what the browser offers. It starts neither tracking nor a session.
   *
   * @example
   * const xr = await TrackingXR.createAsync(tracking, { polyfill: false });
   */
  static async createAsync(tracking: TrackingManager, options: TrackingXROptions = {}): Promise<TrackingXR> {
    checkOptionNames("TrackingXR", options, ["cameraProfile", "polyfill"]);
    const { cameraProfile, polyfill = true } = options;
    // A bad profile should show on the developer's desktop too.
    completeProfile(cameraProfile);
    const support = await detectXRSupport(tracking.scene.getEngine(), polyfill);
    if (!support.ar) return new TrackingXR(support);
    const experience = await WebXRExperienceHelper.CreateAsync(tracking.scene);
    return new TrackingXR(support, experience, WebXRModelTracking.enable(experience, tracking, { cameraProfile }));
  }

  get isInXR(): boolean {
    return this.experience?.sessionManager.inXRSession ?? false;
  }

  /**
   * Enters AR; browsers allow that only after a click. Gives false where there is no AR, and rejects if the session is
   * refused. In both cases tracking goes on in the camera view.
   *
   * @example
   * arButton.onclick = () => xr.enterAsync({ optionalFeatures: ["hand-tracking"] });
   */
  async enterAsync(sessionOptions: XRSessionInit = {}): Promise<boolean> {
    const { experience } = this;
    if (!experience || this.isInXR) return this.isInXR;
    // Babylon adds to the options that it is given.
    const options = { ...sessionOptions, optionalFeatures: [...(sessionOptions.optionalFeatures ?? [])] };
    await experience.enterXRAsync("immersive-ar", "local-floor", undefined, options);
    return true;
  }

  /**
   * Goes back to the camera view.
   *
   * @example
   * await xr.exitAsync();
   */
  async exitAsync(): Promise<void> {
    await this.experience?.exitXRAsync();
  }

  /** Leaves AR for good. Disposing the scene does this too. */
  dispose(): void {
    this.feature?.dispose();
    this.experience?.dispose();
  }
}
