import { nameOf } from "../commands/handlers.js";
import { TaskQueue } from "../commands/task-queue.js";
import { TrackingSession } from "../commands/tracking-session.js";
import type { Command, SessionOptions, TrackedObject } from "../commands/types.js";
import { CommandError, toCommandError } from "../files/command-error.js";
import { type Issue, IssueCode } from "../files/issues.js";
import { fileError } from "../files/read-file.js";
import type { Frame } from "../tracking/types.js";
import { nodeFiles, toUrl } from "./node-files.js";
import { nodeStore } from "./node-store.js";
import { readImage } from "./read-image.js";
import type { Reporting } from "./reporting.js";

export interface Step {
  readonly frame: Frame;
  readonly objects: TrackedObject[];
  /** From decoded pixels to poses. */
  readonly milliseconds: number;
}

/** Plays a configuration's image sequence through a session. Nothing is decoded ahead, so timings are clean. */
export class SequenceTracker {
  /** Decoding comes before the session's own queue, and commands must not overtake it. */
  private readonly queue = new TaskQueue();
  private nextIndex = 0;

  private constructor(
    private readonly session: TrackingSession,
    readonly frameUrls: readonly string[],
  ) {}

  static async open(
    location: string | URL,
    reporting: Partial<Reporting>,
    options?: SessionOptions,
  ): Promise<SequenceTracker> {
    const uri = toUrl(location);
    const session = await TrackingSession.open({ uri }, nodeFiles, options, { store: nodeStore, ...reporting });
    const { imageSource } = session;
    if (imageSource.type === "imageSequence") return new SequenceTracker(session, imageSource.frames);
    session.close();
    const cause = 'needs a camera, which only a browser has; give "input" an image source of type "imageSequence"';
    throw toCommandError(fileError(IssueCode.noCamera, uri, cause), "createTracker");
  }

  get warnings(): readonly Issue[] {
    return this.session.warnings;
  }

  command(command: Command): Promise<unknown> {
    return this.queue.run(nameOf(command), () => this.session.command(command));
  }

  /** Undefined after the last frame. A frame that fails is passed over. */
  step(): Promise<Step | undefined> {
    return this.queue.run("nextFrame", async () => {
      if (this.nextIndex === this.frameUrls.length) return undefined;
      const url = this.frameUrls[this.nextIndex++];
      const frame = await readImage(url, nodeFiles);
      await this.session.prepare();
      const start = performance.now();
      try {
        const { objects } = await this.session.processFrame(frame);
        return { frame, objects, milliseconds: performance.now() - start };
      } catch (error) {
        throw error instanceof CommandError ? fileError(error.errorCode, url, error.message) : error;
      }
    });
  }

  lineModel(): Float32Array {
    return this.session.lineModel();
  }

  async close(): Promise<void> {
    const ended = this.queue.close();
    this.session.stopLearning();
    await ended;
    this.session.close();
  }
}
