import { NOTE_REACH, noteIn } from "../files/frame-note.js";
import { displayUrl } from "../files/urls.js";
import { frameError, toBitmap } from "./bitmaps.js";
import type { FrameSource, SourceFrame } from "./frame-source.js";

/** Only for a file that the browser refuses are further decoders loaded. */
function decode(file: Blob, name: string): Promise<ImageBitmap> {
  return toBitmap(file, name).catch(async (error: unknown) => {
    const decoders = await import("../generated/decoders/frames.js").catch(() => undefined);
    const result = await decoders?.decodeRefusedFrame(file, name);
    if (typeof result === "object") return result;
    throw result ? frameError(result) : error;
  });
}

/** Every image of a sequence in turn, over and over. */
export class SequenceSource implements FrameSource {
  readonly isUnpaced = true;
  private position = 0;
  /** Loaded while the frame before it is tracked. */
  private ahead: Promise<SourceFrame>;

  constructor(
    private readonly urls: readonly string[],
    private readonly read: (url: string) => Promise<Blob>,
  ) {
    this.ahead = this.load();
  }

  nextFrame(): Promise<SourceFrame> {
    const current = this.ahead;
    this.ahead = this.load();
    return current;
  }

  close(): void {
    this.ahead.then(({ image }) => image.close()).catch(() => {});
  }

  private load(): Promise<SourceFrame> {
    const url = this.urls[this.position++ % this.urls.length];
    const frame = this.read(url).then(async (file) => ({
      note: noteIn(new Uint8Array(await file.slice(0, NOTE_REACH).arrayBuffer())),
      image: await decode(file, displayUrl(url)),
    }));
    // A failure counts only once this frame's turn has come.
    frame.catch(() => {});
    return frame;
  }
}
