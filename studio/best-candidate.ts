import { element } from "../kit/panel.js";
import type { Stage } from "./stage.js";

const POLL_MS = 300;
const NO_CANDIDATE = "Nothing in the image looks like the model yet. Show the whole object, large and well lit.";

/** While the object is lost, shows the fit that came closest, and why it was turned down. */
export function followBestCandidate(stage: Stage, isWanted: () => boolean): void {
  const { tracking, tracker } = stage;
  const isLost = (): boolean => isWanted() && tracking.isRunning && tracker.state === "lost";
  const show = (candidate: Awaited<ReturnType<typeof tracker.getBestCandidateAsync>>): void => {
    const shown = isLost() ? candidate : null;
    stage.showCandidate(shown ?? undefined);
    element("guess").hidden = !shown;
    const isSearching = isLost() && tracker.autoInitStatus.state === "READY";
    const reason = shown?.message ?? (isSearching ? NO_CANDIDATE : "");
    if (element("reason").textContent !== reason) element("reason").textContent = reason;
  };
  const poll = async (): Promise<void> => {
    // It fails only when tracking stops, which is reported elsewhere.
    if (isLost()) show(await tracker.getBestCandidateAsync().catch(() => null));
    setTimeout(poll, POLL_MS);
  };
  tracking.onTrackingStatesObservable.add(() => isLost() || show(null));
  tracking.onTrackerStoppedObservable.add(() => show(null));
  void poll();
}
