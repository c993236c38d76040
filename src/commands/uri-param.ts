import * as v from "valibot";
import type { ConfigurationDocument } from "../config/configuration-document.js";
import { text } from "../config/schema.js";
import { resolveUri } from "../config/uris.js";
import { PARAM } from "./command-context.js";

/** Older clients give the URI by itself. */
export function readUriParam(call: ConfigurationDocument): string {
  const isBare = typeof call.get(PARAM) === "string";
  call.read(isBare ? text : v.object({ uri: text }, 'an object such as { uri: "project-dir:file" }'), PARAM);
  return resolveUri(call, isBare ? PARAM : [...PARAM, "uri"]);
}
