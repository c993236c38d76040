// The entry point of the tracking worker. The build embeds it as a string.
import { expose, transfer } from "comlink";
import type { TrackingApi } from "./tracking-api.js";
import { previewConfiguration, TrackingHost } from "./tracking-host.js";
import { holdLock, toOutcome } from "./worker-protocol.js";

let host: TrackingHost;

expose({
  holdLock,
  preview: (source, parameters) => toOutcome(() => previewConfiguration(source, parameters)),
  open: (source, options) =>
    toOutcome(async () => {
      host = await TrackingHost.open(source, options);
      return { imageSource: host.imageSource, warnings: host.warnings };
    }),
  command: (command) => toOutcome(() => host.command(command)),
  track: async (image) => transfer(await toOutcome(() => host.track(image)), [image]),
} satisfies TrackingApi);
