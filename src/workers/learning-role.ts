import type { EdgeThresholds, InitView, Viewpoint } from "../tracking/autoinit/init-view.js";
import { Engine, type ObjectTracker } from "../tracking/engine.js";
import type { ModelPart } from "../tracking/types.js";
import { holdLock, type Outcome, toOutcome, type WorkerLifeSign } from "./worker-protocol.js";

/** What a learning worker offers. `load` comes once, first. */
export interface LearningApi extends WorkerLifeSign {
  load(parts: readonly ModelPart[]): Promise<Outcome<void>>;
  learn(viewpoints: readonly Viewpoint[], thresholds: EdgeThresholds): Promise<Outcome<InitView[]>>;
}

export function learningRole(): LearningApi {
  let tracker: ObjectTracker;
  return {
    holdLock,
    load: (parts) =>
      toOutcome(async () => {
        tracker = (await Engine.create()).createTracker();
        tracker.setModel(parts);
      }),
    learn: (viewpoints, thresholds) =>
      toOutcome(async () => viewpoints.map((viewpoint) => tracker.learnView(viewpoint, thresholds))),
  };
}
