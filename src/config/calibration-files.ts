import * as v from "valibot";
import type { FileAccess } from "../files/file-access.js";
import { type Issue, IssueCode } from "../files/issues.js";
import { readFile } from "../files/read-file.js";
import { isRecord, type KeyPath } from "../files/validation.js";
import { INERT_CALIBRATION_KEYS, warnOfInertKeys } from "./inert-keys.js";
import { calibrationSchema } from "./input-schema.js";
import { parseDocument } from "./parse-document.js";
import type { Calibration } from "./types.js";

const ROOT = "calibration";

const entrySchema = v.looseObject(
  { deviceID: v.nullish(v.string()), alternativeDeviceIDs: v.nullish(v.array(v.string())) },
  "an object",
);

export interface CalibrationQuery {
  readonly deviceID?: string;
  readonly undistort?: boolean;
  /** A file with a single calibration applies whatever its device is called. */
  readonly acceptsOnlyEntry?: boolean;
}

/** Looks in a file that holds a calibration, one entry of a calibration database, or a whole database. */
export async function findCalibration(
  url: string,
  files: FileAccess,
  { deviceID, undistort, acceptsOnlyEntry }: CalibrationQuery,
): Promise<{ calibration?: Calibration; warnings: readonly Issue[] }> {
  const document = parseDocument(url, await readFile(files, url, IssueCode.fileRead), ROOT);
  const { warnings } = document;
  const content = document.get([ROOT]);
  const paths: KeyPath[] = Array.isArray(content) ? content.map((_, i) => [ROOT, i]) : [[ROOT]];
  const isOfDevice = (path: KeyPath): boolean => {
    const entry = document.read(entrySchema, path);
    return Boolean(deviceID) && [entry.deviceID, ...(entry.alternativeDeviceIDs ?? [])].includes(deviceID);
  };
  const entry = paths.filter(isOfDevice).at(-1) ?? (acceptsOnlyEntry && paths.length === 1 ? paths[0] : undefined);
  if (!entry) return { warnings };
  // A database has two fits: one for the image as it is, and one that goes with the distortion coefficients.
  const fits = undistort ? ["intrinsicsDist", "intrinsics"] : ["intrinsics", "intrinsicsDist"];
  const path = fits.map((fit) => [...entry, fit]).find((fit) => isRecord(document.get(fit))) ?? entry;
  const calibration = document.read(v.looseObject(calibrationSchema.entries, "an object"), path);
  if (undistort) warnOfInertKeys(document, path, INERT_CALIBRATION_KEYS);
  return { calibration, warnings };
}
