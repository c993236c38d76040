import type { TrackedObject } from "../anchors/types.js";
import type { Calibration } from "../config/types.js";
import { CommandError, messageOf, refusal } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { Pose } from "../geometry/pose.js";
import type { Frame } from "../tracking/types.js";
import { drawnCopy } from "./bitmaps.js";
import type { FrameSource, SourceFrame } from "./frame-source.js";

/** Anything that a browser can draw, or RGBA bytes with the top row first. */
export type InjectedImage = ImageBitmapSource | Frame;

/** An app that does not wait for its frames would otherwise fill the memory. */
const MAX_WAITING = 64;

async function copyOf(image: InjectedImage): Promise<ImageBitmap> {
  try {
    if (image instanceof HTMLVideoElement && image.readyState >= image.HAVE_CURRENT_DATA) return drawnCopy(image);
    if (!("data" in image)) return await createImageBitmap(image);
    const pixels = new ImageData(new Uint8ClampedArray(image.data), image.width, image.height);
    // Alpha means nothing in a camera image, but a bitmap would be darkened by it.
    for (let alpha = 3; alpha < pixels.data.length; alpha += 4) pixels.data[alpha] = 255;
    return await createImageBitmap(pixels);
  } catch (error) {
    const message = `The frame is not an image, nor { width, height, data } with RGBA bytes: ${messageOf(error)}`;
    throw refusal("frame", message);
  }
}

/** Frames that an app hands in. Each is tracked, in order. */
export class InjectedSource implements FrameSource {
  /** A frame that could not be copied leaves a gap. */
  private readonly waiting: Promise<SourceFrame | undefined>[] = [];
  private wake: (() => void) | undefined;

  /** The image is copied at once. */
  inject(image: InjectedImage, calibration?: Calibration, devicePose?: Pose): Promise<readonly TrackedObject[]> {
    return new Promise((resolve, reject) => {
      if (this.waiting.length >= MAX_WAITING) {
        const message = `${MAX_WAITING} frames are already waiting. Await each one, and resume tracking if it is paused.`;
        throw new CommandError({ errorCode: IssueCode.commandNotPossibleNow, info: "frame", message });
      }
      const facts = { calibration, devicePose, captureTime: performance.now(), sender: { resolve, reject } };
      const frame = copyOf(image).then((copy) => ({ image: copy, ...facts }));
      this.waiting.push(frame.catch((error) => void reject(error)));
      this.wake?.();
    });
  }

  async nextFrame(): Promise<SourceFrame> {
    for (;;) {
      if (this.waiting.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
      const frame = await this.waiting.shift();
      if (frame) return frame;
    }
  }

  close(): void {
    for (const frame of this.waiting.splice(0)) void frame.then((each) => each?.image.close());
  }
}
