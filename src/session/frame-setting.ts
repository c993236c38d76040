import type { FrameSetting } from "../commands/add-ons.js";
import { fitCalibration } from "../config/cameras/calibration.js";
import { toFrameOptions } from "../config/tracker-settings.js";
import type { SourceSettings } from "../config/types.js";
import { resizeIntrinsics } from "../geometry/intrinsics.js";
import type { Frame } from "../tracking/types.js";
import { checkDevicePose, checkFrame } from "./check-frame.js";
import type { FrameHints } from "./types.js";

/** Checks a frame, and settles its camera and the device's pose: as given, else as configured, else as recorded. */
export function settingOf(
  frame: Frame,
  source: SourceSettings,
  given: FrameHints & Partial<FrameSetting>,
  recorded: FrameSetting | undefined,
): FrameSetting {
  const { width, height } = frame;
  const lens = given.camera || source.calibration ? undefined : recorded;
  const known = given.camera ?? lens?.camera;
  const camera = known ? resizeIntrinsics(known, width, height) : fitCalibration(source.calibration, width, height);
  checkFrame(frame, camera);
  const { distortion, refineFocalLength } = lens ?? toFrameOptions(source, {}, frame, known !== undefined);
  return {
    camera,
    distortion,
    refineFocalLength: given.refinesCamera || refineFocalLength,
    cameraToWorld: checkDevicePose(given.cameraToWorld ?? recorded?.cameraToWorld),
    attitude: given.attitude ?? recorded?.attitude,
  };
}
