import { IssueCode } from "../../errors/issues.js";
import { fileError } from "../../files/read-file.js";
import { causeIn, type LogLine, startFfmpeg } from "./ffmpeg.js";
import type { HdrSignal } from "./tone-mapping.js";

/** What decoding needs to know beforehand, of a file's first video stream and of ffmpeg. */
export interface VideoFacts {
  /** Before any rotation. */
  readonly storedSize: readonly number[];
  readonly hasSquarePixels: boolean;
  readonly hdr?: HdrSignal;
  /** `-fps_mode` came with ffmpeg 5.1, and ffmpeg 9 no longer has its forerunner `-vsync`. */
  readonly knowsFpsMode: boolean;
}

/** That of ffmpeg 5.1. Libraries have a version even where a nightly build has none. */
const FIRST_LIBAVFORMAT_WITH_FPS_MODE = { major: 59, minor: 27 };
/** A file's own tags are logged too, so there is no telling how much comes. */
const MAX_LOG_LINES = 10_000;

const ADVICE: readonly (readonly [sign: RegExp, advice: string])[] = [
  [/moov atom not found/, "its index is missing, so the recording or the copy did not finish"],
  [/Is a directory/, 'for a folder of images, give the source the type "imageSequence"'],
];

function refusal(url: string, log: readonly LogLine[]): Error {
  const errors = log.filter(({ isError }) => isError);
  const last = errors.at(-1);
  if (!last) {
    const cause = `needs ffmpeg 4.4 or later, but the one on the PATH does not run: ${log.at(-1)?.text ?? "it stopped"}`;
    return fileError(IssueCode.featureUnsupported, url, cause);
  }
  const advice = ADVICE.filter(([sign]) => errors.some(({ text }) => sign.test(text))).map(([, text]) => text);
  return fileError(IssueCode.frameGrabFailed, url, `is not a readable video: ${[causeIn(last), ...advice].join("; ")}`);
}

function hdrSignalOf(stream: string): HdrSignal | undefined {
  const transfer = /arib-std-b67/.test(stream) ? "hlg" : /smpte2084/.test(stream) ? "pq" : undefined;
  return transfer && { transfer, isWideGamut: !/\/bt709\//.test(stream) };
}

function knowsFpsMode(lines: readonly string[]): boolean {
  const version = /^\s*libavformat +(\d+)\. *(\d+)/m.exec(lines.join("\n"));
  const { major, minor } = FIRST_LIBAVFORMAT_WITH_FPS_MODE;
  return !version || (Number(version[1]) - major || Number(version[2]) - minor) >= 0;
}

/** Reads what ffmpeg says of a file when it has nothing to write. Many an ffmpeg comes without ffprobe. */
export async function probeVideo(url: string): Promise<VideoFacts> {
  const log: LogLine[] = [];
  const run = await startFfmpeg(url, "info", [], (line) => log.length < MAX_LOG_LINES && log.push(line));
  await run.succeeded;
  const lines = log.map(({ text }) => text);
  if (!lines.some((line) => line.startsWith("Input #0"))) throw refusal(url, log);
  const stream = lines.find((line) => /^\s*Stream #0:\S+ Video: /.test(line) && !line.includes("(attached pic)"));
  if (!stream) {
    const cause = "has no video stream, only sound or data; name the file that holds the pictures";
    throw fileError(IssueCode.frameGrabFailed, url, cause);
  }
  // The container's ratio comes last, and wins over the codec's.
  const pixelAspect = stream.match(/(?<=SAR )\d+:\d+/g)?.at(-1) ?? "1:1";
  return {
    storedSize: /, (\d+)x(\d+)/.exec(stream)?.slice(1).map(Number) ?? [],
    hasSquarePixels: pixelAspect === "1:1",
    hdr: hdrSignalOf(stream),
    knowsFpsMode: knowsFpsMode(lines),
  };
}
