import { type Pose, scalePose } from "../geometry/pose.js";
import type { ObjectTracker } from "../tracking/engine.js";
import type { ModelPart } from "../tracking/types.js";
import type { TrackedObject } from "./types.js";

/** One tracked object. This is the only place where the user's model units meet the engine's metres. */
export class Anchor {
  private givenInitPose: Pose | undefined;
  /** In metres; absent while lost. */
  private modelToCamera: Pose | undefined;

  constructor(
    private readonly name: string,
    private readonly tracker: ObjectTracker,
    private readonly metresPerUnit: number,
  ) {}

  get initPose(): Pose | undefined {
    return this.givenInitPose;
  }

  set initPose(pose: Pose | undefined) {
    this.givenInitPose = pose;
    this.tracker.initPose = pose && scalePose(pose, this.metresPerUnit);
  }

  setParts(parts: readonly ModelPart[]): void {
    this.tracker.setModel(
      parts.map(({ mesh: { positions, indices }, occluder }) => ({
        mesh: { positions: positions.map((value) => value * this.metresPerUnit), indices },
        occluder,
      })),
    );
  }

  track(): TrackedObject {
    const { name } = this;
    const { state, quality, modelToCamera } = this.tracker.track();
    this.modelToCamera = modelToCamera;
    if (state === "lost" || !modelToCamera) return { name, state: "lost", quality };
    return { name, state, quality, ...scalePose(modelToCamera, 1 / this.metresPerUnit) };
  }

  resetSoft(): void {
    this.tracker.resetSoft();
    this.modelToCamera = undefined;
  }

  resetHard(): void {
    this.tracker.resetHard();
    this.modelToCamera = undefined;
  }

  /** At the latest pose, or at the init pose while lost. */
  lineModel(): Float32Array {
    const pose = this.modelToCamera ?? this.tracker.initPose;
    return pose ? this.tracker.lineModel(pose) : new Float32Array();
  }

  dispose(): void {
    this.tracker.dispose();
  }
}
