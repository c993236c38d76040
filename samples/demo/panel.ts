import { CommandError, type TrackingManager } from "babylon-model-tracker";

/** Numbers that change with every frame cannot be read. */
const REFRESH_MS = 250;
const CANCELLED = 700;
const CAMERA_ERRORS = [4, 5, 6];

export function element<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function isChecked(id: string): boolean {
  return element<HTMLInputElement>(id).checked;
}

export function showState(state: string): void {
  const badge = element("state");
  if (badge.dataset.state !== state) badge.textContent = badge.dataset.state = state;
}

function showError(message: string): void {
  Object.assign(element("error"), { textContent: message, hidden: !message });
}

export function explain(error: Error): void {
  const code = error instanceof CommandError ? error.errorCode : 0;
  const advice = CAMERA_ERRORS.includes(code) ? "\nChoose Simulated to go on without a camera." : "";
  if (code !== CANCELLED) showError(error.message + advice);
}

/** Shows the fault that stopped tracking, until the next start. */
export function showIssues(tracking: TrackingManager): void {
  tracking.onTrackerInitializingObservable.add(() => showError(""));
  tracking.onIssueObservable.add(({ level, message }) => (level === 2 ? showError(message) : console.warn(message)));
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
