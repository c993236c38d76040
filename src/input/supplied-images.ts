import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import type { FrameSource, SuppliedImages } from "./frame-source.js";
import { StreamSource } from "./stream-source.js";
import { VideoSource } from "./video-source.js";

export function openSuppliedImages(images: SuppliedImages): FrameSource {
  if (images instanceof HTMLVideoElement) return new VideoSource(images);
  if (images instanceof MediaStream) return new StreamSource(images, "borrowed");
  // A stream has a frame for each drawing, and catches a WebGL canvas before its buffer is cleared.
  if (images instanceof HTMLCanvasElement) return new StreamSource(images.captureStream(), "owned");
  throw new CommandError({
    errorCode: IssueCode.invalidCommandParameter,
    info: "source",
    message: "source must be a MediaStream, a video element or a canvas.",
  });
}
