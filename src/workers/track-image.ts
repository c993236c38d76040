import { fitCalibration } from "../config/cameras/calibration.js";
import { calibrationSchema } from "../config/sources/input-schema.js";
import { TRACKING_IMAGE_SIZE } from "../config/tracker-settings.js";
import type { Calibration } from "../config/types.js";
import { refusal } from "../errors/command-error.js";
import { formatPath, validate } from "../errors/validation.js";
import { resizeIntrinsics } from "../geometry/intrinsics.js";
import type { FrameFacts } from "../input/frame-source.js";
import type { TrackingSession } from "../session/tracking-session.js";
import type { FrameResult } from "../session/types.js";
import { BackgroundPainter, toImageData } from "./pixels/background-painter.js";
import type { BitmapReader } from "./pixels/bitmap-reader.js";
import { fingerprintOf } from "./pixels/fingerprint.js";

/** An image on its way back from the worker, so that it is shown together with what was found in it. */
export interface TrackedFrame extends Pick<FrameResult, "objects" | "intrinsics" | "devicePose"> {
  readonly image: ImageBitmap;
  /** To show in place of `image`: undistorted, or with the line model on it. */
  readonly background: ImageBitmap | undefined;
  readonly debugImage: ImageData | undefined;
  /** Equal for equal images, and 0 for a black one. */
  readonly fingerprint: number;
  /** In milliseconds. */
  readonly processingTime: number;
  readonly initPoses: TrackingSession["initPoses"];
  readonly modelVersions: TrackingSession["modelVersions"];
}

const painter = new BackgroundPainter();

/** Reads an image's pixels, tracks them, and paints what is to be shown in its place. */
export async function trackImage(
  session: TrackingSession,
  reader: BitmapReader,
  image: ImageBitmap,
  { calibration, devicePose, refinesFocalLength, ...hints }: FrameFacts,
): Promise<TrackedFrame> {
  const start = performance.now();
  const lens = checkCalibration(calibration);
  const { trackingImageSize = TRACKING_IMAGE_SIZE.usual, scale = 1 } = session.imageSource;
  // The session applies `scale` to whatever it is given.
  const maxSize = trackingImageSize / Math.min(1, scale);
  // A tool needs frames of one size.
  const frame = await reader[session.hasTool ? "readSmall" : "read"](image, maxSize);
  const camera = lens && fitCalibration(lens, frame.width, frame.height);
  const known = { ...hints, refinesCamera: refinesFocalLength, isBgr: frame.isBgr };
  const result = await session.processFrame(frame, camera, devicePose, known);
  const processingTime = performance.now() - start;
  return {
    objects: result.objects,
    devicePose: result.devicePose,
    intrinsics: resizeIntrinsics(result.intrinsics, image.width, image.height),
    image,
    background: await painter.paint(image, result, Math.max(1, Math.max(frame.width, frame.height) / maxSize)),
    debugImage: result.debugImage && toImageData(result.debugImage),
    fingerprint: fingerprintOf(frame),
    processingTime,
    modelVersions: session.modelVersions,
    initPoses: session.initPoses,
  };
}

export function checkCalibration(calibration: Calibration | undefined): Calibration | undefined {
  if (calibration === undefined) return undefined;
  return validate(calibrationSchema, calibration, (path, cause) => {
    const info = formatPath(["calibration", ...path]);
    return refusal(info, `${info} ${cause}`);
  });
}
