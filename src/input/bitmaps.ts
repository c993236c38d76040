import { CommandError, messageOf } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { ReusedCanvas } from "./reused-canvas.js";

export type TurnableFrame = VideoFrame & { readonly rotation?: number; readonly flip?: boolean };

/** One for each video, since a video from another origin spoils its canvas for good. */
const canvases = new WeakMap<object, ReusedCanvas>();

export function frameError(message: string): CommandError {
  return new CommandError({ errorCode: IssueCode.frameGrabFailed, info: "", message });
}

export function toBitmap(image: ImageBitmapSource, name: string): Promise<ImageBitmap> {
  return createImageBitmap(image).catch((error) => {
    throw frameError(`${name} could not be read: ${messageOf(error)}`);
  });
}

/** An image as the page shows it. Firefox's `createImageBitmap` leaves a portrait video on its side; drawing does not. */
export function drawnCopy(image: HTMLVideoElement | VideoFrame | ImageBitmap): ImageBitmap {
  const [width, height] =
    "videoWidth" in image
      ? [image.videoWidth, image.videoHeight]
      : "displayWidth" in image
        ? [image.displayWidth, image.displayHeight]
        : [image.width, image.height];
  const canvas = canvases.get(image) ?? new ReusedCanvas({ alpha: false });
  canvases.set(image, canvas);
  try {
    const pen = canvas.sized(width, height);
    pen.drawImage(image, 0, 0, width, height);
    return pen.canvas.transferToImageBitmap();
  } catch (error) {
    throw frameError(`An image could not be read: ${messageOf(error)}`);
  }
}

/** Only where a video frame says how it is turned can its pixels be taken as they are stored. */
export function tellsRotation(): boolean {
  return typeof VideoFrame !== "undefined" && "rotation" in VideoFrame.prototype;
}
