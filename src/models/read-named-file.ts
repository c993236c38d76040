import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { FileAccess } from "../files/file-access.js";
import { readFile } from "../files/read-file.js";
import { looksMisread } from "../files/text.js";
import { displayUrl } from "../files/urls.js";

const ADVICE = "if the file that names it is in Shift-JIS or another legacy encoding, save that as UTF-8";

/** Reads a model, or a file that it needs. A name that came from a file in a legacy encoding leads nowhere. */
export async function readNamedFile(files: FileAccess, url: string): Promise<Uint8Array> {
  try {
    return await readFile(files, url, IssueCode.modelLoad);
  } catch (error) {
    if (!(error instanceof CommandError && looksMisread(displayUrl(url)))) throw error;
    const { errorCode, info, message } = error;
    throw new CommandError({ errorCode, info, message: `${message}; ${ADVICE}` });
  }
}
