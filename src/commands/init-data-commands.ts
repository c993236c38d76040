import * as v from "valibot";
import type { ConfigurationDocument } from "../config/configuration-document.js";
import { parseDocument } from "../config/parse-document.js";
import { text } from "../config/schema.js";
import { resolveUri } from "../config/uris.js";
import { LOCAL_STORAGE, writeFile } from "../files/file-store.js";
import { IssueCode } from "../files/issues.js";
import { readFile } from "../files/read-file.js";
import type { KeyPath } from "../files/validation.js";
import { type CommandContext, type Handler, Later, PARAM } from "./command-context.js";
import { readWorkSpaces } from "./read-workspaces.js";

const DEFAULT_PREFIX = `${LOCAL_STORAGE}VisionLib/InitData_`;

/** Older clients give the URI by itself. */
function readUriParam(call: ConfigurationDocument): string {
  const isBare = typeof call.get(PARAM) === "string";
  call.read(isBare ? text : v.object({ uri: text }, 'an object such as { uri: "project-dir:file" }'), PARAM);
  return resolveUri(call, isBare ? PARAM : [...PARAM, "uri"]);
}

async function learn(context: CommandContext, document: ConfigurationDocument, path: KeyPath): Promise<Later> {
  const workSpaces = await readWorkSpaces(document, path, context.files);
  return new Later(context.anchor.initData.learn(workSpaces));
}

export const setWorkSpaces: Handler = (context, call) => learn(context, call, PARAM);

export const setWorkSpacesFromFile: Handler = async (context, call) => {
  const url = readUriParam(call);
  const document = parseDocument(url, await readFile(context.files, url, IssueCode.fileRead));
  document.schemes = context.schemes;
  const later = await learn(context, document, []);
  call.warnings.push(...document.warnings);
  return later;
};

export async function addInitDataFile({ anchor, files }: CommandContext, url: string): Promise<void> {
  await anchor.initData.addFile(url, await readFile(files, url, IssueCode.fileRead));
}

export const readInitData: Handler = (context, call) => addInitDataFile(context, readUriParam(call));

/** What is not a `.binz` name is the start of one, which the time completes. */
export const writeInitData: Handler = ({ anchor, store }, call) => {
  const isGiven = call.read(v.nullish(v.union([v.string(), v.looseObject({})], "a URI or { uri }")), PARAM);
  const given = isGiven && Object.keys(isGiven).length ? readUriParam(call) : DEFAULT_PREFIX;
  const uri = /\.binz$/i.test(given) ? given : `${given}${new Date().toISOString().replace(/[:.]/g, "-")}.binz`;
  const write = async (): Promise<{ uri: string }> => {
    await anchor.initData.whenIdle();
    await writeFile(store, uri, await anchor.initData.toFile(anchor.seenViews()));
    return { uri };
  };
  return anchor.initData.isLearning ? new Later(write()) : write();
};
