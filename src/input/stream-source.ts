import { messageOf } from "../files/command-error.js";
import { frameError, VideoSource } from "./video-source.js";

/** A track that the app stops sends no event. */
const END_CHECK_MS = 250;

/** The frames of a media stream, played in a video element of its own. */
export class StreamSource extends VideoSource {
  private readonly release: () => void;

  /** @param ownership A borrowed stream keeps running after `close`. */
  constructor(stream: MediaStream, ownership: "owned" | "borrowed") {
    const track = stream.getVideoTracks().find(({ readyState }) => readyState === "live");
    if (!track) throw frameError("The stream has no live video track.");
    const player = document.createElement("video");
    super(player);

    const endCheck = setInterval(() => {
      if (track.readyState === "ended") this.fail("The camera was disconnected, or its stream ended.");
      // Phones pause a hidden page's videos, and leave them so. If this fails, the next check tries again.
      else if (player.paused && !document.hidden) player.play().catch(() => {});
    }, END_CHECK_MS);
    player.muted = true;
    player.playsInline = true;
    player.srcObject = new MediaStream([track]);
    player.play().catch((error) => this.fail(`The stream cannot be played: ${messageOf(error)}`));

    this.release = (): void => {
      clearInterval(endCheck);
      player.srcObject = null;
      if (ownership === "owned") track.stop();
    };
  }

  override close(): void {
    super.close();
    this.release();
  }
}
