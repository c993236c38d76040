// Calibrations as OpenCV and ROS save them. The build keeps this module out of the tracking worker.
import { messageOf } from "../../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import { shorten } from "../../errors/shorten.js";
import { formatPath, isRecord, type KeyPath, validate } from "../../errors/validation.js";
import { decodeText } from "../../files/text.js";
import { displayUrl } from "../../files/urls.js";
import { calibrationSchema } from "../sources/input-schema.js";
import type { Calibration } from "../types.js";
import { parseStorage } from "./opencv-storage.js";
import { MAX_SHARE } from "./written-calibration.js";

export interface OpenCvJob {
  readonly url: string;
  readonly bytes: Uint8Array;
  readonly undistort?: boolean;
}

export type OpenCvReading =
  { readonly calibration: Calibration; readonly warnings: readonly Issue[] } | { readonly fault: string };

/** Room for the corners of a few hundred views, which OpenCV's samples can save too. */
const MAX_MEGABYTES = 2;
/** In pixels at the image's corner. Less distortion than this is lost in the tracker's noise. */
const NOTICEABLE_SHIFT = 2;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const KNOWN_MODELS = /^(plumb_bob|rational_polynomial|radtan|none|)$/i;
const CALIBRATE_AGAIN = "calibrate again with the five coefficients k1, k2, p1, p2 and k3";

/** The names that OpenCV's samples and tools, and ROS's files and messages, use. Case and underscores do not count. */
const NAMES = {
  matrix: ["cameramatrix", "intrinsicmatrix", "k", "mtx"],
  distortion: ["distortioncoefficients", "distortioncoeffs", "distortion", "distcoeffs", "distcoeff", "d", "dist"],
  width: ["imagewidth", "width"],
  height: ["imageheight", "height"],
  size: ["imagesize", "cameraresolution", "resolution"],
  model: ["distortionmodel"],
  fisheye: ["fisheyemodel"],
  region: ["roi"],
};

type Entry = readonly [key: string, value: unknown];
type Fields = Partial<Record<keyof typeof NAMES, Entry>>;

function findFields(text: string): Fields {
  const entries = Object.entries(parseStorage(text));
  const byName = new Map(entries.map((entry) => [entry[0].toLowerCase().replaceAll("_", ""), entry]));
  const find = (names: string[]): Entry | undefined => names.map((name) => byName.get(name)).find(Boolean);
  return Object.fromEntries(Object.entries(NAMES).map(([field, names]) => [field, find(names)]));
}

/** Of a matrix, of lists or of a single value, row by row. */
function numbersOf(entry: Entry | undefined): number[] {
  const [key, value] = entry ?? ["", []];
  const items = [isRecord(value) ? value.data : value].flat(2);
  const words = items.flatMap((item) => (typeof item === "string" ? (item.match(/\S+/g) ?? []) : ["no list"]));
  const wrong = words.find((word) => !DECIMAL.test(word));
  if (wrong?.startsWith("$base64$")) throw new Error(`${key} is in Base64; save the file without that flag`);
  if (wrong) throw new Error(`${key} must hold numbers, but has ${shorten(wrong)}`);
  return words.map(Number);
}

function readPinhole({ matrix, width, height, size }: Fields): Calibration {
  if (!matrix) {
    throw new Error("has no camera_matrix: a calibration is JSON with fx, fy, cx and cy, or a file of OpenCV or ROS");
  }
  const numbers = numbersOf(matrix);
  const [fx, s, cx, , fy, cy] = numbers;
  const isCamera = numbers.length === 9 && String([numbers[3], ...numbers.slice(6)]) === "0,0,0,1";
  if (!isCamera || cx <= MAX_SHARE) {
    throw new Error(`${matrix[0]} must be the nine numbers fx, skew, cx, 0, fy, cy, 0, 0, 1, in pixels`);
  }
  const sides = width || height ? [...numbersOf(width), ...numbersOf(height)] : numbersOf(size);
  if (sides.length !== 2) throw new Error("needs the size of the calibrated images: add image_width and image_height");
  if (cx >= sides[0] || cy >= sides[1]) {
    throw new Error(`has its principal point (${cx}, ${cy}) outside the image of ${sides.join(" by ")} pixels`);
  }
  return { width: sides[0], height: sides[1], fx, fy, cx, cy, s };
}

/** OpenCV's order: k1, k2, p1, p2, k3. */
function readDistortion({ distortion, model, fisheye }: Fields, warn: (cause: string) => void): number[] {
  const name = /^(1|true)$/i.test(String(fisheye?.[1]).trim()) ? "fisheye" : String(model?.[1] ?? "").trim();
  if (!KNOWN_MODELS.test(name)) {
    throw new Error(`has the lens model "${shorten(name)}", which is not supported; ${CALIBRATE_AGAIN}`);
  }
  if (!distortion) {
    warn("has no distortion_coefficients, so the lens is taken to have no distortion");
    return [];
  }
  const [key] = distortion;
  const coefficients = numbersOf(distortion);
  if (coefficients.slice(5).some(Boolean)) {
    throw new Error(
      `${key} is of the rational, thin prism or tilted model, which is not supported; ${CALIBRATE_AGAIN}`,
    );
  }
  if (coefficients.length && coefficients.length < 4) throw new Error(`${key} must be k1, k2, p1, p2 and k3`);
  if (coefficients.length === 4 && !name && !fisheye && coefficients.some(Boolean)) {
    warn(`${key} has four numbers, which are read as k1, k2, p1 and p2; if they are a fisheye's, poses will be wrong`);
  }
  return coefficients;
}

/** The most that radial distortion moves a pixel, on the way from the centre to a corner. */
function largestShift({ width, height, fx, fy, k1 = 0, k2 = 0, k5 = 0 }: Calibration): number {
  const radii = [0.5, 0.75, 1].map((share) => share * Math.hypot(0.5 / fx, 0.5 / fy));
  const focalLength = Math.max(fx * width, fy * height);
  return focalLength * Math.max(...radii.map((r) => Math.abs(k1 * r ** 3 + k2 * r ** 5 + k5 * r ** 7)));
}

function readCalibration({ bytes, undistort }: OpenCvJob, warn: (cause: string) => void): Calibration {
  if (bytes.length > MAX_MEGABYTES * 2 ** 20)
    throw new Error(`is too large for a calibration (over ${MAX_MEGABYTES} MB)`);
  const text = decodeText(bytes);
  if (!text.trim()) throw new Error("is empty");
  if (text.includes("\0")) throw new Error("is not text: a calibration is JSON, YAML or XML");
  if (/^\[image\]/m.test(text)) throw new Error("is ROS's INI form; name the YAML file beside it, ost.yaml");
  const fields = findFields(text);
  const pinhole = readPinhole(fields);
  const [k1, k2, p1 = 0, p2, k3] = readDistortion(fields, warn);
  const fail = (path: KeyPath, cause: string): Error => new Error(`${formatPath(path)} ${cause}`);
  const calibration = validate(calibrationSchema, { ...pinhole, k1, k2, p1, p2, k3 }, fail);
  const region = fields.region?.[1];
  if (isRecord(region) && Number(region.width)) warn("roi has no effect: the frames are taken to be whole images");
  const shift = largestShift(calibration);
  if (undistort === undefined && shift > NOTICEABLE_SHIFT) {
    warn(`its distortion of up to ${Math.round(shift)} pixels is not removed; give the source "undistort": true`);
  }
  return calibration;
}

/** The result is plain data, faults included, so that it can come from a worker. */
export async function readOpenCvFile(job: OpenCvJob): Promise<OpenCvReading> {
  const warnings: Issue[] = [];
  const name = displayUrl(job.url);
  const warn = (cause: string): void =>
    void warnings.push(warning(IssueCode.featureUnsupported, name, `${name}: ${cause}`));
  try {
    return { calibration: readCalibration(job, warn), warnings };
  } catch (error) {
    return { fault: messageOf(error) };
  }
}
