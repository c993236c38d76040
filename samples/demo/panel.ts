import { CommandError, type TrackingManager } from "babylon-model-tracker";

/** Numbers that change with every frame cannot be read. */
const REFRESH_MS = 250;
const CANCELLED = 700;

export function element<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function showState(state: string): void {
  const badge = element("state");
  if (badge.dataset.state !== state) badge.textContent = badge.dataset.state = state;
}

export function showError(message: string): void {
  Object.assign(element("error"), { textContent: message, hidden: !message });
}

export function explain(error: Error): void {
  if (!(error instanceof CommandError && error.errorCode === CANCELLED)) showError(error.message);
}

/** Keeps the page's badge and figures up to date. Lengths are centimetres. */
export function showFigures(tracking: TrackingManager): void {
  const figures = { quality: "–", distance: "–", time: "–" };
  tracking.onTrackerInitializingObservable.add(() => showState("starting"));
  tracking.onTrackerStoppedObservable.add(() => {
    showState("stopped");
    figures.quality = figures.distance = figures.time = "–";
  });
  tracking.onTrackingStatesObservable.add(([{ state, quality, t }]) => {
    showState(state);
    figures.quality = t ? `${Math.round(100 * quality)} %` : "–";
    figures.distance = t ? `${Math.round(Math.hypot(...t))} cm` : "–";
  });
  tracking.onPerformanceInfoObservable.add(({ processingTime }) => {
    figures.time = `${Math.round(processingTime)} ms`;
  });
  setInterval(() => {
    for (const [id, text] of Object.entries(figures)) element(id).textContent = text;
  }, REFRESH_MS);
}
