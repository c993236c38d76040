import { element } from "../kit/panel.js";
import type { Stage } from "./stage.js";

const POLL_MS = 300;
const FOUND = "The tracker has a pose. Check that the model lies on the real object.";
const NOT_LEARNED = "Until the model is learned, the object is looked for at the init pose only.";
const NO_CANDIDATE = "Nothing in the image looks like the model yet. Show the whole object, large and well lit.";

/** While the object is lost, shows the fit that came closest, and why it was turned down. */
export function followBestCandidate(stage: Stage, isWanted: () => boolean): void {
  const { tracking, tracker } = stage;
  const isLost = (): boolean => isWanted() && tracking.isRunning && tracker.state === "lost";
  // There is always a text while tracking runs, so that the sliders below do not jump.
  const usualText = (): string => {
    if (!isWanted() || !tracking.isRunning) return "";
    if (tracker.state !== "lost") return FOUND;
    return tracker.autoInitStatus.state === "READY" ? NO_CANDIDATE : NOT_LEARNED;
  };
  const show = (candidate: Awaited<ReturnType<typeof tracker.getBestCandidateAsync>>): void => {
    const shown = isLost() ? candidate : null;
    stage.showCandidate(shown ?? undefined);
    element("guess").hidden = !shown;
    element("reason").classList.toggle("rejected", Boolean(shown));
    const reason = shown?.message ?? usualText();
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
