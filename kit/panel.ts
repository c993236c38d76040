import { CommandError, type TrackingManager } from "babylon-model-tracker";

/** Numbers that change with every frame cannot be read. */
const REFRESH_MS = 250;
const CANCELLED = 700;
const NO_CAMERA = "Choose Simulated to go on without a camera.";
/** By error code. */
const ADVICE: Readonly<Record<number, string>> = { 4: NO_CAMERA, 5: NO_CAMERA, 6: NO_CAMERA };
/** A browser may begin a download some time after the click. */
const DOWNLOAD_MS = 60_000;

/** To the right, and down. */
export const ARROWS: Readonly<Record<string, readonly number[]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export function element<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function isChecked(id: string): boolean {
  return element<HTMLInputElement>(id).checked;
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

export function showState(state: string): void {
  const badge = element("state");
  if (badge.dataset.state !== state) badge.textContent = badge.dataset.state = state;
}

export function showError(message: string): void {
  Object.assign(element("error"), { textContent: message, hidden: !message });
}

export function explain(error: Error, advice = ADVICE): void {
  const code = error instanceof CommandError ? error.errorCode : 0;
  if (code !== CANCELLED) showError(`${error.message}\n${advice[code] ?? ""}`.trim());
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
