import type { DetectionTarget } from "../autoinit/types.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { Engine, type ObjectTracker } from "../tracking/engine.js";
import type { Detection } from "../tracking/object-tracker.js";
import type { Frame, FrameOptions, ModelPart } from "../tracking/types.js";
import { holdLock, type Outcome, toOutcome, type WorkerLifeSign } from "./worker-protocol.js";

/** What a detection worker offers. For each object's `id`, `setTarget` comes first; without `parts`, the model stays. */
export interface DetectionApi extends WorkerLifeSign {
  setTarget(id: number, target: Omit<DetectionTarget, "parts">, parts?: readonly ModelPart[]): Promise<Outcome<void>>;
  detect(id: number, frame: Frame, camera: Intrinsics, options: FrameOptions): Promise<Outcome<Detection | undefined>>;
  forget(id: number): Promise<Outcome<void>>;
}

export function detectionRole(): DetectionApi {
  const loading = Engine.create();
  const trackers = new Map<number, ObjectTracker>();
  const withEngine = <Result>(work: (engine: Engine) => Result): Promise<Outcome<Result>> =>
    toOutcome(() => loading.then(work));
  return {
    holdLock,
    setTarget: (id, { views, settings }, parts) =>
      withEngine((engine) => {
        const tracker = trackers.get(id) ?? engine.createTracker();
        trackers.set(id, tracker);
        tracker.settings = { ...settings, detectElsewhere: false, learnsGradually: true };
        if (parts) tracker.setModel(parts);
        tracker.setInitViews(views);
      }),
    detect: (id, frame, camera, options) =>
      withEngine((engine) => {
        engine.setFrame(frame, camera, options);
        return trackers.get(id)?.detect(true);
      }),
    forget: (id) =>
      withEngine(() => {
        trackers.get(id)?.dispose();
        trackers.delete(id);
      }),
  };
}
