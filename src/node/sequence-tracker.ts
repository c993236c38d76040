import { setTimeout } from "node:timers/promises";
import type { Command, CreatedTracker } from "../commands/command-types.js";
import { nameOf } from "../commands/handlers.js";
import { runHostCommand, type SessionHost } from "../commands/host-commands.js";
import type { ConfigurationSource } from "../config/types.js";
import { CommandError, notPossible, toCommandError } from "../errors/command-error.js";
import { type Issue, IssueCode } from "../errors/issues.js";
import { fileError } from "../files/read-file.js";
import type { Pose } from "../geometry/pose.js";
import { TaskQueue } from "../session/task-queue.js";
import { TrackingSession } from "../session/tracking-session.js";
import type { FrameResult, SessionOptions } from "../session/types.js";
import type { Frame } from "../tracking/types.js";
import type { Reporting } from "./cli/reporting.js";
import { type Footage, openFootage, type Shot } from "./footage/footage.js";
import { loadAddOn } from "./node-add-ons.js";
import { nodeFiles, toUrl } from "./node-files.js";
import { nodeStore } from "./node-store.js";

export interface Step extends FrameResult {
  readonly frame: Frame;
  /** From decoded pixels to poses. */
  readonly milliseconds: number;
}

type FileSource = Extract<ConfigurationSource, { uri: string }>;

/** Plays a configuration's footage through a session, one frame for each `step`. */
export class SequenceTracker {
  session!: TrackingSession;
  footage!: Footage;
  /** Decoding comes before the session's own queue, and commands must not overtake it. */
  private readonly queue = new TaskQueue();
  private readonly closing = new AbortController();
  private lastShot: Shot | undefined;
  private isPaused = false;
  /** In milliseconds. */
  private frameInterval = 0;
  private lastFrameTime = -Infinity;

  private readonly host: SessionHost = {
    createTracker: (uri) => this.replace({ uri: toUrl(uri) }),
    createTrackerFromString: (text, name) => this.replace({ uri: toUrl(name), text }),
    runTracking: () => {
      this.isPaused = false;
    },
    pauseTracking: () => {
      this.isPaused = true;
    },
    runTrackingOnce: () => this.trackNext(),
    setTargetFPS: (rate) => {
      this.frameInterval = rate && 1000 / rate;
    },
    imageSourceEnabled: true,
  };

  private constructor(
    private readonly reporting: Partial<Reporting>,
    private readonly options?: SessionOptions,
  ) {}

  static async open(
    location: string | URL,
    reporting: Partial<Reporting>,
    options?: SessionOptions,
  ): Promise<SequenceTracker> {
    const tracker = new SequenceTracker(reporting, options);
    await tracker.load({ uri: toUrl(location) });
    return tracker;
  }

  command(command: Command): Promise<unknown> {
    const onIssue = (issue: Issue): void => this.reporting.onIssue?.(issue);
    return this.queue.run(
      nameOf(command),
      () => runHostCommand(this.host, command, onIssue) ?? this.session.command(command),
    );
  }

  /** Tracks `injected`, or else the footage's next frame. Undefined after the last. */
  step(injected?: Frame, cameraToWorld?: Pose): Promise<Step | undefined> {
    return this.queue.run("nextFrame", async () => {
      if (this.isPaused) {
        const message = "Tracking is paused: send runTracking first";
        throw notPossible(message);
      }
      const wait = this.lastFrameTime + this.frameInterval - performance.now();
      if (wait > 0) await this.sleep(wait);
      this.lastFrameTime = performance.now();
      return this.trackNext(injected, cameraToWorld);
    });
  }

  async close(): Promise<void> {
    const ended = this.queue.close();
    this.closing.abort();
    this.session.stopLearning();
    await ended;
    this.session.close();
    await this.footage.close?.();
  }

  private sleep(milliseconds: number): Promise<void> {
    return setTimeout(milliseconds, undefined, { signal: this.closing.signal }).catch(() => {
      const message = "nextFrame was cancelled: the tracker is closed";
      throw new CommandError({ errorCode: IssueCode.commandCancelled, info: "", message });
    });
  }

  /** The old session goes only once the new one stands. */
  private async load(source: FileSource): Promise<void> {
    const session = await TrackingSession.open(source, nodeFiles, this.options, {
      store: nodeStore,
      loadAddOn,
      ...this.reporting,
    });
    try {
      const footage = openFootage(session.imageSource, source.uri, this.reporting.onIssue);
      await this.footage?.close?.();
      this.footage = footage;
    } catch (error) {
      session.close();
      throw toCommandError(error, "createTracker");
    }
    this.session?.close();
    this.session = session;
    for (const issue of session.warnings) this.reporting.onIssue?.(issue);
  }

  private async replace(source: FileSource): Promise<CreatedTracker> {
    await this.load(source);
    this.lastShot = undefined;
    this.isPaused = true;
    this.host.imageSourceEnabled = true;
    const { trackerType, imageSource, warnings } = this.session;
    return { trackerType, deviceType: imageSource.type, warnings };
  }

  private async trackNext(injected?: Frame, devicePose?: Pose): Promise<Step | undefined> {
    const frozen = this.host.imageSourceEnabled ? undefined : this.lastShot;
    const shot: Shot | undefined = frozen ?? (injected ? { frame: injected } : await this.footage.next());
    if (!shot) return undefined;
    await this.session.prepare();
    const start = performance.now();
    try {
      const cameraToWorld = frozen ? frozen.cameraToWorld : devicePose;
      const result = await this.session.processFrame(shot.frame, undefined, cameraToWorld, { note: shot.note });
      this.lastShot = { ...shot, cameraToWorld };
      return { ...result, frame: shot.frame, milliseconds: performance.now() - start };
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      throw shot.url ? fileError(error.errorCode, shot.url, error.message) : error;
    }
  }
}
