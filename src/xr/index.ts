export type { CameraProfile } from "./camera-profile.js";
export { WebXRModelTracking, type WebXRModelTrackingOptions } from "./model-tracking-feature.js";
export { TrackingXR, type TrackingXROptions } from "./tracking-xr.js";
