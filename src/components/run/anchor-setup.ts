// What the scene adds to a configuration, for one tracked object.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { NamedMesh } from "../../anchors/types.js";
import { refusal } from "../../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../../errors/issues.js";
import type { Pose } from "../../geometry/pose.js";
import type { AnchorPreview } from "../../workers/configuration-preview.js";
import type { WorkSpacesConfig } from "../../workspace/types.js";
import { withColours } from "../scene/scene-textures.js";
import type { TargetNode } from "../scene/target-node.js";
import { uprightWorkSpaces } from "./default-learning.js";
import type { ManagedTracker } from "./managed-tracker.js";

export interface Surroundings {
  /** The scene's camera as it is now. It may have been replaced since the start began. */
  getCamera(): Camera;
  onIssue(issue: Issue): void;
}

interface AnchorSetup {
  readonly meshes: NamedMesh[];
  /** Absent if the file or the options give one. */
  readonly initPose: Pose | undefined;
  /** To be learned, where AutoInit is on and nobody says what to learn. */
  readonly workSpaces: WorkSpacesConfig | undefined;
}

/** The scene is read at once; only its textures are waited for. */
export async function readAnchorSetup(
  { workSpaceManager, readMeshes, parameters, isPoster: wantsPoster }: ManagedTracker,
  target: TargetNode,
  { isPoster, hasModel, hasInitPose, usesAutoInit, hasInitData, hasWorkSpaces, ignoresColours }: AnchorPreview,
  { getCamera, onIssue }: Surroundings,
): Promise<AnchorSetup> {
  if (isPoster) {
    if (!parameters.imageURI) target.useFileUnits();
    target.takeAsShown();
    return { meshes: [], initPose: undefined, workSpaces: undefined };
  }
  if (wantsPoster) throw refusal("imageURI", "A PosterTracker needs imageURI, among its options or in the .vl file.");
  if (hasModel && !readMeshes) target.useFileUnits();
  const meshes = readMeshes?.() ?? withColours(target.readMeshes(), ignoresColours ? undefined : onIssue);
  const isTaught = hasInitData || hasWorkSpaces || workSpaceManager !== undefined;
  const initPoseFromScene = (): Pose => {
    const standing = target.standingPose(getCamera());
    if (standing) return standing;
    const message = "No initPose is given and the scene's camera has no good view of the mesh, so one was chosen.";
    if (!(usesAutoInit || isTaught)) onIssue(warning(IssueCode.invalidConfiguration, "initPose", message));
    return target.overviewPose();
  };
  const learnsByDefault = usesAutoInit && !isTaught;
  return {
    initPose: hasInitPose ? undefined : initPoseFromScene(),
    workSpaces: learnsByDefault ? target.readAtRest(uprightWorkSpaces) : undefined,
    meshes: await meshes,
  };
}
