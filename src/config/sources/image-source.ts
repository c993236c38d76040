import { messageOf } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import type { KeyPath } from "../../errors/validation.js";
import { noteIn } from "../../files/frame-note.js";
import { displayUrl } from "../../files/urls.js";
import { toCalibration, warnOfDoubtfulDistortion } from "../cameras/written-calibration.js";
import type { ConfigurationDocument } from "../configuration-document.js";
import type { ConfigurationFile } from "../file-schema.js";
import { INERT_CAMERA_KEYS, warnOfInertKeys } from "../inert-keys.js";
import type { CameraSource, ImageSource } from "../types.js";
import { resolveUri } from "../uris.js";
import { listImageSequence } from "./image-sequence.js";
import { imageSourceSchema } from "./input-schema.js";
import { readSourceSettings, type SourceContext } from "./source-settings.js";

const RESOLUTIONS: Readonly<Record<string, string>> = { low: "640x480", medium: "1280x720", high: "1920x1080" };

const UNREACHABLE_SOURCES = new Map([
  ["ueye", 'a browser cannot reach uEye cameras; use "camera", or supply their frames with "inject"'],
  ["injectmultiview", 'only one camera is tracked at a time; use "inject"'],
]);

/** The source that `useImageSource` names, or else the first. */
function pathOfChosenSource(
  document: ConfigurationDocument,
  { input, inputs }: ConfigurationFile,
): KeyPath | undefined {
  const sources = inputs ?? input?.imageSources ?? [];
  if (inputs && input?.imageSources) document.warn(["input", "imageSources"], "has no effect: inputs replaces it");
  const wanted = input?.useImageSource;
  const names = sources.map(({ name }) => name);
  let index = wanted ? names.indexOf(wanted) : 0;
  if (index < 0) index = sources.findIndex(({ type = "camera" }) => type === wanted);
  if (index < 0 && (sources.length || wanted !== "camera")) {
    const choices = names.filter(Boolean).join(", ") || "none";
    throw document.error(["input", "useImageSource"], `is "${wanted}", but the sources are: ${choices}`);
  }
  if (!sources.length) return undefined;
  return inputs ? ["inputs", index] : ["input", "imageSources", index];
}

function checkType(document: ConfigurationDocument, path: KeyPath): void {
  const type = document.get(path);
  const reason = typeof type === "string" && UNREACHABLE_SOURCES.get(type.toLowerCase());
  if (reason) throw document.error(path, `is "${type}", but ${reason}`, IssueCode.featureUnsupported);
  // An override may bring a source into being just to name its device.
  if (type === undefined && document.get([...path.slice(0, -1), "data", "uri"]) === undefined) {
    document.set(path, "camera", document.name);
  }
}

function toResolution(name = "default"): CameraSource["resolution"] {
  const [width, height] = (RESOLUTIONS[name] ?? name).split("x").map(Number);
  return width ? { width, height } : undefined;
}

async function listFrames(
  { document, files }: SourceContext,
  path: KeyPath,
): Promise<{ uri: string; frames: string[] }> {
  const given = document.get(path);
  if (Array.isArray(given)) {
    const frames = given.map((_, i) => resolveUri(document, [...path, i]));
    return { uri: frames[0], frames };
  }
  const uri = resolveUri(document, path);
  const frames = await listImageSequence(uri, files).catch((error: unknown) => {
    throw document.error(path, `cannot be listed: ${messageOf(error)} (${displayUrl(uri)})`, IssueCode.fileRead);
  });
  if (!frames.length) throw document.error(path, `matches no image (${displayUrl(uri)})`, IssueCode.fileRead);
  return { uri, frames };
}

/** Recorded images bring their own calibration. */
async function isRecording(source: ImageSource, { files }: SourceContext): Promise<boolean> {
  const first = source.type === "imageSequence" ? source.frames[0] : "";
  return /\.(png|jpg)$/i.test(first) && (await files.read(first).then(noteIn, () => undefined)) !== undefined;
}

/** The source in use, and the path to its `data`. */
export async function readImageSource(
  context: SourceContext,
  file: ConfigurationFile,
): Promise<{ imageSource: ImageSource; dataPath: KeyPath; deviceID?: string }> {
  const { document } = context;
  const path = pathOfChosenSource(document, file);
  if (path) checkType(document, [...path, "type"]);
  const source = path ? document.read(imageSourceSchema, path) : { type: "camera" as const, data: undefined };
  const dataPath = [...(path ?? ["input"]), "data"];
  const data = source.data ?? {};
  const deviceID = file.input?.useDeviceID || data.useDeviceID || data.deviceID || data.device || undefined;
  if (data.calibration && data.undistort)
    warnOfDoubtfulDistortion(document, [...dataPath, "calibration"], data.calibration);
  const calibration = data.calibration && toCalibration(data.calibration);
  const shared = { SmartDownsamplingDisabled: file.input?.SmartDownsamplingDisabled, ...data, deviceID, calibration };
  const settings = await readSourceSettings(context, dataPath, shared);

  if (source.type === "camera") {
    warnOfInertKeys(document, dataPath, INERT_CAMERA_KEYS);
    const { position, unit, resolution, framerate } = source.data ?? {};
    const choice = { deviceID, position, unit, resolution: toResolution(resolution), frameRate: framerate };
    return { imageSource: { type: "camera", ...settings, ...choice }, dataPath, deviceID };
  }
  const { type } = source;
  const uriPath = [...dataPath, "uri"];
  const imageSource: ImageSource =
    type === "inject"
      ? { type, ...settings }
      : type === "video"
        ? { type, ...settings, uri: resolveUri(document, uriPath) }
        : { type, ...settings, ...(await listFrames(context, uriPath)) };
  const lacksCalibration = !settings.calibration && !context.needsNoCalibration && (type !== "inject" || deviceID);
  if (lacksCalibration && !(await isRecording(imageSource, context))) {
    const cause = `has no calibration${deviceID ? ` for "${deviceID}"` : ""}, so the focal length is estimated while tracking`;
    document.warn(dataPath.slice(0, -1), cause, IssueCode.noCalibration);
  }
  return { imageSource, dataPath, deviceID };
}
