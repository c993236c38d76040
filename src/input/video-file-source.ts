import { messageOf } from "../files/command-error.js";
import { displayUrl } from "../files/urls.js";
import type { SourceFrame } from "./frame-source.js";
import { VideoSource } from "./video-source.js";

/** A video file, played in a loop at its own speed. It stands still while no frames are asked for. */
export class VideoFileSource extends VideoSource {
  override readonly isLive = false;

  /** @param content Of a file that a video element cannot fetch by its URL. */
  constructor(
    url: string,
    private readonly content?: Blob,
  ) {
    const player = document.createElement("video");
    super(player, `The video ${displayUrl(url)}`);
    Object.assign(player, { muted: true, playsInline: true, loop: true, preload: "auto", crossOrigin: "anonymous" });
    player.src = content ? URL.createObjectURL(content) : url;
    // Some browsers decode nothing until a video has been asked to play.
    this.play();
    player.pause();
  }

  override nextFrame(): Promise<SourceFrame> {
    // The first picture is the one that fits the init pose.
    if (this.hasDelivered && this.video.paused) this.play();
    return super.nextFrame();
  }

  rest(): void {
    this.video.pause();
  }

  override wakeUp(): void {
    if (this.hasDelivered) this.play();
  }

  override close(): void {
    super.close();
    if (this.content) URL.revokeObjectURL(this.video.src);
    this.video.removeAttribute("src");
    this.video.load();
  }

  private play(): void {
    // A pause rejects it too, and the element's error event tells of a bad file.
    this.video.play().catch((error) => error.name === "NotAllowedError" && this.fail(messageOf(error)));
  }
}
