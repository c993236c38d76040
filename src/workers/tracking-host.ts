import type { SessionPlatform } from "../commands/platform.js";
import { TrackingSession } from "../commands/tracking-session.js";
import type { Command, FrameResult, SessionOptions } from "../commands/types.js";
import { fitCalibration } from "../config/calibration.js";
import { loadConfiguration } from "../config/configuration.js";
import { calibrationSchema } from "../config/input-schema.js";
import { TRACKING_IMAGE_SIZE } from "../config/tracker-settings.js";
import type { Calibration, ConfigurationSource, ImageSource, TrackerParameters } from "../config/types.js";
import { CommandError } from "../files/command-error.js";
import type { FileAccess } from "../files/file-access.js";
import { type Issue, IssueCode, warning } from "../files/issues.js";
import { formatPath, validate } from "../files/validation.js";
import { resizeIntrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { decodeInWorker } from "../importers/decoding-client.js";
import { BackgroundPainter, toImageData } from "./background-painter.js";
import { BitmapReader } from "./bitmap-reader.js";

/** What a configuration gives by itself. The scene supplies the rest. */
export interface ConfigurationPreview {
  readonly hasModel: boolean;
  readonly hasInitPose: boolean;
  readonly usesAutoInit: boolean;
  readonly hasInitData: boolean;
}

export interface HostOptions extends SessionOptions {
  /** Wins over the configuration's. */
  readonly calibration?: Calibration;
  readonly calibrationDatabases?: readonly string[];
}

export interface OpenedSession {
  readonly imageSource: ImageSource;
  readonly warnings: readonly Issue[];
}

/** An image on its way back from the worker, so that it is shown together with what was found in it. */
export interface TrackedFrame extends Pick<FrameResult, "objects" | "intrinsics"> {
  readonly image: ImageBitmap;
  /** To show in place of `image`: undistorted, or with the line model on it. */
  readonly background: ImageBitmap | undefined;
  readonly debugImage: ImageData | undefined;
  /** In milliseconds. */
  readonly processingTime: number;
  /** Given while the object is lost. */
  readonly initPose: Pose | undefined;
}

export async function previewConfiguration(
  source: ConfigurationSource,
  parameters: TrackerParameters,
  files: FileAccess,
): Promise<ConfigurationPreview> {
  const { models, initPose, autoInit } = await loadConfiguration(source, files, { parameters, hasMeshes: true });
  return {
    hasModel: models.some(({ occluder }) => !occluder),
    hasInitPose: initPose !== undefined,
    usesAutoInit: autoInit.enabled,
    hasInitData: autoInit.initDataUrl !== undefined,
  };
}

/** A tracking session as a worker runs it: on bitmaps, with files from the web. */
export class TrackingHost implements OpenedSession {
  private readonly reader = new BitmapReader();
  private readonly painter = new BackgroundPainter();

  private constructor(
    private readonly session: TrackingSession,
    readonly imageSource: ImageSource,
    readonly warnings: readonly Issue[],
    private readonly calibration: Calibration | undefined,
  ) {}

  static async open(
    source: ConfigurationSource,
    { calibration, ...options }: HostOptions,
    files: FileAccess,
    platform: SessionPlatform,
  ): Promise<TrackingHost> {
    const checked = calibration === undefined ? undefined : checkCalibration(calibration);
    const session = await TrackingSession.open(source, { ...files, decode: decodeInWorker }, options, platform);
    const imageSource = { ...session.imageSource, calibration: checked ?? session.imageSource.calibration };
    return new TrackingHost(session, imageSource, [...session.warnings, ...warnOfDistortion(checked)], checked);
  }

  command(command: Command): Promise<unknown> {
    return this.session.command(command);
  }

  async track(image: ImageBitmap, ownCalibration?: Calibration): Promise<TrackedFrame> {
    const start = performance.now();
    const calibration = ownCalibration === undefined ? this.calibration : checkCalibration(ownCalibration);
    const { trackingImageSize = TRACKING_IMAGE_SIZE.usual, scale = 1 } = this.imageSource;
    // The session applies `scale` to whatever it is given.
    const frame = await this.reader.read(image, trackingImageSize / Math.min(1, scale));
    const camera = calibration && fitCalibration(calibration, frame.width, frame.height);
    const result = await this.session.processFrame(frame, camera);
    const processingTime = performance.now() - start;
    const { objects } = result;
    const isLost = objects.some(({ state }) => state === "lost");
    const initPose = isLost ? ((await this.command({ name: "getInitPose" })) as Pose | null) : null;
    return {
      objects,
      intrinsics: resizeIntrinsics(result.intrinsics, image.width, image.height),
      image,
      background: await this.painter.paint(image, result),
      debugImage: result.debugImage && toImageData(result.debugImage),
      processingTime,
      initPose: initPose ?? undefined,
    };
  }
}

function checkCalibration(calibration: Calibration): Calibration {
  return validate(calibrationSchema, calibration, (path, cause) => {
    const info = formatPath(["calibration", ...path]);
    return new CommandError({ errorCode: IssueCode.invalidCommandParameter, info, message: `${info} ${cause}` });
  });
}

function warnOfDistortion({ k1, k2, k3, k4, k5 }: Partial<Calibration> = {}): Issue[] {
  const message = "The calibration option's k1 to k5 have no effect. Give them in a .vl file, with undistort.";
  return k1 || k2 || k3 || k4 || k5 ? [warning(IssueCode.invalidCommandParameter, "calibration", message)] : [];
}
