import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { IssueCode } from "../../errors/issues.js";
import { DOWNLOAD_TIMEOUT_MS } from "../../files/file-access.js";
import { fileError } from "../../files/read-file.js";
import { isLocal, toPath } from "../local-paths.js";
import { causeOf } from "../node-files.js";

export interface LogLine {
  readonly isError: boolean;
  /** The demuxer, decoder or filter that speaks; empty for ffmpeg itself. */
  readonly speaker: string;
  readonly text: string;
}

export interface FfmpegRun {
  readonly output: Readable;
  /** Whether it ended without failure. */
  readonly succeeded: Promise<boolean>;
  stop(): void;
}

/** `[h264 @ 0x55f2] [error] Invalid NAL unit size` */
const LOG_LINE = /^(.*?)\[(info|warning|error|fatal|panic)\] (.*)/;

function parseLogLine(line: string): LogLine {
  const [, speaker = "", level = "info", text = line] = LOG_LINE.exec(line) ?? [];
  return { isError: level !== "info" && level !== "warning", speaker, text };
}

/** A playlist can name other files, so a local one stays off the network, and a remote one off the disk. */
function inputArguments(url: string): string[] {
  if (isLocal(url)) return ["-protocol_whitelist", "file", "-i", `file:${toPath(url)}`];
  return ["-protocol_whitelist", "http,https,tcp,tls", "-rw_timeout", `${1000 * DOWNLOAD_TIMEOUT_MS}`, "-i", url];
}

/** Starts the `ffmpeg` on the PATH, with the file as its input. */
export async function startFfmpeg(
  url: string,
  logLevel: "info" | "warning",
  outputArguments: readonly string[],
  onLog: (line: LogLine) => void,
): Promise<FfmpegRun> {
  const options = ["-nostdin", "-v", `repeat+level+${logLevel}`, ...inputArguments(url), ...outputArguments];
  const ffmpeg = spawn("ffmpeg", options, { env: { ...process.env, AV_LOG_FORCE_NOCOLOR: "1" } });
  await once(ffmpeg, "spawn").catch((error: unknown) => {
    const cause = `needs ffmpeg on the PATH, which cannot be started (${causeOf(error)}); or use an image sequence`;
    throw fileError(IssueCode.featureUnsupported, url, cause);
  });
  createInterface({ input: ffmpeg.stderr }).on("line", (line) => onLog(parseLogLine(line)));
  return {
    output: ffmpeg.stdout,
    succeeded: new Promise((resolve) => ffmpeg.on("close", (code) => resolve(code === 0))),
    stop: () => void ffmpeg.kill("SIGKILL"),
  };
}

/** The cause alone: before it may stand the file's address, with an access token in it. */
export function causeIn({ text }: LogLine): string {
  return text.slice(text.lastIndexOf(": ") + 1).trim();
}
