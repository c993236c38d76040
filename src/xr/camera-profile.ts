import type { Calibration } from "../config/types.js";
import { compose, type Pose } from "../geometry/pose.js";
import { normalizeQuaternion } from "../geometry/quaternion.js";

/** What a headset's browser does not tell about the camera that `getUserMedia` opens. */
export interface CameraProfile {
  /** The lens, and the image size to ask for. */
  readonly calibration: Calibration;
  /** What the camera is fixed to. `none` is the point between the eyes. */
  readonly eye: "left" | "right" | "none";
  /** From the camera to that eye, both with WebXR's axes (x right, y up, z back), in metres. */
  readonly offset: Pose;
  /** The milliseconds by which an image is older than the browser says. */
  readonly latency: number;
  /** The camera's id, or a part of its label. */
  readonly deviceID?: string;
}

const PITCH = -0.26;

/** XR Blocks' estimate for the Quest 3. */
const DEFAULT_PROFILE: CameraProfile = {
  calibration: { width: 1280, height: 720, fx: 800 / 1280, fy: 800 / 720, cx: 0.5, cy: 0.5 },
  eye: "right",
  offset: { t: [-0.032, 0.02, -0.025], q: [Math.sin(PITCH / 2), 0, 0, Math.cos(PITCH / 2)] },
  latency: 0,
};

/** From an image's axes (y down, z forward) to a view's (y up, z back). */
export const IMAGE_TO_VIEW: Pose = { t: [0, 0, 0], q: [1, 0, 0, 0] };

/** Fills in the defaults. The calibration is checked where all others are, with the first frame. */
export function completeProfile(given: Partial<CameraProfile> = {}): CameraProfile {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const { calibration, eye, offset, latency, deviceID, ...unknown } = { ...DEFAULT_PROFILE, ...stated };
  const areNumbers = (list: readonly number[] | undefined, count: number): boolean =>
    Array.isArray(list) && list.length === count && list.every(Number.isFinite);
  const demand = (holds: boolean, key: string, what: string): void => {
    if (!holds) throw new RangeError(`cameraProfile.${key} ${what}.`);
  };
  for (const key of Object.keys(unknown)) demand(false, key, "is not calibration, eye, offset, latency or deviceID");
  demand(calibration?.width > 0 && calibration.height > 0, "calibration", "must be { width, height, fx, fy, cx, cy }");
  demand(["left", "right", "none"].includes(eye), "eye", 'must be "left", "right" or "none"');
  const isPose = areNumbers(offset?.t, 3) && areNumbers(offset.q, 4) && Math.hypot(...offset.q) > 0;
  demand(isPose, "offset", "must be { t: [x, y, z], q: [x, y, z, w] }");
  demand(Number.isFinite(latency) && Math.abs(latency) <= 1000, "latency", "must be from -1000 to 1000 milliseconds");
  demand(deviceID === undefined || typeof deviceID === "string", "deviceID", "must be text");
  return { calibration, eye, offset: { t: offset.t, q: normalizeQuaternion(offset.q) }, latency, deviceID };
}

export function toPose({ position: p, orientation: o }: XRRigidTransform): Pose {
  return { t: [p.x, p.y, p.z], q: [o.x, o.y, o.z, o.w] };
}

/** From the headset camera's image axes to the space that the viewer's pose is in. */
export function headsetCameraPose(viewer: XRViewerPose, { eye, offset }: CameraProfile): Pose {
  const { transform } = viewer.views.find((view) => view.eye === eye) ?? viewer;
  return compose(toPose(transform), compose(offset, IMAGE_TO_VIEW));
}
