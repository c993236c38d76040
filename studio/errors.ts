import { CommandError } from "babylon-model-tracker";
import { element } from "../samples/demo/panel.js";

const CANCELLED = 700;
const NO_CAMERA = [4, 5];

export function showError(message: string): void {
  Object.assign(element("error"), { textContent: message, hidden: !message });
}

/** Lets work run unawaited, and shows why it failed. */
export function run(work: Promise<unknown>): void {
  work.catch((error: Error) => {
    const code = error instanceof CommandError ? error.errorCode : 0;
    const advice = " Without a camera, choose the simulated one, a video or an image folder under Images.";
    if (code !== CANCELLED) showError(error.message + (NO_CAMERA.includes(code) ? advice : ""));
  });
}
