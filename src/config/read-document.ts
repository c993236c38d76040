// The build keeps this module out of the worker that every app ships, which is why its answer is a promise.
import type { ConfigurationDocument } from "./configuration-document.js";
import { parseDocument } from "./parse-document.js";

export async function readDocument(...file: Parameters<typeof parseDocument>): Promise<ConfigurationDocument> {
  return parseDocument(...file);
}
