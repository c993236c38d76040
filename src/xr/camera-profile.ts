import { checkedPose } from "../components/base/checked-pose.js";
import { checkChoice, checkOptionNames } from "../components/base/checks.js";
import type { Calibration } from "../config/types.js";
import { refusal } from "../errors/command-error.js";
import type { Pose } from "../geometry/pose.js";
import { rearCameraNumber } from "../input/camera-labels.js";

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
  /** Whether the calibration's focal length is refined while tracking. By default, only the built-in one is. */
  readonly refineFocalLength?: boolean;
  /** The camera's id, or a part of its label. */
  readonly deviceID?: string;
}

/** Of the Quest 3, as its native API reports them. Its browser may crop the image differently. */
const FOCAL_PIXELS = 870.6;
const PITCH = (-11.2 * Math.PI) / 180;
/** Metres from the middle to each camera, and about as many to each eye. */
const HALF_BASELINE = 0.032;
/** Metres above and before the eyes. Not measured: this is XR Blocks' estimate. */
const [ABOVE, BEFORE] = [0.02, 0.025];
/** Its number 1 is the left one, which opens by default. */
const RIGHT_CAMERA = 2;

function questProfile({ eye, offset }: Partial<CameraProfile>, label: string): CameraProfile {
  const side = rearCameraNumber(label) === RIGHT_CAMERA ? 1 : -1;
  const x = (eye ?? "none") === "none" ? side * HALF_BASELINE : 0;
  return {
    calibration: { width: 1280, height: 720, fx: FOCAL_PIXELS / 1280, fy: FOCAL_PIXELS / 720, cx: 0.5, cy: 0.5 },
    eye: offset ? "right" : "none",
    offset: { t: [x, ABOVE, -BEFORE], q: [Math.sin(PITCH / 2), 0, 0, Math.cos(PITCH / 2)] },
    latency: 0,
    refineFocalLength: undefined,
    deviceID: undefined,
  };
}

/**
 * Fills in the defaults. The calibration is checked where all others are, with the first frame.
 * @param label Of the camera that was opened.
 */
export function completeProfile(given: Partial<CameraProfile> = {}, label = ""): CameraProfile {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const defaults = questProfile(given, label);
  checkOptionNames("cameraProfile", stated, Object.keys(defaults));
  const profile = { ...defaults, ...stated };
  const { calibration, eye, offset, latency, refineFocalLength = false, deviceID } = profile;
  const demand = (holds: boolean, key: string, what: string): void => {
    if (!holds) throw refusal(`cameraProfile.${key}`, `cameraProfile.${key} must be ${what}.`);
  };
  checkChoice("cameraProfile.eye", eye, ["left", "right", "none"]);
  demand(calibration?.width > 0 && calibration.height > 0, "calibration", "{ width, height, fx, fy, cx, cy }");
  demand(Number.isFinite(latency) && Math.abs(latency) <= 1000, "latency", "from -1000 to 1000 milliseconds");
  demand(deviceID === undefined || typeof deviceID === "string", "deviceID", "text");
  demand(typeof refineFocalLength === "boolean", "refineFocalLength", "true or false");
  return { ...profile, offset: checkedPose("cameraProfile.offset", offset) };
}
