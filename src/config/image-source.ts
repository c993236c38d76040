import { messageOf } from "../files/command-error.js";
import type { FileAccess } from "../files/file-access.js";
import { IssueCode } from "../files/issues.js";
import { displayUrl } from "../files/urls.js";
import type { KeyPath } from "../files/validation.js";
import type { Pose } from "../geometry/pose.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import { listImageSequence } from "./image-sequence.js";
import { type Input, imageSourceSchema, toPose } from "./schema.js";
import type { ImageSource } from "./types.js";
import { resolveUri } from "./uris.js";

/** The source that `useImageSource` names, or else the first. */
function pathOfChosenSource(document: ConfigurationDocument, input: Input): KeyPath | undefined {
  const names = input?.imageSources?.map(({ name }) => name) ?? [];
  const index = input?.useImageSource ? names.indexOf(input.useImageSource) : 0;
  if (index < 0) {
    const choices = names.filter(Boolean).join(", ") || "none";
    throw document.error(["input", "useImageSource"], `is "${input?.useImageSource}", but the sources are: ${choices}`);
  }
  return names.length ? ["input", "imageSources", index] : undefined;
}

export async function readImageSource(
  document: ConfigurationDocument,
  input: Input,
  files: FileAccess,
): Promise<{ imageSource: ImageSource; initPose?: Pose }> {
  const path = pathOfChosenSource(document, input);
  if (!path) return { imageSource: { type: "camera" } };
  const { type, data } = document.read(imageSourceSchema, path);
  const calibration = data?.calibration;
  const initPose = data?.initPose && toPose(data.initPose);
  if (type === "camera") return { imageSource: { type, calibration }, initPose };

  const uriPath = [...path, "data", "uri"];
  const uri = resolveUri(document, uriPath);
  const frames = await listImageSequence(uri, files).catch((error: unknown) => {
    throw document.error(uriPath, `cannot be listed: ${messageOf(error)} (${displayUrl(uri)})`, IssueCode.fileRead);
  });
  if (!frames.length) throw document.error(uriPath, `matches no image (${displayUrl(uri)})`, IssueCode.fileRead);
  if (!calibration) document.warn(path, "has no calibration, so the focal length is a guess", IssueCode.noCalibration);
  return { imageSource: { type, uri, frames, calibration }, initPose };
}
