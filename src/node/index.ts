import type { Command, TrackedObject } from "../commands/types.js";
import type { Issue } from "../files/issues.js";
import { SequenceTracker } from "./sequence-tracker.js";

export { CommandError } from "../files/command-error.js";
export type { Command, Issue, TrackedObject };

/** A tracker on recorded footage. Calls run in the order they are made, and fail with a `CommandError`. */
export interface Tracker {
  /** What has no effect or needs attention. Commands and learning add to the list. */
  readonly warnings: readonly Issue[];
  readonly frameCount: number;
  /** Runs a JSON command between two frames and gives its result. */
  command(command: Command): Promise<unknown>;
  /** Tracks the next image; undefined after the last. If an image is unreadable, the next call goes on after it. */
  nextFrame(): Promise<TrackedObject[] | undefined>;
  /** Frees the tracker. Calls that are still waiting reject as cancelled. */
  close(): Promise<void>;
}

/**
 * Opens a `.vl` configuration whose image source is an image sequence.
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
  warnings.unshift(...tracker.warnings);
  return {
    warnings,
    frameCount: tracker.frameUrls.length,
    command: (command) => tracker.command(command),
    nextFrame: async () => (await tracker.step())?.objects,
    close: () => tracker.close(),
  };
}
