import * as v from "valibot";
import { changePart, withMeshes } from "../anchors/edit-parts.js";
import { checkNamesDiffer, colourWarnings, loadParts, namesOf, type Part } from "../anchors/model-parts.js";
import type { ConfigurationDocument } from "../config/configuration-document.js";
import { automaticName, blankModel } from "../config/model-definitions.js";
import { flag, modelSchema, text } from "../config/schema.js";
import { CommandError, notPossible } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { KeyPath } from "../errors/validation.js";
import { type CommandContext, type Handler, NO_PARAM, PARAM } from "./command-context.js";
import type { ModelInfo } from "./command-types.js";

const { name: optionalName, ...properties } = modelSchema.entries;
const { enabled, occluder, transform } = properties;
const namedSchema = v.object({ name: text, ...properties });
const meshSchema = v.object({
  positions: v.instance(Float32Array, "a Float32Array"),
  indices: v.instance(Uint32Array, "a Uint32Array"),
  // `checkedColours` checks these, also for the meshes that a session is opened with.
  colors: v.optional(v.any()),
});
const meshPartSchema = v.object({ name: optionalName, mesh: meshSchema, enabled, occluder, transform });

function indexOf(parts: readonly Part[], name: string): number {
  const index = parts.findIndex((part) => part.name === name);
  if (index >= 0) return index;
  const names = parts.map((part) => part.name).join(", ") || "none";
  const message = `There is no model named "${name}"; the models are: ${names}`;
  throw new CommandError({ errorCode: IssueCode.modelNotFound, info: name, message });
}

export async function replaceParts({ anchor, files, onIssue }: CommandContext, parts: readonly Part[]): Promise<void> {
  if (anchor.poster) throw notPossible(`"${anchor.name}" is a poster, which has no models`);
  checkNamesDiffer(parts);
  anchor.setParts(await loadParts(parts, files, colourWarnings(anchor.parameters, onIssue)));
}

function changeParts(context: CommandContext, call: ConfigurationDocument, paths: KeyPath[]): Promise<void> {
  const parts = [...context.anchor.parts];
  for (const path of paths) {
    const given = call.read(namedSchema, path);
    const index = indexOf(parts, given.name);
    parts[index] = changePart(parts[index], given, call, path);
  }
  return replaceParts(context, parts);
}

function infoOf({ name, uri, enabled, occluder, useLines, scale, partToModel: { t, q } }: Part): ModelInfo {
  return { name, uri, enabled, occluder, useLines, transform: { t: [...t], q: [...q], r: [...q], s: [...scale] } };
}

const removeAllModels: Handler = (context, call) => {
  call.read(NO_PARAM, PARAM);
  return replaceParts(context, []);
};

export const PART_COMMANDS: Readonly<Record<string, Handler>> = {
  async addModel(context, call) {
    const { parts } = context.anchor;
    const given = call.read(v.object({ name: v.nullish(v.string()), ...properties }), PARAM);
    const name = given.name || automaticName(namesOf(parts));
    await replaceParts(context, [...parts, changePart(blankModel(name), given, call, PARAM)]);
    return { addedModel: name };
  },
  async addModelData(context, call) {
    const given = call.read(v.object({ models: v.array(meshPartSchema), replace: v.optional(flag) }), PARAM);
    const { all, added } = withMeshes(context.anchor.parts, given, call);
    await replaceParts(context, all);
    return { addedModels: added.map(({ name }) => ({ name })) };
  },
  removeModel(context, call) {
    const { parts } = context.anchor;
    const { modelName } = call.read(v.object({ modelName: text }), PARAM);
    return replaceParts(context, parts.toSpliced(indexOf(parts, modelName), 1));
  },
  removeAllModels,
  removeAllModel: removeAllModels,
  setModelProperties: (context, call) => changeParts(context, call, [PARAM]),
  setModelProperty(context, call) {
    const property = v.picklist(Object.keys(properties));
    const given = call.read(v.object({ name: text, property, value: v.unknown() }), PARAM);
    call.set(PARAM, { name: given.name, [given.property]: given.value }, call.name);
    return changeParts(context, call, [PARAM]);
  },
  setMultipleModelProperties(context, call) {
    const { models } = call.read(v.object({ models: v.array(v.unknown()) }), PARAM);
    const paths = models.map((_, i) => [...PARAM, "models", i]);
    return changeParts(context, call, paths);
  },
  setModelPropertiesForAll(context, call) {
    const given = call.read(v.object(properties), PARAM);
    const parts = context.anchor.parts.map((part) => changePart(part, given, call, PARAM));
    return replaceParts(context, parts);
  },
  getModelProperties({ anchor }, call) {
    call.read(NO_PARAM, PARAM);
    return { info: anchor.parts.map(infoOf) };
  },
};
