import type { FrameSource, SourceFrame } from "./frame-source.js";

/** For frames that are there whenever they are asked for. */
const UNPACED_FPS = 30;

/** Tracks a frame, or the last one again. */
type Track = (frame: SourceFrame | undefined) => Promise<void>;

/** Decides when a frame is tracked. One is in flight at a time, so a slow device drops frames and does not lag. */
export class FrameLoop {
  private state = { isPaused: true, isFrozen: false, targetFPS: undefined as number | undefined };
  private readonly waiting: (() => void)[] = [];
  private inFlight: Promise<unknown> = Promise.resolve();
  private request: { frame?: SourceFrame; failure?: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly signal: AbortSignal) {
    signal.addEventListener("abort", () => {
      this.request?.frame?.image.close();
      this.wake?.();
    });
  }

  get isPaused(): boolean {
    return this.state.isPaused;
  }

  get wantsNewFrames(): boolean {
    return this.isWanted && !this.state.isFrozen;
  }

  /** Whether it has asked the source for a frame, and got none yet. */
  get awaitsSource(): boolean {
    return this.request !== undefined && !this.request.frame;
  }

  /** Resolves when the frame that is in flight has been tracked. A `targetFPS` of 0 lifts every limit. */
  async change(changes: Partial<FrameLoop["state"]>): Promise<void> {
    Object.assign(this.state, changes);
    this.wake?.();
    await this.inFlight;
  }

  /** Has one more frame tracked, even in a pause. */
  step(): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.wake?.();
    });
  }

  /** Rejects when the signal is aborted, or the source or `track` fails. */
  async run(source: FrameSource, track: Track): Promise<never> {
    let lastTurn = -Infinity;
    let isResting = false;
    for (;;) {
      this.signal.throwIfAborted();
      const repeats = this.state.isFrozen && lastTurn > -Infinity;
      const fps = this.state.targetFPS ?? (repeats || source.isUnpaced ? UNPACED_FPS : 0);
      const period = fps ? 1000 / fps : 0;
      const delay = lastTurn + period - performance.now();
      if (isResting !== (repeats || !this.isWanted)) {
        isResting = !isResting;
        source[isResting ? "rest" : "wakeUp"]?.();
      }
      if (this.request?.failure) throw this.request.failure;

      if (!this.isWanted) await this.sleep();
      else if (delay > 0) await this.sleep(delay);
      else if (!repeats && !this.request?.frame) {
        this.request ??= this.ask(source);
        await this.sleep();
      } else {
        // A turn that is a little late does not put off the ones after it.
        lastTurn = -delay < period ? lastTurn + period : performance.now();
        const frame = repeats ? undefined : this.request?.frame;
        if (frame) this.request = undefined;
        const served = this.waiting.splice(0);
        const tracking = track(frame);
        this.inFlight = tracking.catch(() => {});
        await tracking;
        for (const resolve of served) resolve();
      }
    }
  }

  private get isWanted(): boolean {
    return !this.state.isPaused || this.waiting.length > 0;
  }

  private ask(source: FrameSource): FrameLoop["request"] {
    const request: FrameLoop["request"] = {};
    source
      .nextFrame()
      .then((frame) => {
        if (this.signal.aborted || (source.isLive && !this.isWanted)) {
          frame.image.close();
          this.request = undefined;
        } else request.frame = frame;
      })
      .catch((error) => (request.failure = error))
      .finally(() => this.wake?.());
    return request;
  }

  /** Until anything changes, or the time is up. */
  private async sleep(milliseconds?: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (milliseconds) timer = setTimeout(resolve, Math.min(milliseconds, 1000));
    });
    clearTimeout(timer);
  }
}
