// What the scene adds to a configuration, for one tracked object.
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { AutoInitStatus } from "../autoinit/types.js";
import type { NamedMesh, TrackedObject } from "../commands/types.js";
import type { TrackerParameters } from "../config/types.js";
import { type Issue, IssueCode, warning } from "../files/issues.js";
import type { Pose } from "../geometry/pose.js";
import type { AnchorPreview } from "../workers/configuration-preview.js";
import type { WorkSpacesConfig } from "../workspace/types.js";
import { uprightWorkSpaces } from "./default-learning.js";
import type { TargetNode } from "./target-node.js";

/** What a manager needs of a tracker. */
export interface ManagedTracker {
  /** As the app gave it. */
  readonly anchorName: string | undefined;
  parameters: TrackerParameters;
  /** Then AutoInit is on, and nothing is learned unasked. */
  hasWorkSpaceManager: boolean;
  /** Stands in for the node's triangles. The arrays are moved to the worker. */
  readMeshes?: () => NamedMesh[];
  /** It has become an anchor of a tracker that was already running. */
  readonly onJoinedObservable: Observable<void>;
  /** Called at each start, and when it joins. */
  createTarget(): TargetNode;
  /** Called with each frame, and with nothing at a stop or while its anchor is disabled. */
  report(object: TrackedObject | undefined): void;
  /** Called with each change, and with nothing at a stop. */
  reportAutoInit(status: AutoInitStatus | undefined): void;
}

export interface AnchorSetup {
  readonly meshes: NamedMesh[];
  /** Absent if the file or the options give one. */
  readonly initPose: Pose | undefined;
  /** To be learned, where AutoInit is on and nobody says what to learn. */
  readonly workSpaces: WorkSpacesConfig | undefined;
}

export function readAnchorSetup(
  { hasWorkSpaceManager, readMeshes }: ManagedTracker,
  target: TargetNode,
  { hasModel, hasInitPose, usesAutoInit, hasInitData }: AnchorPreview,
  { camera, onIssue }: { readonly camera: Camera; onIssue(issue: Issue): void },
): AnchorSetup {
  if (hasModel && !readMeshes) target.useFileUnits();
  const meshes = readMeshes?.() ?? target.readMeshes();
  const initPoseFromScene = (): Pose => {
    const standing = target.standingPose(camera);
    if (standing) return standing;
    const message = "No initPose is given and the scene's camera has no good view of the mesh, so one was chosen.";
    const isNeeded = !(usesAutoInit || hasInitData || hasWorkSpaceManager);
    if (isNeeded) onIssue(warning(IssueCode.invalidConfiguration, "initPose", message));
    return target.overviewPose();
  };
  const learnsByDefault = usesAutoInit && !hasInitData && !hasWorkSpaceManager;
  return {
    meshes,
    initPose: hasInitPose ? undefined : initPoseFromScene(),
    workSpaces: learnsByDefault ? target.readAtRest(uprightWorkSpaces) : undefined,
  };
}
