import { CommandError } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { CanvasSource } from "./canvas-source.js";
import type { FrameSource } from "./frame-source.js";
import type { OnTapNeeded } from "./playback.js";
import { StreamSource } from "./stream-source.js";
import { VideoSource } from "./video-source.js";

/** Images that an app supplies in place of the device's camera. With `"inject"`, it hands in each frame itself. */
export type SuppliedImages = MediaStream | HTMLVideoElement | HTMLCanvasElement | "inject";

export function openSuppliedImages(images: SuppliedImages, onTapNeeded: OnTapNeeded): FrameSource {
  if (images instanceof HTMLVideoElement) return new VideoSource(images);
  if (images instanceof MediaStream) return new StreamSource(images, "borrowed", onTapNeeded);
  if (images instanceof HTMLCanvasElement) return new CanvasSource(images, onTapNeeded);
  throw new CommandError({
    errorCode: IssueCode.invalidCommandParameter,
    info: "source",
    message: 'source must be a MediaStream, a video element, a canvas or "inject".',
  });
}
