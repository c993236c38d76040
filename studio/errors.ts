import { explain } from "../kit/panel.js";
import { IssueCode } from "../src/studio-interface.js";

const NO_CAMERA = "Without a camera, choose the simulated one, a video or an image folder under Images.";
const ADVICE = {
  [IssueCode.noCamera]: NO_CAMERA,
  [IssueCode.noCameraAccess]: NO_CAMERA,
  [IssueCode.frameGrabFailed]: "Most browsers play videos in MP4 (H.264) and WebM, and images in PNG and JPEG.",
  [IssueCode.modelLoad]: "Open the whole folder, so that the files that belong together come together.",
};

/** Lets work run unawaited, and shows why it failed. */
export function run(work: Promise<unknown>): void {
  work.catch((error) => explain(error, ADVICE));
}
