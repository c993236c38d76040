import type { AutoInitStatus } from "../autoinit/types.js";
import type { Command } from "../commands/types.js";
import type { ConfigurationSource, TrackerParameters } from "../config/types.js";
import type { Issue } from "../files/issues.js";
import type { ConfigurationPreview, HostOptions, OpenedSession, TrackedFrame } from "./tracking-host.js";
import type { Outcome, WorkerLifeSign } from "./worker-protocol.js";

/** What the worker tells unasked. It is posted beside Comlink's answers, so it keeps its order among them. */
export interface SessionNews {
  readonly issue?: Issue;
  readonly autoInit?: { readonly status: AutoInitStatus; readonly objectName: string };
}

/** What the tracking worker offers. It hosts one session, so `open` comes once, before commands and frames. */
export interface TrackingApi extends WorkerLifeSign {
  preview(source: ConfigurationSource, parameters: TrackerParameters): Promise<Outcome<ConfigurationPreview>>;
  open(source: ConfigurationSource, options: HostOptions): Promise<Outcome<OpenedSession>>;
  command(command: Command): Promise<Outcome<unknown>>;
  track(image: ImageBitmap): Promise<Outcome<TrackedFrame>>;
}
