// Learning that nobody called for, and so nobody awaits.
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { toCommandError } from "../../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import type { WorkSpaceDefinition, WorkSpacesConfig } from "../../workspace/types.js";
import type { ModelFrame } from "../scene/model-frame.js";

export function toWorkSpacesConfig(workSpaces: readonly WorkSpaceDefinition[]): WorkSpacesConfig {
  return { type: "VisionLibWorkSpacesConfig", version: 1, workSpaces };
}

/** The default WorkSpace, for a model that stands in the scene as the real object does, and a camera held by hand. */
export function uprightWorkSpaces(frame: ModelFrame): WorkSpacesConfig {
  const upVector = frame.direction(Vector3.Up());
  const origin = { parameters: { sphereThetaLength: 100 } };
  return toWorkSpacesConfig([{ type: "Simple", upVector, fieldOfView: 45, rollAngleRange: 40, origin }]);
}

export function warnOfFailedLearning(thrown: unknown, onIssue: (issue: Issue) => void): void {
  const { errorCode, info, message } = toCommandError(thrown, "");
  if (errorCode !== IssueCode.commandCancelled)
    onIssue(warning(errorCode, info, `AutoInit could not learn: ${message}`));
}
