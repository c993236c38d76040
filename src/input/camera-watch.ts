import { type Issue, IssueCode } from "../files/issues.js";
import type { FrameLoop } from "./frame-loop.js";

/** Cameras are black, or silent, for a moment when they wake up. */
const PATIENCE_S = 3;

/** Tells, once each time, of what befalls a camera without ending it. */
export class CameraWatch {
  private size: string | undefined;
  private fingerprint: number | undefined;
  private isBad = false;
  private badSeconds = 0;

  /** It watches from the first frame until the signal is aborted. */
  constructor(
    loop: FrameLoop,
    signal: AbortSignal,
    private readonly onIssue: (issue: Issue) => void,
  ) {
    const isWatching = (): boolean => this.size !== undefined && loop.wantsNewFrames;
    const timer = setInterval(() => {
      if (document.hidden || !isWatching()) this.badSeconds = 0;
      else if ((this.isBad || loop.awaitsSource) && ++this.badSeconds === PATIENCE_S) {
        const fault = this.fingerprint ? "frozen" : "black";
        this.tell(1, fault, `is ${fault}. The camera may be covered or in use by another program`);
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
    const before = this.size;
    this.size = `${width}×${height}`;
    if (before && before !== this.size) this.tell(0, "resized", `is now ${this.size}`);
  }

  private tell(level: Issue["level"], info: string, news: string): void {
    this.onIssue({ code: IssueCode.frameGrabFailed, level, info, message: `The camera image ${news}.` });
  }
}
