// The build puts this in the place of config/read-document.ts, which only an app with a `.vl` file needs.
import { ConfigurationDocument } from "../../config/configuration-document.js";
import type { parseDocument } from "../../config/parse-document.js";
import { CommandError, messageOf } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import { fileError } from "../../files/read-file.js";
import { runDecoder } from "./decoding-client.js";

export async function readDocument(...file: Parameters<typeof parseDocument>): Promise<ConfigurationDocument> {
  const fields = await runDecoder("json", file).catch((error: unknown) => {
    throw error instanceof CommandError ? error : fileError(IssueCode.fileRead, file[0], messageOf(error));
  });
  return Object.assign(new ConfigurationDocument("", ""), fields);
}
