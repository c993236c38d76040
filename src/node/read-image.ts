import sharp from "sharp";
import { messageOf } from "../files/command-error.js";
import type { FileAccess } from "../files/file-access.js";
import { IssueCode } from "../files/issues.js";
import { fileError, readFile } from "../files/read-file.js";
import type { Frame } from "../tracking/types.js";

/** Decodes an image to RGBA, upright as a browser shows it. */
export async function readImage(url: string, files: FileAccess): Promise<Frame> {
  const bytes = await readFile(files, url, IssueCode.fileRead);
  try {
    const image = sharp(bytes, { autoOrient: true, failOn: "error" }).toColourspace("srgb").ensureAlpha();
    const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, data };
  } catch (error) {
    throw fileError(IssueCode.frameGrabFailed, url, `is not a readable image: ${messageOf(error).split("\n")[0]}`);
  }
}
