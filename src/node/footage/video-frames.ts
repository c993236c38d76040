import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import { fileError } from "../../files/read-file.js";
import type { Frame } from "../../tracking/types.js";
import { causeIn, type LogLine, startFfmpeg } from "./ffmpeg.js";
import { toneMapper } from "./tone-mapping.js";
import { probeVideo, type VideoFacts } from "./video-probe.js";

export interface VideoOptions {
  /** The size that a calibration was made for. If the video is stored in it, its pixels are not made square. */
  readonly calibratedSize?: { readonly width: number; readonly height: number };
  /** Hears of damage, after the last frame. By default it is a warning of the process. */
  readonly onIssue?: (issue: Issue) => void;
}

const HEADER_END = "ENDHDR\n";
/** Bytes a pixel. */
const PIXEL_SIZES = { rgba: 4, rgb48be: 6 };
/** As in a browser, one side grows and none shrinks. ffmpeg has by then turned the image, and its `sar` with it. */
const TO_SQUARE_PIXELS = "scale=w='round(iw*max(sar,1))':h='round(ih/min(sar,1))'";

/** Splits a stream of images in the PAM format, whose headers give the size after ffmpeg has turned them upright. */
async function* splitImages(stream: AsyncIterable<Buffer>, pixelSize: number): AsyncGenerator<Frame> {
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
        frame = { width, height, data: new Uint8Array(pixelSize * width * height) };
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

function outputArguments(facts: VideoFacts, pixelFormat: string, { calibratedSize }: VideoOptions): string[] {
  const sides = calibratedSize ? [calibratedSize.width, calibratedSize.height] : [];
  const isCalibratedAsStored = String(sides.sort()) === String(facts.storedSize.toSorted());
  return [
    // The capital V leaves out cover pictures.
    ...["-map", "0:V:0", facts.knowsFpsMode ? "-fps_mode" : "-vsync", "passthrough"],
    ...(facts.hasSquarePixels || isCalibratedAsStored ? [] : ["-vf", TO_SQUARE_PIXELS]),
    ...["-f", "image2pipe", "-c:v", "pam", "-pix_fmt", pixelFormat, "-"],
  ];
}

/** Sound videos cause two errors: the writer minds uneven frame times, and the JPEG decoder a webcam's own tags. */
function isFault({ isError, speaker, text }: LogLine): boolean {
  if (speaker.includes("image2pipe") || text.includes("APP fields")) return false;
  return isError || /corrupt/i.test(text);
}

function failure(url: string, fault: LogLine | undefined): Error {
  if (fault && /Unrecognized option|No such filter|Unknown encoder|decoder.* (not )?found/i.test(fault.text)) {
    const cause = `needs a full build of ffmpeg 4.4 or later; the one on the PATH says: ${fault.text}`;
    return fileError(IssueCode.featureUnsupported, url, cause);
  }
  const cause = fault ? causeIn(fault) : "ffmpeg gave no further frame";
  return fileError(IssueCode.frameGrabFailed, url, `is not a readable video: ${cause}`);
}

/**
 * Every frame of a video once, as a player shows it: upright, with square pixels, and HDR tone-mapped.
 * It is decoded by the `ffmpeg` on the PATH. Ending the iteration ends ffmpeg.
 */
export async function* videoFrames(url: string, options: VideoOptions = {}): AsyncGenerator<Frame> {
  const { onIssue = ({ message }: Issue): void => process.emitWarning(message) } = options;
  const facts = await probeVideo(url);
  const toneMap = facts.hdr && toneMapper(facts.hdr);
  const pixelFormat = toneMap ? "rgb48be" : "rgba";
  let fault: LogLine | undefined;
  const run = await startFfmpeg(url, "warning", outputArguments(facts, pixelFormat, options), (line) => {
    if (!fault && isFault(line)) fault = line;
  });
  try {
    let count = 0;
    for await (const frame of splitImages(run.output, PIXEL_SIZES[pixelFormat])) {
      count++;
      yield toneMap ? { ...frame, data: toneMap(frame.data) } : frame;
    }
    if (!(await run.succeeded) || !count) throw failure(url, fault);
    if (!fault) return;
    const cause = `is cut short or damaged, so frames may be missing or spoilt; ${count} could be read (${causeIn(fault)})`;
    const { errorCode, info, message } = fileError(IssueCode.frameGrabFailed, url, cause);
    onIssue(warning(errorCode, info, message));
  } finally {
    run.stop();
  }
}
