import type { TrackedObject } from "../anchors/types.js";
import type { Command } from "../commands/command-types.js";
import { fitCalibration } from "../config/cameras/calibration.js";
import { calibrationSchema } from "../config/sources/input-schema.js";
import { TRACKING_IMAGE_SIZE } from "../config/tracker-settings.js";
import type { Calibration, ConfigurationSource, ImageSource } from "../config/types.js";
import { refusal } from "../errors/command-error.js";
import type { Issue } from "../errors/issues.js";
import { formatPath, validate } from "../errors/validation.js";
import type { FileAccess } from "../files/file-access.js";
import { resizeIntrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import type { FrameFacts } from "../input/frame-source.js";
import type { SessionPlatform } from "../session/platform.js";
import { TrackingSession } from "../session/tracking-session.js";
import type { FrameResult, SessionOptions } from "../session/types.js";
import { decodeInWorker } from "./on-demand/decoding-client.js";
import { BackgroundPainter, toImageData } from "./pixels/background-painter.js";
import type { BitmapReader } from "./pixels/bitmap-reader.js";
import { fingerprintOf } from "./pixels/fingerprint.js";

export interface OpenedSession {
  readonly trackerType: string;
  readonly imageSource: ImageSource;
  readonly warnings: readonly Issue[];
}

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
  /** Of the objects that are lost, by name. */
  readonly initPoses: ReadonlyMap<string, Pose>;
  readonly modelVersions: TrackingSession["modelVersions"];
}

/** A tracking session as a worker runs it: on bitmaps, with files from the web. */
export class TrackingHost {
  private readonly painter = new BackgroundPainter();

  private constructor(
    readonly session: TrackingSession,
    private readonly reader: BitmapReader,
    readonly imageSource: ImageSource,
    readonly warnings: readonly Issue[],
  ) {}

  static async open(
    source: ConfigurationSource,
    options: SessionOptions,
    files: FileAccess,
    platform: SessionPlatform,
    reader: BitmapReader,
  ): Promise<TrackingHost> {
    const calibration = options.calibration === undefined ? undefined : checkCalibration(options.calibration);
    const decoding = { ...files, decode: decodeInWorker };
    const session = await TrackingSession.open(source, decoding, { ...options, calibration }, platform);
    const { imageSource, warnings } = session;
    return new TrackingHost(session, reader, imageSource, warnings);
  }

  command(command: Command): Promise<unknown> {
    return this.session.command(command);
  }

  async track(image: ImageBitmap, facts: FrameFacts): Promise<TrackedFrame> {
    const start = performance.now();
    const calibration = facts.calibration === undefined ? undefined : checkCalibration(facts.calibration);
    const { trackingImageSize = TRACKING_IMAGE_SIZE.usual, scale = 1 } = this.imageSource;
    // The session applies `scale` to whatever it is given.
    const maxSize = trackingImageSize / Math.min(1, scale);
    // A tool needs frames of one size.
    const frame = await this.reader[this.session.hasTool ? "readSmall" : "read"](image, maxSize);
    const camera = calibration && fitCalibration(calibration, frame.width, frame.height);
    const { devicePose, refinesFocalLength: refinesCamera, isLive, attitude, note } = facts;
    const hints = { refinesCamera, isLive, attitude, note, isBgr: frame.isBgr };
    const result = await this.session.processFrame(frame, camera, devicePose, hints);
    const processingTime = performance.now() - start;
    const { objects } = result;
    return {
      objects,
      devicePose: result.devicePose,
      intrinsics: resizeIntrinsics(result.intrinsics, image.width, image.height),
      image,
      background: await this.painter.paint(image, result, Math.max(1, Math.max(frame.width, frame.height) / maxSize)),
      debugImage: result.debugImage && toImageData(result.debugImage),
      fingerprint: fingerprintOf(frame),
      processingTime,
      modelVersions: this.session.modelVersions,
      initPoses: await this.initPosesOf(objects.filter(({ state }) => state === "lost")),
    };
  }

  private async initPosesOf(objects: readonly TrackedObject[]): Promise<Map<string, Pose>> {
    const poses = new Map<string, Pose>();
    for (const { name } of objects) {
      const param = { anchorName: name, content: { name: "getInitPose" } };
      // A command that came meanwhile may have removed the anchor.
      const pose = await this.command({ name: "anchorCommand", param }).catch(() => null);
      if (pose) poses.set(name, pose as Pose);
    }
    return poses;
  }
}

function checkCalibration(calibration: Calibration): Calibration {
  return validate(calibrationSchema, calibration, (path, cause) => {
    const info = formatPath(["calibration", ...path]);
    return refusal(info, `${info} ${cause}`);
  });
}
