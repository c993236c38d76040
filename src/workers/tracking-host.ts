import type { SessionPlatform } from "../commands/platform.js";
import { TrackingSession } from "../commands/tracking-session.js";
import type { Command, FrameResult, SessionOptions } from "../commands/types.js";
import { fitCalibration } from "../config/calibration.js";
import { loadConfiguration } from "../config/configuration.js";
import { imageSourceSchema } from "../config/input-schema.js";
import type { Calibration, ConfigurationSource, ImageSource, TrackerParameters } from "../config/types.js";
import { CommandError } from "../files/command-error.js";
import { withStore } from "../files/file-store.js";
import { type Issue, IssueCode } from "../files/issues.js";
import { formatPath, validate } from "../files/validation.js";
import type { Pose } from "../geometry/pose.js";
import { decodeInWorker } from "../importers/decoding-client.js";
import { BitmapReader } from "./bitmap-reader.js";
import { browserFiles } from "./browser-files.js";
import { browserStore } from "./browser-store.js";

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
}

export interface OpenedSession {
  readonly imageSource: ImageSource;
  readonly warnings: readonly Issue[];
}

/** An image on its way back from the worker, so that it is shown together with what was found in it. */
export interface TrackedFrame extends FrameResult {
  readonly image: ImageBitmap;
  /** In milliseconds. */
  readonly processingTime: number;
  /** Given while the object is lost. */
  readonly initPose: Pose | undefined;
}

export async function previewConfiguration(
  source: ConfigurationSource,
  parameters: TrackerParameters,
): Promise<ConfigurationPreview> {
  const files = withStore(browserFiles, browserStore());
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

  private constructor(
    private readonly session: TrackingSession,
    readonly imageSource: ImageSource,
    readonly warnings: readonly Issue[],
  ) {}

  static async open(
    source: ConfigurationSource,
    { calibration, ...options }: HostOptions,
    platform: SessionPlatform,
  ): Promise<TrackingHost> {
    const checked = calibration === undefined ? undefined : checkCalibration(calibration);
    const session = await TrackingSession.open(source, { ...browserFiles, decode: decodeInWorker }, options, platform);
    const { imageSource, warnings } = session;
    return new TrackingHost(session, { ...imageSource, calibration: checked ?? imageSource.calibration }, warnings);
  }

  command(command: Command): Promise<unknown> {
    return this.session.command(command);
  }

  async track(image: ImageBitmap): Promise<TrackedFrame> {
    const start = performance.now();
    const camera = fitCalibration(this.imageSource.calibration, image.width, image.height);
    const result = await this.session.processFrame(this.reader.read(image), camera);
    const processingTime = performance.now() - start;
    const isLost = result.objects.some(({ state }) => state === "lost");
    const initPose = isLost ? ((await this.command({ name: "getInitPose" })) as Pose | null) : null;
    return { ...result, image, processingTime, initPose: initPose ?? undefined };
  }
}

function checkCalibration(calibration: Calibration): Calibration | undefined {
  const source = validate(imageSourceSchema, { type: "camera", data: { calibration } }, (path, cause) => {
    const info = formatPath(path.slice(1));
    return new CommandError({ errorCode: IssueCode.invalidCommandParameter, info, message: `${info} ${cause}` });
  });
  return source.data?.calibration;
}
