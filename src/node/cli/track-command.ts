import type { Recording } from "../../commands/command-types.js";
import { displayUrl } from "../../files/urls.js";
import type { TrackingState } from "../../tracking/types.js";
import { toUrl } from "../node-files.js";
import { SequenceTracker } from "../sequence-tracker.js";
import { prepareOverlayFolder, writeOverlay } from "./overlay.js";
import { reportingTo } from "./reporting.js";
import type { Terminal } from "./terminal.js";

export interface TrackOptions {
  readonly configuration: string;
  readonly workSpacesFile?: string;
  readonly resetEvery?: number;
  readonly overlayFolder?: string;
}

/** `model-tracker track`: one JSON line for each frame and object. */
export async function track(
  { configuration, workSpacesFile, resetEvery, overlayFolder }: TrackOptions,
  terminal: Terminal,
): Promise<void> {
  terminal.progress("loading");
  const reporting = reportingTo(terminal);
  const options = { needsAutoInit: Boolean(workSpacesFile), needsLineModel: Boolean(overlayFolder) };
  const tracker = await SequenceTracker.open(configuration, reporting, options);
  try {
    if (tracker.session.trackerType === "cameraCalibration") {
      throw new Error(`${configuration}: is a calibration, which tracks nothing; use model-tracker calibrate`);
    }
    const { imageUrls } = tracker.footage;
    if (overlayFolder) await prepareOverlayFolder(overlayFolder, imageUrls?.[0]);
    if (workSpacesFile) await tracker.command({ name: "setWorkSpacesFromFile", param: toUrl(workSpacesFile) });
    const counts: Record<TrackingState, number> = { tracked: 0, critical: 0, lost: 0 };
    for (let index = 0; ; index++) {
      if (resetEvery && index % resetEvery === 0) await tracker.command({ name: "resetHard" });
      const step = await tracker.step();
      if (!step) break;
      const { objects, milliseconds } = step;
      for (const object of objects) {
        counts[object.state]++;
        await terminal.print(JSON.stringify({ frame: index, ...object, ms: Number(milliseconds.toFixed(3)) }));
      }
      if (overlayFolder) await writeOverlay(overlayFolder, index, step);
      const states = Object.entries(counts).map(([state, count]) => `${count} ${state}`);
      terminal.progress(`frame ${index + 1}${imageUrls ? ` of ${imageUrls.length}` : ""}: ${states.join(", ")}`);
    }
    terminal.endProgress();
    if (tracker.session.hasTool) {
      const { uri, frameCount } = (await tracker.command({ name: "stop" })) as Recording;
      terminal.report(`recorded ${frameCount} frames as ${displayUrl(uri)}`);
    }
  } finally {
    await tracker.close();
  }
}
