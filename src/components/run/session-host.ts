import type { CreatedTracker } from "../../commands/command-types.js";
import type { SessionHost } from "../../commands/host-commands.js";
import type { TrackingRun } from "./tracking-run.js";

export interface TrackerFactory {
  createTrackerAsync(uri: string): Promise<CreatedTracker>;
  createTrackerFromStringAsync(text: string, fakeFilename: string): Promise<CreatedTracker>;
}

/**
 * The commands that the page carries out itself, because it is the page that feeds the worker.
 * @param currentRun Throws if tracking has not been started.
 */
export function sessionHostOf(
  factory: TrackerFactory,
  currentRun: () => TrackingRun,
  onPhase: (run: TrackingRun, phase: "running" | "paused") => void,
): SessionHost {
  const inTurn = (work: (run: TrackingRun) => Promise<void>): Promise<void> => {
    const run = currentRun();
    return run.inTurn(async () => {
      await run.open();
      await work(run);
    });
  };
  const setPaused = (isPaused: boolean): Promise<void> =>
    inTurn(async (run) => {
      await run.loop.change({ isPaused });
      onPhase(run, isPaused ? "paused" : "running");
    });
  return {
    createTracker: (uri) => factory.createTrackerAsync(uri),
    createTrackerFromString: (text, fakeFilename) => factory.createTrackerFromStringAsync(text, fakeFilename),
    runTracking: () => setPaused(false),
    pauseTracking: () => setPaused(true),
    runTrackingOnce: () => inTurn((run) => run.step()),
    setTargetFPS: (targetFPS) => inTurn(({ loop }) => loop.change({ targetFPS })),
    get imageSourceEnabled(): boolean {
      return currentRun().isSourceEnabled;
    },
    set imageSourceEnabled(isEnabled: boolean) {
      currentRun().isSourceEnabled = isEnabled;
      // It can fail only with the run, which reports that itself.
      inTurn(({ loop }) => loop.change({ isFrozen: !isEnabled })).catch(() => {});
    },
  };
}
