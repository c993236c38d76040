import { wrap } from "comlink";
import { download, element, showError } from "../../kit/panel.js";
import {
  type CalibrationProgress,
  type CalibrationResult,
  calibrationFileText,
  summarize,
} from "../../src/studio-interface.js";
import { Preview } from "./preview.js";
import type { CalibratorApi } from "./worker.js";

const FIRST_ADVICE = "Start the camera, or add 10 to 20 photos or a video of the board.";
const DONE_ADVICE = "Done: the file is ready to download. More views still improve it.";

export function withText(tag: string, textContent: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent });
}

/** A screen reader speaks a status anew whenever it is set. */
function setText(id: string, text: string): void {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** The views gathered so far, which a worker holds, and what the page shows of them. */
export class Collection {
  private readonly worker = new Worker(new URL("calibration-worker.js", location.href), { type: "module" });
  private readonly calibrator = wrap<CalibratorApi>(this.worker);
  private readonly preview = new Preview(element("view"));
  private deviceID = "";

  constructor() {
    this.worker.onerror = () => showError("The page could not load all its parts. Start the studio again, and reload.");
    this.reset();
  }

  reset(deviceID = ""): void {
    this.deviceID = deviceID;
    void this.calibrator.reset();
    this.preview.clear();
    this.showProgress({ isKept: false, views: 0, progress: 0, advice: FIRST_ADVICE });
    element("hint").hidden = false;
    element("warnings").replaceChildren();
  }

  /** Takes the image over. Shows nothing once the signal has come. */
  async add(image: ImageBitmap, signal: AbortSignal): Promise<CalibrationProgress> {
    signal.throwIfAborted();
    const seen = await this.calibrator.see(image);
    const isNewResult = seen.progress === 1 && (seen.isKept || !element("waiting").hidden);
    const result = isNewResult ? await this.calibrator.solve(this.deviceID) : undefined;
    signal.throwIfAborted();
    this.preview.draw(image, seen);
    image.close();
    element("hint").hidden = true;
    this.showProgress(seen);
    if (result) this.showResult(result);
    return seen;
  }

  /** After files, the advice is on all of them rather than on the last image. */
  async showVerdict(signal: AbortSignal): Promise<void> {
    const advice = await this.calibrator.solve(this.deviceID).then(
      () => DONE_ADVICE,
      (error: Error) => error.message,
    );
    if (!signal.aborted) setText("advice", advice);
  }

  async download(): Promise<void> {
    const result = await this.calibrator.solve(this.deviceID);
    this.showResult(result);
    download("camera.json", calibrationFileText(result));
  }

  private showProgress({ views, progress, advice }: CalibrationProgress): void {
    element<HTMLProgressElement>("progress").value = progress;
    setText("count", views === 1 ? "1 view" : `${views} views`);
    setText("advice", progress < 1 ? advice : DONE_ADVICE);
    if (progress < 1) this.showResult(undefined);
  }

  private showResult(result: CalibrationResult | undefined): void {
    const lines = result ? summarize(result) : [];
    element("result").replaceChildren(...lines.flatMap(([name, text]) => [withText("dt", name), withText("dd", text)]));
    element("waiting").hidden = Boolean(result);
    element<HTMLButtonElement>("download").disabled = !result;
  }
}
