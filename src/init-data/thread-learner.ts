import type { InitView } from "../tracking/autoinit/init-view.js";
import type { ObjectTracker } from "../tracking/engine.js";
import type { Learner } from "./types.js";

/** About a display frame's worth of work. */
const VIEWS_PER_BATCH = 16;

/** Learns on this thread, with a tracker that already has the task's parts. Timers and I/O run between batches. */
export function learnerOn(tracker: ObjectTracker): Learner {
  return async ({ viewpoints, thresholds }, { signal, onProgress }) => {
    const views: InitView[] = [];
    for (const viewpoint of viewpoints) {
      if (views.length && views.length % VIEWS_PER_BATCH === 0) {
        onProgress(views.length / viewpoints.length);
        await new Promise((resolve) => setTimeout(resolve));
      }
      signal.throwIfAborted();
      views.push(tracker.learnView(viewpoint, thresholds));
    }
    return views;
  };
}
