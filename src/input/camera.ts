import { CommandError, messageOf } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import type { FrameSource } from "./frame-source.js";
import { StreamSource } from "./stream-source.js";

export interface ImageSize {
  readonly width: number;
  readonly height: number;
}

/** Nearly every camera offers this size, with its sensor's full field of view. */
const DEFAULT_SIZE: ImageSize = { width: 640, height: 480 };

/** The rear camera where there is one, as near to `size` as it gets. */
export async function openCamera({ width, height }: ImageSize = DEFAULT_SIZE): Promise<FrameSource> {
  if (!navigator.mediaDevices?.getUserMedia) {
    const message = "This page cannot use a camera: browsers allow that only over HTTPS and on localhost.";
    throw new CommandError({ errorCode: IssueCode.noCameraAccess, info: "", message });
  }
  const stream = await navigator.mediaDevices
    .getUserMedia({ video: { facingMode: "environment", width, height } })
    .catch((error) => Promise.reject(explain(error)));
  return new StreamSource(stream, "owned");
}

function explain(error: unknown): CommandError {
  const info = error instanceof Error ? error.name : "";
  switch (info) {
    case "NotAllowedError":
    case "SecurityError": {
      const message = "Access to the camera was denied. Allow it in the browser's settings for this site.";
      return new CommandError({ errorCode: IssueCode.noCameraAccess, info, message });
    }
    case "NotFoundError":
      return new CommandError({ errorCode: IssueCode.noCamera, info, message: "No camera was found." });
    default: {
      const message = `The camera could not be started (${messageOf(error)}). Another program may be using it.`;
      return new CommandError({ errorCode: IssueCode.noCameraAccess, info, message });
    }
  }
}
