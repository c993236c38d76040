import type { CommandError } from "../errors/command-error.js";
import { drawnCopy, frameError, type TurnableFrame, toBitmap } from "./bitmaps.js";
import type { FrameSource, SourceFrame } from "./frame-source.js";
import type { Playback } from "./playback.js";

/** Cameras take a few seconds at most to wake up. */
const FIRST_FRAME_TIMEOUT_S = 15;

/** Undefined where there is none yet, or the browser cannot give it. */
function heldFrame(video: HTMLVideoElement): TurnableFrame | undefined {
  try {
    return new VideoFrame(video);
  } catch {
    return undefined;
  }
}

/** The frames that a video element shows. Playing, pausing and seeking are left to its owner. */
export class VideoSource implements FrameSource {
  readonly isLive: boolean = true;
  private readonly listeners = new AbortController();
  private frameCallback = 0;
  private hasNewFrame = true;
  private latest: VideoFrameCallbackMetadata | undefined;
  protected hasDelivered = false;
  private failure: CommandError | undefined;
  private wake: (() => void) | undefined;

  /** @param playback Of an element that is the source's own. */
  constructor(
    protected readonly video: HTMLVideoElement,
    protected readonly playback?: Playback,
    private readonly name = "The video",
  ) {
    const { signal } = this.listeners;
    video.addEventListener("loadeddata", () => this.noteFrame(), { signal });
    video.addEventListener("error", () => this.wake?.(), { signal });
    const watch = (_now?: number, metadata?: VideoFrameCallbackMetadata): void => {
      this.latest = metadata;
      this.noteFrame();
      this.frameCallback = video.requestVideoFrameCallback(watch);
    };
    watch();
  }

  async nextFrame(): Promise<SourceFrame> {
    await this.waitForFrame();
    this.hasNewFrame = false;
    return this.capture(this.video);
  }

  /** A video that stands still gives its picture once more. */
  wakeUp(): void {
    this.noteFrame();
  }

  close(): void {
    this.listeners.abort();
    this.playback?.close();
    this.video.cancelVideoFrameCallback(this.frameCallback);
    this.fail("The image source was closed.");
  }

  protected async capture(element: HTMLVideoElement | HTMLCanvasElement): Promise<SourceFrame> {
    this.hasDelivered = true;
    const held = heldFrame(this.video);
    const captureTime = this.captureTime(held);
    // Making a bitmap can take milliseconds, so that is left to the worker. But only a drawing of the element is upright
    // on every device, and not every browser tells whether a frame is.
    if (element === this.video && held?.rotation === 0 && !held.flip) return { image: held, captureTime };
    held?.close();
    return { image: "videoWidth" in element ? drawnCopy(element) : await toBitmap(element, "An image"), captureTime };
  }

  protected fail(message: string): void {
    this.failure ??= frameError(message);
    this.wake?.();
  }

  /** Only cameras tell when an image was taken. For the rest, it is when the browser got it. */
  private captureTime(held: VideoFrame | undefined): number {
    const { latest } = this;
    if (!latest) return performance.now();
    const told = latest.captureTime ?? latest.presentationTime;
    // The element may already hold a newer image than the last one it told of.
    const lead = held ? held.timestamp / 1000 - latest.mediaTime * 1000 : 0;
    return lead > 0 ? Math.min(told + lead, performance.now()) : told;
  }

  private noteFrame(): void {
    this.hasNewFrame = true;
    this.wake?.();
  }

  private async waitForFrame(): Promise<void> {
    const { video } = this;
    let seconds = 0;
    const count = (): void => {
      // A hidden page may get no images.
      if (document.hidden || this.playback?.awaitsTap || ++seconds < FIRST_FRAME_TIMEOUT_S) return;
      this.fail(`The camera or video sent no image within ${FIRST_FRAME_TIMEOUT_S} s.`);
    };
    const timer = this.hasDelivered ? undefined : setInterval(count, 1000);
    try {
      for (;;) {
        if (video.error) this.fail(`${this.name} cannot be played: ${video.error.message || video.currentSrc}`);
        if (this.failure) throw this.failure;
        if (this.hasNewFrame && video.readyState >= video.HAVE_CURRENT_DATA && video.videoWidth > 0) return;
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    } finally {
      clearInterval(timer);
    }
  }
}
