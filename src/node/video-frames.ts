import { spawn } from "node:child_process";
import { once } from "node:events";
import { DOWNLOAD_TIMEOUT_MS } from "../files/file-access.js";
import { IssueCode } from "../files/issues.js";
import { fileError } from "../files/read-file.js";
import type { Frame } from "../tracking/types.js";
import { isLocal, toPath } from "./local-paths.js";
import { causeOf } from "./node-files.js";

const HEADER_END = "ENDHDR\n";
const MAX_LOG_LENGTH = 2000;

/** Splits a stream of RGBA images in the PAM format, whose headers give the size after ffmpeg has turned them upright. */
async function* splitImages(stream: AsyncIterable<Buffer>): AsyncGenerator<Frame> {
  let header = Buffer.alloc(0);
  let frame: Frame | undefined;
  let filled = 0;
  for await (let chunk of stream) {
    while (chunk.length) {
      if (!frame) {
        header = Buffer.concat([header, chunk]);
        const end = header.indexOf(HEADER_END);
        if (end < 0) break;
        const [width, height] =
          header
            .toString("latin1", 0, end)
            .match(/(?<=WIDTH |HEIGHT )\d+/g)
            ?.map(Number) ?? [];
        frame = { width, height, data: new Uint8Array(4 * width * height) };
        filled = 0;
        chunk = header.subarray(end + HEADER_END.length);
        header = Buffer.alloc(0);
      }
      const piece = chunk.subarray(0, frame.data.length - filled);
      frame.data.set(piece, filled);
      filled += piece.length;
      chunk = chunk.subarray(piece.length);
      if (filled < frame.data.length) break;
      yield frame;
      frame = undefined;
    }
  }
}

/** A playlist can name other files, so a local one stays off the network, and a remote one off the disk. */
function inputArguments(url: string): string[] {
  if (isLocal(url)) return ["-protocol_whitelist", "file", "-i", `file:${toPath(url)}`];
  return ["-protocol_whitelist", "http,https,tcp,tls", "-rw_timeout", `${1000 * DOWNLOAD_TIMEOUT_MS}`, "-i", url];
}

/** Every frame of a video once, decoded by the `ffmpeg` on the PATH. Ending the iteration ends ffmpeg. */
export async function* videoFrames(url: string): AsyncGenerator<Frame> {
  const output = ["-map", "0:v:0", "-vsync", "0", "-f", "image2pipe", "-c:v", "pam", "-pix_fmt", "rgba", "-"];
  const ffmpeg = spawn("ffmpeg", ["-nostdin", "-v", "error", ...inputArguments(url), ...output]);
  await once(ffmpeg, "spawn").catch((error: unknown) => {
    const cause = `needs ffmpeg on the PATH, which cannot be started (${causeOf(error)}); or use an image sequence`;
    throw fileError(IssueCode.featureUnsupported, url, cause);
  });
  const closed = new Promise((resolve) => ffmpeg.on("close", resolve));
  let log = "";
  ffmpeg.stderr.on("data", (text) => {
    log = (log + text).slice(-MAX_LOG_LENGTH);
  });
  try {
    yield* splitImages(ffmpeg.stdout);
    if ((await closed) === 0) return;
    const cause = log.trim().split("\n").at(-1)?.split(": ").at(-1) || "ffmpeg stopped";
    throw fileError(IssueCode.frameGrabFailed, url, `is not a readable video: ${cause}`);
  } finally {
    ffmpeg.kill("SIGKILL");
  }
}
