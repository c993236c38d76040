import { displayUrl } from "../files/urls.js";
import type { SourceFrame } from "./frame-source.js";
import { type OnTapNeeded, Playback } from "./playback.js";
import { VideoSource } from "./video-source.js";

/** A video file, played in a loop at its own speed. It stands still while no frames are asked for. */
export class VideoFileSource extends VideoSource {
  override readonly isLive = false;

  /** @param content Of a file that a video element cannot fetch by its URL. */
  constructor(
    url: string,
    private readonly content: Blob | undefined,
    onTapNeeded: OnTapNeeded,
  ) {
    const player = document.createElement("video");
    const playback = new Playback(player, onTapNeeded);
    super(player, playback, `The video ${displayUrl(url)}`);
    Object.assign(player, { muted: true, playsInline: true, loop: true, preload: "auto", crossOrigin: "anonymous" });
    player.src = content ? URL.createObjectURL(content) : url;
    player.onloadeddata = (): void => {
      if (!player.videoWidth)
        this.fail(`${displayUrl(url)} has no video stream that this browser can play; use H.264.`);
    };
    playback.prime();
  }

  override nextFrame(): Promise<SourceFrame> {
    // The first picture is the one that fits the init pose.
    if (this.hasDelivered && this.video.paused) this.playback?.play();
    return super.nextFrame();
  }

  rest(): void {
    this.playback?.pause();
  }

  override wakeUp(): void {
    if (this.hasDelivered) this.playback?.play();
  }

  override close(): void {
    super.close();
    if (this.content) URL.revokeObjectURL(this.video.src);
    this.video.removeAttribute("src");
    this.video.load();
  }
}
