import * as v from "valibot";
import { type Issue, IssueCode } from "../../errors/issues.js";
import { isRecord, type KeyPath } from "../../errors/validation.js";
import type { FileAccess } from "../../files/file-access.js";
import { fileError, readFile } from "../../files/read-file.js";
import { decodeText } from "../../files/text.js";
import { INERT_CALIBRATION_KEYS, warnOfInertKeys } from "../inert-keys.js";
import { readDocument } from "../read-document.js";
import { writtenCalibrationSchema } from "../sources/input-schema.js";
import type { Calibration } from "../types.js";
import { readOpenCvFile } from "./opencv-file.js";
import { toCalibration, warnOfDoubtfulDistortion } from "./written-calibration.js";

const ROOT = "calibration";
/** A video named by mistake is not decoded whole. */
const SNIFFED_BYTES = 2 ** 24;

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

/** All that is not JSON, and JSON that has a camera matrix in place of `fx`. */
function isOpenCvFile(bytes: Uint8Array): boolean {
  const text = decodeText(bytes.subarray(0, SNIFFED_BYTES));
  return !/^\s*[{[/]/.test(text) || (/(matrix|"k|"mtx)"/i.test(text) && !text.includes('"fx"'));
}

/** Looks in a file that holds a calibration, one entry of a calibration database, or a whole database. */
export async function findCalibration(
  url: string,
  files: FileAccess,
  { deviceID, undistort, acceptsOnlyEntry }: CalibrationQuery,
): Promise<{ calibration?: Calibration; warnings: readonly Issue[] }> {
  const bytes = await readFile(files, url, IssueCode.fileRead);
  if (acceptsOnlyEntry && isOpenCvFile(bytes)) {
    const reading = await readOpenCvFile({ url, bytes, undistort });
    if ("fault" in reading) throw fileError(IssueCode.invalidConfiguration, url, reading.fault);
    return reading;
  }
  const document = await readDocument(url, bytes, ROOT);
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
  const written = document.read(writtenCalibrationSchema(true), path);
  if (undistort) warnOfDoubtfulDistortion(document, path, written);
  if (undistort) warnOfInertKeys(document, path, INERT_CALIBRATION_KEYS);
  return { calibration: toCalibration(written), warnings };
}
