import { CommandError, messageOf } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import type { FrameSource, SourceFrame } from "./frame-source.js";

/** Cameras take a few seconds at most to wake up. */
const FIRST_FRAME_TIMEOUT_S = 15;

export function frameError(message: string): CommandError {
  return new CommandError({ errorCode: IssueCode.frameGrabFailed, info: "", message });
}

export function toBitmap(image: ImageBitmapSource, name: string): Promise<ImageBitmap> {
  return createImageBitmap(image).catch((error) => {
    throw frameError(`${name} could not be read: ${messageOf(error)}`);
  });
}

/** The frames that a video element shows. Playing, pausing and seeking are left to its owner. */
export class VideoSource implements FrameSource {
  readonly isLive: boolean = true;
  private readonly listeners = new AbortController();
  private frameCallback = 0;
  private hasNewFrame = true;
  protected hasDelivered = false;
  private failure: CommandError | undefined;
  private wake: (() => void) | undefined;

  constructor(
    protected readonly video: HTMLVideoElement,
    private readonly name = "The video",
  ) {
    const { signal } = this.listeners;
    video.addEventListener("loadeddata", () => this.noteFrame(), { signal });
    video.addEventListener("error", () => this.wake?.(), { signal });
    const watch = (): void => {
      this.noteFrame();
      this.frameCallback = video.requestVideoFrameCallback(watch);
    };
    watch();
  }

  async nextFrame(): Promise<SourceFrame> {
    await this.waitForFrame();
    this.hasNewFrame = false;
    // Unlike a VideoFrame, a bitmap of the element is upright on every device.
    return this.capture(this.video);
  }

  /** A video that stands still gives its picture once more. */
  wakeUp(): void {
    this.noteFrame();
  }

  close(): void {
    this.listeners.abort();
    this.video.cancelVideoFrameCallback(this.frameCallback);
    this.fail("The image source was closed.");
  }

  protected capture(element: HTMLVideoElement | HTMLCanvasElement): Promise<SourceFrame> {
    this.hasDelivered = true;
    return toBitmap(element, "An image").then((image) => ({ image }));
  }

  protected fail(message: string): void {
    this.failure ??= frameError(message);
    this.wake?.();
  }

  private noteFrame(): void {
    this.hasNewFrame = true;
    this.wake?.();
  }

  private async waitForFrame(): Promise<void> {
    const { video } = this;
    const giveUp = (): void => this.fail(`The camera or video sent no image within ${FIRST_FRAME_TIMEOUT_S} s.`);
    const timer = this.hasDelivered ? undefined : setTimeout(giveUp, FIRST_FRAME_TIMEOUT_S * 1000);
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
      clearTimeout(timer);
    }
  }
}
