import type { SourceFrame } from "./frame-source.js";
import type { OnTapNeeded } from "./playback.js";
import { StreamSource } from "./stream-source.js";

/** One frame for each drawing on a canvas. A stream tells of those, and catches WebGL before its buffer is cleared. */
export class CanvasSource extends StreamSource {
  constructor(
    private readonly canvas: HTMLCanvasElement,
    onTapNeeded: OnTapNeeded,
  ) {
    super(canvas.captureStream(), "owned", onTapNeeded);
  }

  /** The stream leaves out what was drawn before it began. */
  override nextFrame(): Promise<SourceFrame> {
    return this.hasDelivered ? super.nextFrame() : this.capture(this.canvas);
  }
}
