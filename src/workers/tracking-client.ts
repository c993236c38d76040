import { transfer } from "comlink";
import type { Command } from "../commands/types.js";
import type { ConfigurationSource, TrackerParameters } from "../config/types.js";
import type { CommandError } from "../files/command-error.js";
import { TRACKING_WORKER_SOURCE } from "../generated/tracking-worker-source.js";
import type { TrackingApi } from "./tracking-api.js";
import type { ConfigurationPreview, HostOptions, OpenedSession, TrackedFrame } from "./tracking-host.js";
import { WorkerLink } from "./worker-link.js";

/** The page's end of the tracking worker. Meshes and images are moved to it, not copied. */
export class TrackingClient extends WorkerLink<TrackingApi> {
  constructor(onDeath: (error: CommandError) => void) {
    super(TRACKING_WORKER_SOURCE, onDeath);
  }

  preview(source: ConfigurationSource, parameters: TrackerParameters): Promise<ConfigurationPreview> {
    return this.call((worker) => worker.preview(source, parameters));
  }

  open(source: ConfigurationSource, options: HostOptions): Promise<OpenedSession> {
    const buffers = (options.meshes ?? []).flatMap(({ mesh }) => [mesh.positions.buffer, mesh.indices.buffer]);
    return this.call((worker) => worker.open(source, transfer(options, buffers)));
  }

  command(command: Command): Promise<unknown> {
    return this.call((worker) => worker.command(command));
  }

  track(image: ImageBitmap): Promise<TrackedFrame> {
    return this.call((worker) => worker.track(transfer(image, [image])));
  }
}
