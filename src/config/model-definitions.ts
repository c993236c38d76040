import { IssueCode } from "../files/issues.js";
import type { KeyPath } from "../files/validation.js";
import { IDENTITY, type Pose } from "../geometry/pose.js";
import type { Vector3 } from "../geometry/vector.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import { type Parameters, toPose } from "./schema.js";
import { resolveUri } from "./uris.js";

/** A model file and its place in the tracked object. */
export interface ModelDefinition {
  readonly url: string;
  readonly enabled: boolean;
  readonly occluder: boolean;
  /** Along the file's axes, before `partToModel`. */
  readonly scale: Vector3;
  /** In model units. */
  readonly partToModel: Pose;
}

/** The entries of `models`, and `modelURI`. `path` leads to the parameters. */
export function readModelDefinitions(
  document: ConfigurationDocument,
  path: KeyPath,
  { models = [], modelURI }: Parameters,
): ModelDefinition[] {
  const definitions = models.map(({ name, enabled = true, occluder = false, transform = {} }, i): ModelDefinition => {
    if (name && models.findIndex((other) => other.name === name) < i) {
      const cause = `is "${name}", which an earlier model already has`;
      throw document.error([...path, "models", i, "name"], cause, IssueCode.duplicateModelName);
    }
    const url = resolveUri(document, [...path, "models", i, "uri"]);
    return { url, enabled, occluder, scale: transform.s ?? [1, 1, 1], partToModel: toPose(transform) };
  });
  if (modelURI) {
    const url = resolveUri(document, [...path, "modelURI"]);
    definitions.push({ url, enabled: true, occluder: false, scale: [1, 1, 1], partToModel: IDENTITY });
  }
  return definitions;
}
