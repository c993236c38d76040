import type { TrackedObject } from "../anchors/types.js";
import type { Command } from "../commands/command-types.js";
import type { Issue } from "../errors/issues.js";
import type { Pose } from "../geometry/pose.js";
import type { Frame } from "../tracking/types.js";
import { SequenceTracker } from "./sequence-tracker.js";

export { CommandError } from "../errors/command-error.js";
export type { Command, Frame, Issue, TrackedObject };

/** A tracker on recorded footage. Calls run in the order they are made, and fail with a `CommandError`. */
export interface Tracker {
  /** What has no effect or needs attention. Commands and learning add to the list. */
  readonly warnings: readonly Issue[];
  /** The number of images in an image sequence; 0 for a video and for injected frames, whose number is not known. */
  readonly frameCount: number;
  /** With `debugLevel` 1 or more: the last tracking image, with each edge green where it is matched, red where not. */
  readonly debugImage: Frame | undefined;
  /** Runs a JSON command between two frames and gives its result. */
  command(command: Command): Promise<unknown>;
  /**
   * Tracks the next image; undefined after the last. If an image is unreadable, the next call goes on after it.
   * @param frame Tracked in place of the source's next image. Its pixels must stay unchanged until the call settles.
   * @param cameraToWorld The device's pose for this image, in metres, with the camera's x right, y down and z forward.
   */
  nextFrame(frame?: Frame, cameraToWorld?: Pose): Promise<TrackedObject[] | undefined>;
  /** Frees the tracker. Calls that are still waiting reject as cancelled. */
  close(): Promise<void>;
}

/**
 * Opens a `.vl` configuration whose image source is an image sequence, a video or `inject`.
 *
 * @param location A path or URL, with optional `?key=value` overrides.
 * @example
 * const tracker = await openTracker("engine.vl?tracker.parameters.metric=mm");
 * for (let objects; (objects = await tracker.nextFrame()); ) console.log(objects[0].state, objects[0].t);
 * await tracker.close();
 */
export async function openTracker(location: string | URL): Promise<Tracker> {
  const warnings: Issue[] = [];
  const tracker = await SequenceTracker.open(location, { onIssue: (issue) => warnings.push(issue) });
  let debugImage: Frame | undefined;
  return {
    warnings,
    get frameCount() {
      return tracker.footage.imageUrls?.length ?? 0;
    },
    get debugImage() {
      return debugImage;
    },
    command: (command) => tracker.command(command),
    async nextFrame(frame, cameraToWorld) {
      const step = await tracker.step(frame, cameraToWorld);
      if (step) debugImage = step.debugImage;
      return step?.objects;
    },
    close: () => tracker.close(),
  };
}
