import type { ImageSource } from "../../config/types.js";
import { CommandError } from "../../errors/command-error.js";
import { type Issue, IssueCode } from "../../errors/issues.js";
import { fileError } from "../../files/read-file.js";
import type { Pose } from "../../geometry/pose.js";
import type { Frame } from "../../tracking/types.js";
import { nodeFiles } from "../node-files.js";
import { readImage } from "./read-image.js";
import { type VideoOptions, videoFrames } from "./video-frames.js";

export interface Shot {
  readonly frame: Frame;
  /** The file that it came from. */
  readonly url?: string;
  readonly cameraToWorld?: Pose;
  /** What a recorded image says of itself. */
  readonly note?: string;
}

/** An image source as Node reads it. */
export interface Footage {
  /** Those of an image sequence. */
  readonly imageUrls?: readonly string[];
  /** Undefined after the last frame. An image that fails is passed over. */
  next(): Promise<Shot | undefined>;
  close?(): Promise<unknown>;
}

function imageSequence(imageUrls: readonly string[]): Footage {
  const remaining = imageUrls.values();
  return {
    imageUrls,
    async next() {
      const { value: url } = remaining.next();
      if (url === undefined) return undefined;
      const { note, ...frame } = await readImage(url, nodeFiles);
      return { url, frame, note };
    },
  };
}

function video(url: string, options: VideoOptions): Footage {
  const frames = videoFrames(url, options);
  return {
    async next() {
      const { value: frame } = await frames.next();
      return frame && { url, frame };
    },
    close: () => frames.return(undefined),
  };
}

function refuseToRead(): Promise<never> {
  const message = 'The image source has the type "inject", so a program must give each frame to nextFrame';
  return Promise.reject(new CommandError({ errorCode: IssueCode.frameGrabFailed, info: "frame", message }));
}

/** @param onIssue Hears of a damaged video. */
export function openFootage(source: ImageSource, configurationUrl: string, onIssue?: (issue: Issue) => void): Footage {
  if (source.type === "imageSequence") return imageSequence(source.frames);
  if (source.type === "video") return video(source.uri, { calibratedSize: source.calibration, onIssue });
  if (source.type === "inject") return { next: refuseToRead };
  const types = '"imageSequence", "video" or "inject"';
  const cause = `needs a camera, which only a browser has; give "input" an image source of type ${types}`;
  throw fileError(IssueCode.noCamera, configurationUrl, cause);
}
