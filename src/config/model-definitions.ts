import { IssueCode } from "../errors/issues.js";
import type { KeyPath } from "../errors/validation.js";
import { IDENTITY, type Pose } from "../geometry/pose.js";
import type { Vector3 } from "../geometry/vector.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import type { Parameters } from "./parameter-schema.js";
import { type ModelInput, toPose } from "./schema.js";
import { resolveUri } from "./uris.js";

/** A model file and its place in the tracked object. */
export interface ModelDefinition {
  readonly name: string;
  /** As it was given; empty for a part that has no file yet. */
  readonly uri: string;
  /** Absolute, or empty. */
  readonly url: string;
  readonly enabled: boolean;
  readonly occluder: boolean;
  /** The file's lines are the edges, in place of those found in its surface. */
  readonly useLines: boolean;
  /** Along the file's axes, before `partToModel`. */
  readonly scale: Vector3;
  /** In model units. */
  readonly partToModel: Pose;
  /** The parameter that made this part, unless that is `models`. */
  readonly parameter?: "modelURI" | "occlusionModelURI";
}

/** A part with all defaults. */
export function blankModel(name: string): ModelDefinition {
  return {
    name,
    uri: "",
    url: "",
    enabled: true,
    occluder: false,
    useLines: false,
    scale: [1, 1, 1],
    partToModel: IDENTITY,
  };
}

/** The first `Model_n` that is free. */
export function automaticName(taken: ReadonlySet<string>): string {
  let number = 0;
  while (taken.has(`Model_${number}`)) number++;
  return `Model_${number}`;
}

/** `model` with the fields that `given` has, but for its name. `given` is what `modelSchema` read at `path`. */
export function updateModel(
  model: ModelDefinition,
  given: ModelInput,
  document: ConfigurationDocument,
  path: KeyPath,
): ModelDefinition {
  const { uri = model.uri, enabled = model.enabled, occluder = model.occluder, useLines = model.useLines } = given;
  const { t = model.partToModel.t, r, q = r ?? model.partToModel.q, s = model.scale } = given.transform ?? {};
  const url = given.uri === undefined ? model.url : given.uri && resolveUri(document, [...path, "uri"]);
  return { ...model, uri, url, enabled, occluder, useLines, scale: s, partToModel: toPose({ t, q }) };
}

/**
 * The entries of `models`, then `modelURI` and `occlusionModelURI`. `path` leads to the parameters, and
 * `listPath` to what holds `models`.
 */
export function readModelDefinitions(
  document: ConfigurationDocument,
  path: KeyPath,
  parameters: Parameters,
  listPath: KeyPath = path,
): ModelDefinition[] {
  const { models = [] } = parameters;
  const taken = new Set<string>();
  for (const [i, { name }] of models.entries()) {
    if (name && taken.has(name)) {
      const cause = `is "${name}", which an earlier model already has`;
      throw document.error([...listPath, "models", i, "name"], cause, IssueCode.duplicateModelName);
    }
    if (name) taken.add(name);
  }
  const named = (name = automaticName(taken)): ModelDefinition => {
    taken.add(name);
    return blankModel(name);
  };
  const definitions = models.map((given, i) =>
    updateModel(named(given.name), given, document, [...listPath, "models", i]),
  );
  for (const parameter of ["modelURI", "occlusionModelURI"] as const) {
    const uri = parameters[parameter];
    if (!uri) continue;
    const url = resolveUri(document, [...path, parameter]);
    definitions.push({ ...named(), uri, url, occluder: parameter === "occlusionModelURI", parameter });
  }
  return definitions;
}
