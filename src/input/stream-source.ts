import { frameError } from "./bitmaps.js";
import { type OnTapNeeded, Playback } from "./playback.js";
import { VideoSource } from "./video-source.js";

/** A track that the app stops sends no event. */
const END_CHECK_MS = 250;

/** The frames of a media stream, played in a video element of its own. */
export class StreamSource extends VideoSource {
  readonly label: string;
  readonly facesUser: boolean;
  private readonly release: () => void;

  /** @param ownership A borrowed stream keeps running after `close`. */
  constructor(stream: MediaStream, ownership: "owned" | "borrowed", onTapNeeded: OnTapNeeded) {
    const track = stream.getVideoTracks().find(({ readyState }) => readyState === "live");
    if (!track) throw frameError("The stream has no live video track.");
    const player = document.createElement("video");
    const playback = new Playback(player, onTapNeeded);
    super(player, playback);
    this.label = track.label;
    this.facesUser = track.getSettings().facingMode === "user";

    const endCheck = setInterval(() => {
      if (track.readyState === "ended") this.fail("The camera was disconnected, or its stream ended.");
      // Phones pause a hidden page's videos, and leave them so. If this fails, the next check tries again.
      else if (player.paused && !document.hidden) playback.play();
    }, END_CHECK_MS);
    player.muted = true;
    player.playsInline = true;
    player.srcObject = new MediaStream([track]);
    playback.play();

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
