import * as v from "valibot";
import { ConfigurationDocument } from "../config/configuration-document.js";
import { parseDocument } from "../config/parse-document.js";
import { CommandError } from "../errors/command-error.js";
import { type Issue, IssueCode } from "../errors/issues.js";
import { shorten } from "../errors/shorten.js";
import { isRecord } from "../errors/validation.js";
import { fileError } from "../files/read-file.js";
import { isFileContent, toBytes } from "./csv-table.js";
import type { CueAssignment, Value } from "./types.js";

const FORMAT_VERSION = 1;
const MAX_ENTRIES = 10_000;
const LIST = "configuration";

export type Parameter = { readonly name: string; readonly constant?: never } | { name?: never; constant: Value };

/** A calculation, which knows its place in its file. */
export interface Entry {
  readonly target: string;
  readonly function: string;
  readonly parameters: readonly Parameter[];
  error(cause: string): CommandError;
}

const NAME = v.pipe(
  v.string(),
  v.trim(),
  v.check((name) => name !== "", "must not be empty"),
);
const PARAMETER = v.union([v.string(), v.pipe(v.number(), v.finite()), v.boolean(), v.null()], "a name or a constant");
const CALCULATION = v.object({ target: NAME, function: NAME, parameters: v.array(PARAMETER) });
const ASSIGNMENT = v.object({ cue: NAME, measurements: v.array(NAME) });
const VERSION = v.optional(v.pipe(v.number(), v.integer("a whole number"), v.minValue(0, "0 or more")), 0);

function toDocument(file: unknown, fileName: string): ConfigurationDocument {
  if (!isFileContent(file)) return new ConfigurationDocument(fileName, "", isRecord(file) ? file : { [LIST]: file });
  const bytes = toBytes(file);
  const bare = parseDocument(fileName, bytes, LIST);
  return isRecord(bare.root[LIST]) ? parseDocument(fileName, bytes) : bare;
}

/** A file is a list, or an object with a version and the list. */
function openList(file: unknown, fileName: string): { document: ConfigurationDocument; indices: number[] } {
  const document = toDocument(file, fileName);
  const version = document.read(VERSION, ["format_version"]);
  if (version > FORMAT_VERSION) {
    const cause = `is ${version}, but this release reads versions up to ${FORMAT_VERSION}; update babylon-model-tracker`;
    throw document.error(["format_version"], cause);
  }
  const list = document.get([LIST]);
  const refuse = (cause: string): Error => fileError(IssueCode.invalidConfiguration, fileName, cause);
  if (!Array.isArray(list)) throw refuse(`must hold a list, or an object with the list as "${LIST}"`);
  if (list.length > MAX_ENTRIES) throw refuse(`has over ${MAX_ENTRIES} entries`);
  return { document, indices: [...list.keys()] };
}

function toParameter(given: Value): Parameter {
  if (typeof given !== "string") return { constant: given };
  return given.includes('"') ? { constant: given.trim().slice(1, -1) } : { name: given.trim() };
}

export function readCalculations(file: unknown, fileName: string): { entries: Entry[]; warnings: Issue[] } {
  const { document, indices } = openList(file, fileName);
  const entries = indices.map((i): Entry => {
    const { target, function: called, parameters } = document.read(CALCULATION, [LIST, i]);
    const error = (cause: string): CommandError =>
      new CommandError({ ...document.error([LIST, i], `"${shorten(target)}" ${cause}`).toJSON(), info: target });
    return { target, function: called, parameters: parameters.map(toParameter), error };
  });
  return { entries, warnings: document.warnings };
}

/** Files in use name cues and measurements that they have since lost, so those are warnings. */
export function readAssignments(
  file: unknown,
  fileName: string,
  isCue: (name: string) => boolean,
  isSelectable: (name: string) => boolean,
): { assignments: CueAssignment[]; warnings: Issue[] } {
  const { document, indices } = openList(file, fileName);
  const assignments = indices.map((i) => {
    const { cue, measurements } = document.read(ASSIGNMENT, [LIST, i]);
    const warn = (cause: string): void => document.warn([LIST, i], `"${shorten(cue)}" ${cause}`);
    if (!isCue(cue)) warn("is never drawn: the references define no such cue");
    const unknown = measurements.filter((name) => !isSelectable(name));
    if (unknown.length) warn(`is assigned to unknown measurements: ${shorten(unknown.join(", "))}`);
    return { cue, measurements };
  });
  return { assignments, warnings: document.warnings };
}
