import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { NamedMesh, TrackedObject } from "../../anchors/types.js";
import type { TrackerParameters } from "../../config/types.js";
import type { AutoInitStatus } from "../../init-data/types.js";
import type { TargetNode } from "../scene/target-node.js";

/** What a manager needs of a tracker. */
export interface ManagedTracker {
  /** As the app gave it. */
  readonly anchorName: string | undefined;
  parameters: TrackerParameters;
  /** Its node stands for a picture, upright. */
  isPoster?: boolean;
  /** With one, AutoInit is on, and nothing is learned unasked. */
  workSpaceManager?: { dispose(): void };
  /** Stands in for the node's triangles. Their positions and indices are moved to the worker. */
  readMeshes?: () => NamedMesh[];
  /** It has become an anchor of a tracker that was already running. */
  readonly onJoinedObservable: Observable<void>;
  /** Called at each start, and when it joins. */
  createTarget(): TargetNode;
  /** What its scanning hint says, if it has one. */
  hintText(): string | undefined;
  /** Whether AutoInit is still learning its model. */
  isLearning(): boolean;
  /** Called with each frame, and with nothing at a stop or while its anchor is disabled. */
  report(object: TrackedObject | undefined): void;
  /** Called with each change, and with nothing at a stop. */
  reportAutoInit(status: AutoInitStatus | undefined): void;
}
