import { type FrameSource, type SourceFrame, VideoFileSource } from "../src/studio-interface.js";

/** A paused picture is tracked again at this pace, so that new settings and learned data show in it. */
const PAUSED_FRAME_MS = 100;
const SEEK_POLL_MS = 10;

const delay = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** An image source that can be paused and scrubbed. */
export interface Footage extends FrameSource {
  isPaused: boolean;
  /** From 0 to `end`. */
  position: number;
  readonly end: number;
  /** Of `position`, for a key press. */
  readonly step: number;
  describePosition(): string;
}

/** Positions are seconds. */
export class VideoFootage extends VideoFileSource implements Footage {
  isPaused = false;
  readonly step = 0.04;
  private wanted: number | undefined;
  private furthest = 0;

  get position(): number {
    return this.wanted ?? this.video.currentTime;
  }

  set position(seconds: number) {
    this.wanted = seconds;
  }

  /** A video that a browser recorded may not tell its length. */
  get end(): number {
    return Number.isFinite(this.video.duration) ? this.video.duration : this.furthest;
  }

  describePosition(): string {
    return `${this.position.toFixed(1)} / ${this.end.toFixed(1)} s`;
  }

  override async nextFrame(): Promise<SourceFrame> {
    const { video } = this;
    this.furthest = Math.max(this.furthest, video.currentTime);
    if (!this.hasDelivered || (!this.isPaused && this.wanted === undefined)) return super.nextFrame();
    this.rest();
    if (this.wanted === undefined) await delay(PAUSED_FRAME_MS);
    if (this.wanted !== undefined) video.currentTime = this.wanted;
    this.wanted = undefined;
    while (video.seeking && !video.error) await delay(SEEK_POLL_MS);
    // A video that has failed or was closed says so there.
    return video.error || video.readyState < video.HAVE_CURRENT_DATA ? super.nextFrame() : this.capture(video);
  }
}

/** Positions are the images' numbers, from 0. */
export class SequenceFootage implements Footage {
  readonly isUnpaced = true;
  readonly step = 1;
  isPaused = false;
  private shown = -1;
  private wanted: number | undefined;
  private playing: Promise<FrameSource> | undefined;

  /** @param open Gives a source that plays these images in a loop. */
  constructor(
    private readonly urls: readonly string[],
    private readonly open: (urls: string[]) => Promise<FrameSource>,
  ) {}

  get position(): number {
    return this.wanted ?? Math.max(this.shown, 0);
  }

  set position(index: number) {
    this.wanted = index;
  }

  get end(): number {
    return this.urls.length - 1;
  }

  describePosition(): string {
    return `${this.position + 1} / ${this.urls.length}`;
  }

  async nextFrame(): Promise<SourceFrame> {
    const { urls } = this;
    if (this.isPaused && this.wanted === undefined) await delay(PAUSED_FRAME_MS);
    const following = (this.shown + 1) % urls.length;
    this.shown = this.wanted ?? (this.isPaused ? this.position : following);
    this.wanted = undefined;
    if (this.shown !== following) this.close();
    this.playing ??= this.open([...urls.slice(this.shown), ...urls.slice(0, this.shown)]);
    return (await this.playing).nextFrame();
  }

  close(): void {
    void this.playing?.then((source) => source.close());
    this.playing = undefined;
  }
}
