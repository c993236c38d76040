import { messageOf } from "../../errors/command-error.js";
import { IssueCode, warning } from "../../errors/issues.js";
import type { KeyPath } from "../../errors/validation.js";
import type { FileAccess } from "../../files/file-access.js";
import { findCalibration } from "../cameras/calibration-files.js";
import type { ConfigurationDocument } from "../configuration-document.js";
import { INERT_CALIBRATION_KEYS, warnOfInertKeys } from "../inert-keys.js";
import { TRACKING_IMAGE_SIZE } from "../tracker-settings.js";
import type { Calibration, SourceSettings } from "../types.js";
import { resolveUri } from "../uris.js";
import type { SharedData } from "./input-schema.js";

export interface SourceContext {
  readonly document: ConfigurationDocument;
  readonly files: FileAccess;
  /** From the app; it wins over the file's. */
  readonly calibration?: Calibration;
  /** Absolute URLs; a later one wins. */
  readonly calibrationDatabases: readonly string[];
  readonly needsNoCalibration?: boolean;
}

async function readCalibration(
  { document, files, calibrationDatabases }: SourceContext,
  path: KeyPath,
  { calibration, calibrationURI, deviceID, undistort }: SharedData,
): Promise<Calibration | undefined> {
  const uriPath = [...path, "calibrationURI"];
  if (calibration) {
    if (calibrationURI) document.warn(uriPath, "has no effect: calibration is given as well");
    if (undistort) warnOfInertKeys(document, [...path, "calibration"], INERT_CALIBRATION_KEYS);
    return calibration;
  }
  const lookIn = async (url: string, acceptsOnlyEntry: boolean): Promise<Calibration | undefined> => {
    const found = await findCalibration(url, files, { deviceID, undistort, acceptsOnlyEntry });
    document.warnings.push(...found.warnings);
    return found.calibration;
  };
  if (calibrationURI) {
    const found = await lookIn(resolveUri(document, uriPath), true);
    if (found) return found;
    const cause = deviceID ? `has no entry for "${deviceID}"` : "needs a deviceID to choose one of its entries";
    document.warn(uriPath, cause, IssueCode.noCalibration);
  }
  for (const url of deviceID ? calibrationDatabases.toReversed() : []) {
    try {
      const found = await lookIn(url, false);
      if (found) return found;
    } catch (error) {
      const message = `A calibration database is not used: ${messageOf(error)}`;
      document.warnings.push(warning(IssueCode.calibrationDatabase, url, message));
    }
  }
  return undefined;
}

/** What every type of source has. `path` leads to its `data`. */
export async function readSourceSettings(
  context: SourceContext,
  path: KeyPath,
  data: SharedData,
): Promise<SourceSettings> {
  // Code that gives lens coefficients has no other reason to.
  const { undistort = context.calibration && true, scale, SmartDownsamplingDisabled, simulateMobileRecording } = data;
  const calibration = context.calibration ?? (await readCalibration(context, path, data));
  if (undistort && !calibration) context.document.warn([...path, "undistort"], "has no effect without a calibration");
  const keepsFullSize = SmartDownsamplingDisabled && !simulateMobileRecording;
  const trackingImageSize = data.trackingImageSize ?? (keepsFullSize ? TRACKING_IMAGE_SIZE.most : undefined);
  return { calibration, undistort, trackingImageSize, scale };
}
