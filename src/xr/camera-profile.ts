import { checkedPose } from "../components/checked-pose.js";
import { checkChoice, checkOptionNames } from "../components/checks.js";
import type { Calibration } from "../config/types.js";
import { refusal } from "../files/command-error.js";
import type { Pose } from "../geometry/pose.js";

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

/** Fills in the defaults. The calibration is checked where all others are, with the first frame. */
export function completeProfile(given: Partial<CameraProfile> = {}): CameraProfile {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  checkOptionNames("cameraProfile", stated, [...Object.keys(DEFAULT_PROFILE), "deviceID"]);
  const { calibration, eye, offset, latency, deviceID } = { ...DEFAULT_PROFILE, ...stated };
  const demand = (holds: boolean, key: string, what: string): void => {
    if (!holds) throw refusal(`cameraProfile.${key}`, `cameraProfile.${key} must be ${what}.`);
  };
  checkChoice("cameraProfile.eye", eye, ["left", "right", "none"]);
  demand(calibration?.width > 0 && calibration.height > 0, "calibration", "{ width, height, fx, fy, cx, cy }");
  demand(Number.isFinite(latency) && Math.abs(latency) <= 1000, "latency", "from -1000 to 1000 milliseconds");
  demand(deviceID === undefined || typeof deviceID === "string", "deviceID", "text");
  return { calibration, eye, offset: checkedPose("cameraProfile.offset", offset), latency, deviceID };
}
