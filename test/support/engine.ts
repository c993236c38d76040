import type { Pose } from "../../src/geometry/pose.js";
import type { TriangleMesh } from "../../src/geometry/triangle-mesh.js";
import { Engine } from "../../src/tracking/engine.js";
import type { Frame, TrackerSettings } from "../../src/tracking/types.js";
import { pixelError } from "./footage.js";
import { type Body, type Look, renderFrame, TEST_CAMERA } from "./render.js";
import { bracketShape } from "./shapes.js";

interface Setup extends Look {
  readonly mesh?: TriangleMesh;
  /** What the tracker is given, when that differs from what is filmed. */
  readonly model?: TriangleMesh;
  readonly initPose?: Pose;
  readonly settings?: TrackerSettings;
}

/** A tracker, and a camera that films `mesh` for it. */
export async function filmed({ mesh = bracketShape(), model = mesh, initPose, settings = {}, ...look }: Setup = {}) {
  const camera = look.camera ?? TEST_CAMERA;
  const engine = await Engine.create();
  const tracker = engine.createTracker();
  tracker.setModel([{ mesh: model, occluder: false }]);
  tracker.initPose = initPose;
  tracker.settings = settings;
  let frames = 0;
  const see = (frame: Frame, truth?: Pose) => {
    engine.setFrame(frame, camera);
    const result = tracker.track();
    const error = truth && result.modelToCamera ? pixelError(mesh, result.modelToCamera, truth, camera) : Infinity;
    return { ...result, error };
  };
  const shoot = (truth: Pose | undefined, others: readonly Body[] = []) =>
    renderFrame([...(truth ? [{ mesh, modelToCamera: truth }] : []), ...others], { ...look, noiseSeed: frames++ });
  const film = (truth: Pose | undefined, others: readonly Body[] = []) => see(shoot(truth, others), truth);
  return { engine, tracker, see, shoot, film };
}
