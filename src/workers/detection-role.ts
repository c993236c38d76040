import type { DetectionTarget } from "../autoinit/types.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { Engine, type ObjectTracker } from "../tracking/engine.js";
import type { Frame, FrameOptions, ModelPart } from "../tracking/types.js";
import { holdLock, type Outcome, toOutcome, type WorkerLifeSign } from "./worker-protocol.js";

/** What a detection worker offers. `setTarget` comes first; without `parts`, the model stays. */
export interface DetectionApi extends WorkerLifeSign {
  setTarget(target: Omit<DetectionTarget, "parts">, parts?: readonly ModelPart[]): Promise<Outcome<void>>;
  detect(frame: Frame, camera: Intrinsics, options: FrameOptions): Promise<Outcome<Pose | undefined>>;
}

export function detectionRole(): DetectionApi {
  let engine: Engine;
  let tracker: ObjectTracker;
  return {
    holdLock,
    setTarget: ({ views, settings }, parts) =>
      toOutcome(async () => {
        engine ??= await Engine.create();
        tracker ??= engine.createTracker();
        tracker.settings = settings;
        if (parts) tracker.setModel(parts);
        tracker.setInitViews(views);
      }),
    detect: (frame, camera, options) =>
      toOutcome(async () => {
        engine.setFrame(frame, camera, options);
        return tracker.detect();
      }),
  };
}
