/** What browsers take for a user's wish to play. */
const GESTURES = ["click", "touchend", "keydown"];

/** Told when a source begins to wait for a tap, and when that is over. */
export type OnTapNeeded = (isNeeded: boolean) => void;

/** Plays a video. Where the browser refuses, as iOS does in Low Power Mode, it does so at the next tap. */
export class Playback {
  private waiting: AbortController | undefined;
  private isWanted = false;
  private isClosed = false;

  constructor(
    private readonly video: HTMLVideoElement,
    private readonly onTapNeeded: OnTapNeeded,
  ) {}

  get awaitsTap(): boolean {
    return this.waiting !== undefined;
  }

  play(): void {
    this.isWanted = true;
    this.video.play().then(
      () => this.endWait(),
      // A pause rejects it too, and the element's error event tells of a bad file.
      (error) => error.name === "NotAllowedError" && this.awaitTap(),
    );
  }

  pause(): void {
    this.isWanted = false;
    this.video.pause();
  }

  /** Some browsers decode nothing until a video has been asked to play. */
  prime(): void {
    this.play();
    this.pause();
  }

  close(): void {
    this.isClosed = true;
    this.endWait();
  }

  private awaitTap(): void {
    if (this.waiting || this.isClosed) return;
    this.waiting = new AbortController();
    const options = { signal: this.waiting.signal, capture: true };
    const retry = (): void => {
      this.endWait();
      this[this.isWanted ? "play" : "prime"]();
    };
    for (const gesture of GESTURES) document.addEventListener(gesture, retry, options);
    this.onTapNeeded(true);
  }

  private endWait(): void {
    if (!this.waiting) return;
    this.waiting.abort();
    this.waiting = undefined;
    this.onTapNeeded(false);
  }
}
