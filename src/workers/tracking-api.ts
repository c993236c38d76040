import type { Command } from "../commands/types.js";
import type { ConfigurationSource, TrackerParameters } from "../config/types.js";
import type { ConfigurationPreview, HostOptions, OpenedSession, TrackedFrame } from "./tracking-host.js";
import type { Outcome, WorkerLifeSign } from "./worker-protocol.js";

/** What the tracking worker offers. It hosts one session, so `open` comes once, before commands and frames. */
export interface TrackingApi extends WorkerLifeSign {
  preview(source: ConfigurationSource, parameters: TrackerParameters): Promise<Outcome<ConfigurationPreview>>;
  open(source: ConfigurationSource, options: HostOptions): Promise<Outcome<OpenedSession>>;
  command(command: Command): Promise<Outcome<unknown>>;
  track(image: ImageBitmap): Promise<Outcome<TrackedFrame>>;
}
