import { CommandError, messageOf } from "../errors/command-error.js";
import type { FileAccess } from "./file-access.js";
import { looksMisread } from "./text.js";
import { displayUrl, percentDecode } from "./urls.js";

/** A name that came from a file in a legacy encoding leads nowhere. */
const MISREAD_NAME = "; if the file that names it is in Shift-JIS or another legacy encoding, save that as UTF-8";

/** An error about a whole file, whose message starts with the file's name. */
export function fileError(errorCode: number, url: string, cause: string): CommandError {
  const name = displayUrl(url);
  return new CommandError({ errorCode, info: url.startsWith("data:") ? name : url, message: `${name}: ${cause}` });
}

function decodeDataUrl(url: string): Uint8Array {
  const comma = url.indexOf(",");
  const content = percentDecode(url.slice(comma + 1));
  if (!url.slice(0, comma).endsWith(";base64")) return new TextEncoder().encode(content);
  const binary = atob(content);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** Reads a file or a `data:` URL. A failure is a `CommandError` with the given code. */
export async function readFile(files: FileAccess, url: string, errorCode: number): Promise<Uint8Array> {
  try {
    return url.startsWith("data:") ? decodeDataUrl(url) : await files.read(url);
  } catch (error) {
    const advice = looksMisread(displayUrl(url)) ? MISREAD_NAME : "";
    throw fileError(errorCode, url, `cannot be read: ${messageOf(error)}${advice}`);
  }
}
