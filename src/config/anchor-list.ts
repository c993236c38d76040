import * as v from "valibot";
import { IssueCode } from "../errors/issues.js";
import { isRecord, type KeyPath } from "../errors/validation.js";
import { type AnchorConfiguration, readAnchor, warnOfIdleParameters } from "./anchor-configuration.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import { generationsOf, type Parameters, parametersSchema } from "./parameter-schema.js";
import { either, flag, modelSchema, text } from "./schema.js";
import { didYouMean } from "./suggestions.js";
import type { Recognition } from "./types.js";

/** Each anchor is searched for in every frame, so more could not be tracked at any useful rate. */
export const MAX_ANCHORS = 256;

export const anchorSchema = v.object({
  name: text,
  enabled: v.optional(flag),
  models: v.optional(v.array(modelSchema)),
  parameters: v.optional(parametersSchema),
  workSpaceDefinition: v.optional(v.looseObject({}, "an object")),
  workSpaceDefinitionURI: v.optional(text),
});
export type AnchorInput = v.InferOutput<typeof anchorSchema>;

export const recognitionSchema = either(
  isRecord,
  v.object({ anchors: v.optional(v.array(text)), resumeOnLoss: v.optional(flag) }),
  flag,
);

export interface AnchorEntry extends AnchorConfiguration {
  readonly name: string;
  readonly enabled: boolean;
  /** The parameters that it does not inherit. Absent for the one object of a single tracker. */
  readonly own?: Parameters;
  /** Where the document has it. */
  readonly path: KeyPath;
  /** Whether it has `workSpaceDefinition` or `workSpaceDefinitionURI`. */
  readonly hasWorkSpaces: boolean;
}

/** `given` is what `anchorSchema` read at `path`. What it leaves out comes from `shared`. */
export function readAnchorEntry(
  document: ConfigurationDocument,
  path: KeyPath,
  { name, enabled = true, models, parameters: own = {}, workSpaceDefinition, workSpaceDefinitionURI }: AnchorInput,
  shared: Pick<AnchorConfiguration, "parameters" | "initPose">,
): AnchorEntry {
  const at = [...path, "parameters"];
  warnOfIdleParameters(document, at, own);
  if (models && own.models) document.warn([...at, "models"], "has no effect: the anchor's own models replace it");
  for (const key of Object.keys(own).filter((key) => key.startsWith("record"))) {
    document.warn([...at, key], "has no effect: it belongs to the tracker's own parameters");
  }
  const inherited = Object.entries(shared.parameters).filter(
    ([key]) => key !== "initPose" && generationsOf(key).every((same) => document.get([...at, same]) === undefined),
  );
  for (const [key, value] of inherited) document.set([...at, key], value, document.name);
  const parameters = { ...own, ...Object.fromEntries(inherited), ...(models && { models }) };
  const anchor = readAnchor(document, at, parameters, models && path);
  const hasWorkSpaces = Boolean(workSpaceDefinition ?? workSpaceDefinitionURI);
  return {
    ...anchor,
    name,
    enabled,
    path,
    own: { ...own, ...(models && { models }) },
    hasWorkSpaces,
    initPose: anchor.initPose ?? shared.initPose,
  };
}

/** `given` is what `recognitionSchema` read at `path`, and `names` are the anchors that exist. */
export function readRecognition(
  document: ConfigurationDocument,
  path: KeyPath,
  given: Recognition | boolean | null | undefined,
  names: readonly string[],
): Recognition | undefined {
  if (!given) return undefined;
  if (given === true) return {};
  for (const [i, name] of given.anchors?.entries() ?? []) {
    const cause = `is "${name}", which is no anchor${didYouMean(name, names)}`;
    if (!names.includes(name)) throw document.error([...path, "anchors", i], cause, IssueCode.anchorNotFound);
  }
  return given;
}
