import type { SessionContext } from "../commands/command-context.js";
import { runCommand } from "../commands/handlers.js";
import type { Configuration } from "../config/configuration.js";
import { messageOf } from "../errors/command-error.js";
import { IssueCode, warning } from "../errors/issues.js";

/** Gives a new session the calibration or the recorder that its configuration asks for. */
export async function openTool(
  context: SessionContext,
  { trackerType, deviceID, parameters }: Configuration,
  getsFrames: boolean,
): Promise<void> {
  const { loadAddOn, onIssue } = context;
  const isRecorder = trackerType === "imageRecorder";
  if (trackerType === "cameraCalibration") context.tool = (await loadAddOn("calibrator")).open(deviceID);
  else if (isRecorder) context.tool = (await loadAddOn("recorder")).open(context, true);
  if (!getsFrames || !(parameters.recordOnStartup ?? isRecorder)) return;
  try {
    await runCommand(context, { name: "start" });
  } catch (error) {
    if (isRecorder) throw error;
    onIssue(warning(IssueCode.fileWrite, "recordOnStartup", `Nothing is recorded: ${messageOf(error)}`));
  }
}
