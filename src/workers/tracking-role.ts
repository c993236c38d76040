import { transfer } from "comlink";
import type { SessionPlatform } from "../commands/platform.js";
import { browserStore } from "./browser-store.js";
import { DetectionClient } from "./detection-client.js";
import { learnInPool } from "./learning-pool.js";
import type { SessionNews, TrackingApi } from "./tracking-api.js";
import { previewConfiguration, TrackingHost } from "./tracking-host.js";
import { holdLock, toOutcome } from "./worker-protocol.js";

/** This worker starts the others from its own script, so frames and views reach them without crossing the page. */
function workerPlatform(): SessionPlatform {
  const tell = (news: SessionNews): void => postMessage({ news });
  return {
    store: browserStore(),
    learner: (task, control) => learnInPool(location.href, task, control),
    createDetector: () => new DetectionClient(location.href),
    onIssue: (issue) => tell({ issue }),
    onAutoInitStatus: (status, objectName) => tell({ autoInit: { status, objectName } }),
  };
}

export function trackingRole(): TrackingApi {
  let host: TrackingHost;
  return {
    holdLock,
    preview: (source, parameters) => toOutcome(() => previewConfiguration(source, parameters)),
    open: (source, options) =>
      toOutcome(async () => {
        host = await TrackingHost.open(source, options, workerPlatform());
        return { imageSource: host.imageSource, warnings: host.warnings };
      }),
    command: (command) => toOutcome(() => host.command(command)),
    track: async (image) => transfer(await toOutcome(() => host.track(image)), [image]),
  };
}
