import sharp from "sharp";
import { messageOf } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import type { FileAccess } from "../../files/file-access.js";
import { noteIn } from "../../files/frame-note.js";
import { fileError, readFile } from "../../files/read-file.js";
import { fileNameOf } from "../../files/urls.js";
import { adviceForContent, adviceForName, decodeFrameFile } from "../../models/images/frame-files.js";
import type { Frame } from "../../tracking/types.js";

async function decodeWithSharp(bytes: Uint8Array): Promise<Frame> {
  try {
    const image = sharp(bytes, { autoOrient: true, failOn: "error" }).toColourspace("srgb").ensureAlpha();
    const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, data };
  } catch (error) {
    throw new Error(adviceForContent(bytes) ?? `is not a readable image: ${messageOf(error).split("\n")[0]}`);
  }
}

/** Decodes an image to RGBA, upright as a browser shows it. A recorded one has a note. */
export async function readImage(url: string, files: FileAccess): Promise<Frame & { readonly note?: string }> {
  // A video may be too large to read whole.
  const advice = adviceForName(fileNameOf(url));
  if (advice) throw fileError(IssueCode.frameGrabFailed, url, advice);
  const bytes = await readFile(files, url, IssueCode.fileRead);
  try {
    const frame = decodeFrameFile(bytes) ?? (await decodeWithSharp(bytes));
    const note = noteIn(bytes);
    return note === undefined ? frame : { ...frame, note };
  } catch (error) {
    throw fileError(IssueCode.frameGrabFailed, url, messageOf(error));
  }
}
