import { messageOf } from "../files/command-error.js";
import { frameError, VideoSource } from "./video-source.js";

/** The frames of a media stream, played in a video element of its own. */
export class StreamSource extends VideoSource {
  private readonly release: () => void;

  /** @param ownership A borrowed stream keeps running after `close`. */
  constructor(stream: MediaStream, ownership: "owned" | "borrowed") {
    const track = stream.getVideoTracks().find(({ readyState }) => readyState === "live");
    if (!track) throw frameError("The stream has no live video track.");
    const player = document.createElement("video");
    super(player);

    const onEnded = (): void => this.fail("The camera was disconnected, or its stream ended.");
    track.addEventListener("ended", onEnded);
    // A track that the app stops sends no event, but the player ends.
    player.addEventListener("ended", onEnded);
    player.muted = true;
    player.playsInline = true;
    player.srcObject = new MediaStream([track]);
    player.play().catch((error) => this.fail(`The stream cannot be played: ${messageOf(error)}`));

    this.release = (): void => {
      track.removeEventListener("ended", onEnded);
      player.srcObject = null;
      if (ownership === "owned") track.stop();
    };
  }

  override close(): void {
    super.close();
    this.release();
  }
}
