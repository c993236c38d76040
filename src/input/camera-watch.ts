import { type Issue, IssueCode } from "../errors/issues.js";
import type { FrameLoop } from "./frame-loop.js";

/** Cameras are black, or silent, for a moment when they wake up. */
const PATIENCE_S = 3;

/** Tells, once each time, of what befalls an image source without ending it. */
export class CameraWatch {
  private size: string | undefined;
  private fingerprint: number | undefined;
  private isBad = false;
  private hasShownAnything = false;
  private badSeconds = 0;

  /**
   * It watches from the first frame until the signal is aborted.
   * @param isCamera Other sources may stand still or fade out. They are watched only until they first show something.
   */
  constructor(
    loop: FrameLoop,
    signal: AbortSignal,
    private readonly isCamera: boolean,
    private readonly onIssue: (issue: Issue) => void,
  ) {
    const isWatching = (): boolean =>
      this.size !== undefined && loop.wantsNewFrames && (isCamera || !this.hasShownAnything);
    const timer = setInterval(() => {
      if (document.hidden || !isWatching()) this.badSeconds = 0;
      else if ((this.isBad || loop.awaitsSource) && ++this.badSeconds === PATIENCE_S) {
        const fault = this.fingerprint ? "frozen" : "black";
        const cause = isCamera
          ? "The camera may be covered or in use by another program"
          : "Its source is empty, or this browser cannot read it";
        this.tell(1, fault, `is ${fault}. ${cause}`);
      }
    }, 1000);
    const onVisibilityChange = (): void => {
      if (document.hidden && isWatching()) this.tell(0, "hidden", "is not tracked while the page is hidden");
    };
    document.addEventListener("visibilitychange", onVisibilityChange, { signal });
    signal.addEventListener("abort", () => clearInterval(timer));
  }

  /** @param fingerprint 0 for a black image. */
  see({ width, height }: ImageBitmap, fingerprint: number): void {
    this.isBad = !fingerprint || fingerprint === this.fingerprint;
    if (!this.isBad) this.badSeconds = 0;
    this.fingerprint = fingerprint;
    this.hasShownAnything ||= fingerprint !== 0;
    const before = this.size;
    this.size = `${width}×${height}`;
    if (this.isCamera && before && before !== this.size) this.tell(0, "resized", `is now ${this.size}`);
  }

  private tell(level: Issue["level"], info: string, news: string): void {
    this.onIssue({ code: IssueCode.frameGrabFailed, level, info, message: `The camera image ${news}.` });
  }
}
