import type { ConfigurationDocument } from "../config/configuration-document.js";
import { readDocument } from "../config/read-document.js";
import { resolveUri } from "../config/uris.js";
import { messageOf } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { KeyPath } from "../errors/validation.js";
import { readFile } from "../files/read-file.js";
import { boundsOf } from "../geometry/bounds.js";
import type { ModelFiles } from "../models/decoders.js";
import { loadModel } from "../models/load-model.js";
import { countPoses } from "../workspace/layout.js";
import { GEOMETRIES, workSpacesSchema } from "../workspace/schema.js";
import type { WorkSpaceDefinition } from "../workspace/types.js";

/** Past this, one search takes long enough to be felt. */
const MANY_ROLLED_POSES = 5000;

/** Zeros, empty lists and a transformation that moves nothing: what Unity writes for a parameter that is not set. */
function isBlank(value: unknown): boolean {
  return !value || !/[1-9]|^"/.test(JSON.stringify(value).replace(/0,0,0,1]|s":.1,1,1]/g, ""));
}

function warnOfOtherGeometries(definition: WorkSpaceDefinition, document: ConfigurationDocument, path: KeyPath): void {
  for (const end of ["origin", "destination"] as const) {
    const { type = end === "origin" ? "baseSphere" : "boundingBox", parameters = {} } = definition[end] ?? {};
    for (const [key, value] of Object.entries(parameters)) {
      if (!(key in GEOMETRIES[type] || isBlank(value)))
        document.warn([...path, end, "parameters", key], `has no effect on a ${type}`);
    }
  }
}

async function withBoxOfModelFile(
  definition: WorkSpaceDefinition,
  document: ConfigurationDocument,
  path: KeyPath,
  files: ModelFiles,
): Promise<WorkSpaceDefinition> {
  const { destination } = definition;
  if (destination?.type === "sphere" || destination?.type === "plane") return definition;
  if (!destination?.parameters?.modelURI) return definition;
  const uriPath = [...path, "destination", "parameters", "modelURI"];
  if (destination.parameters.boundingBoxMin) {
    document.warn(uriPath, "has no effect: the box's corners are given");
    return definition;
  }
  const bounds = boundsOf([await loadModel(resolveUri(document, uriPath), files)]);
  return { ...definition, destination: { parameters: { boundingBoxMin: bounds?.min, boundingBoxMax: bounds?.max } } };
}

/** The checked WorkSpaces of the `VisionLibWorkSpacesConfig` at `path`. They refer to no file any more. */
export async function readWorkSpaces(
  document: ConfigurationDocument,
  path: KeyPath,
  files: ModelFiles,
): Promise<WorkSpaceDefinition[]> {
  const { workSpaces } = document.read(workSpacesSchema, path);
  const listPath = [...path, "workSpaces"];
  for (const [i, each] of workSpaces.entries()) warnOfOtherGeometries(each, document, [...listPath, i]);
  try {
    const { rolledPoses } = countPoses(workSpaces);
    if (rolledPoses > MANY_ROLLED_POSES) {
      document.warn(listPath, `has ${rolledPoses} poses with their roll steps, so finding the object will be slow`);
    }
  } catch (error) {
    throw document.error(listPath, `is too large: ${messageOf(error)}`);
  }
  return Promise.all(workSpaces.map((each, i) => withBoxOfModelFile(each, document, [...listPath, i], files)));
}

/** The same from a file. Its URIs are read as those of `referrer`, which named it and gets its warnings. */
export async function readWorkSpaceFile(
  referrer: ConfigurationDocument,
  url: string,
  files: ModelFiles,
): Promise<WorkSpaceDefinition[]> {
  const document = await readDocument(url, await readFile(files, url, IssueCode.fileRead));
  document.baseUrl = referrer.baseUrl;
  document.schemes = referrer.schemes;
  const workSpaces = await readWorkSpaces(document, [], files);
  referrer.warnings.push(...document.warnings);
  return workSpaces;
}

/** Those of the anchor at `path`. `workSpaceDefinition` may also be one bare WorkSpace. */
export async function readAnchorWorkSpaces(
  document: ConfigurationDocument,
  path: KeyPath,
  files: ModelFiles,
): Promise<WorkSpaceDefinition[]> {
  const [inline, uri] = ["workSpaceDefinition", "workSpaceDefinitionURI"].map((key) => [...path, key]);
  const given = document.get(inline);
  if (!given) return readWorkSpaceFile(document, resolveUri(document, uri), files);
  if (document.get(uri)) document.warn(uri, "has no effect: workSpaceDefinition is given as well");
  if (document.get([...inline, "origin"])) {
    document.set(inline, { type: "VisionLibWorkSpacesConfig", version: 1, workSpaces: [given] }, document.name);
  }
  return readWorkSpaces(document, inline, files);
}
