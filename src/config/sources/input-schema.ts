import * as v from "valibot";
import {
  isInPixels,
  isRational,
  MAX_SHARE,
  toCalibration,
  type WrittenCalibration,
} from "../cameras/written-calibration.js";
import { INERT_CALIBRATION_KEYS, INERT_CAMERA_KEYS, inertEntries } from "../inert-keys.js";
import { initPoseSchema } from "../init-pose.js";
import { either, flag, numberFrom, type Schema, text, wholeNumber } from "../schema.js";
import { TRACKING_IMAGE_SIZE } from "../tracker-settings.js";

/** The ranges are wide for shares of the image, and catch a value left in pixels. */
const focalLength = (side: string): Schema<number> =>
  numberFrom(0.01, 100, `the focal length divided by the image's ${side} (0.01 to 100)`);
const centre = (side: string): Schema<number> =>
  numberFrom(-1, MAX_SHARE, `the principal point divided by the image's ${side} (about 0.5)`);
const size = numberFrom(1, 100_000);
const pixels = numberFrom(MAX_SHARE, 100_000);
const coefficient = v.optional(numberFrom(-1e4, 1e4));
const note = v.optional(v.unknown());

const inShares = {
  width: size,
  height: size,
  fx: focalLength("width"),
  fy: focalLength("height"),
  cx: centre("width"),
  cy: centre("height"),
  s: v.optional(numberFrom(-1, 1)),
  k1: coefficient,
  k2: coefficient,
  k3: coefficient,
  k4: coefficient,
  k5: coefficient,
  p1: coefficient,
  p2: coefficient,
  ...inertEntries(INERT_CALIBRATION_KEYS),
  calibrationError: note,
  quality: note,
};
const inPixels = { ...inShares, fx: pixels, fy: pixels, cx: pixels, cy: pixels, s: coefficient };

/** A calibration as it is written, for `toCalibration`. A `loose` one may have further keys. */
export function writtenCalibrationSchema(loose = false): Schema<WrittenCalibration> {
  const object = (loose ? v.looseObject : v.object) as typeof v.object;
  return v.pipe(
    either((given) => !isInPixels(given), object(inShares), object(inPixels)) as Schema<WrittenCalibration>,
    v.check((given) => !isRational(given), "has k4 to k6 of OpenCV's rational model; calibrate without them"),
  );
}

/** For a calibration from code, in any of its written forms. */
export const calibrationSchema = v.pipe(writtenCalibrationSchema(), v.transform(toCalibration));

const RESOLUTION = "default, auto, low, medium, high or a size such as 1280x720";
const resolution = v.pipe(
  v.string(RESOLUTION),
  v.regex(/^(default|auto|low|medium|high|[1-9]\d{1,3}x[1-9]\d{1,3})$/, RESOLUTION),
);

const sharedData = v.partial(
  v.object({
    calibration: writtenCalibrationSchema(),
    calibrationURI: text,
    deviceID: v.string(),
    useDeviceID: v.string(),
    device: v.string(),
    initPose: initPoseSchema,
    undistort: flag,
    scale: numberFrom(0.01, 100),
    trackingImageSize: wholeNumber(TRACKING_IMAGE_SIZE.least, TRACKING_IMAGE_SIZE.most),
    SmartDownsamplingDisabled: flag,
    simulateMobileRecording: flag,
    ignoreImageSequenceIntrinsics: flag,
  }),
);
export type SharedData = v.InferOutput<typeof sharedData>;

const cameraData = v.partial(
  v.object({
    ...sharedData.entries,
    position: v.picklist(["front", "back"]),
    unit: wholeNumber(0, 1000),
    resolution,
    framerate: numberFrom(1, 1000),
    ...inertEntries(INERT_CAMERA_KEYS),
  }),
);

const name = v.optional(text);
const imageUris = either(Array.isArray, v.pipe(v.array(text), v.nonEmpty("a list of one or more images")), text);

/** Applied only to the source in use, so that the others may be of any type. */
export const imageSourceSchema = v.variant("type", [
  v.object({ name, type: v.literal("camera"), data: v.optional(cameraData) }),
  v.object({ name, type: v.literal("video"), data: v.object({ uri: text, ...sharedData.entries }) }),
  v.object({ name, type: v.literal("imageSequence"), data: v.object({ uri: imageUris, ...sharedData.entries }) }),
  v.object({ name, type: v.literal("inject"), data: v.optional(sharedData) }),
]);
