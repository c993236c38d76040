import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import { metresIn } from "../../config/units.js";
import type { Intrinsics } from "../../geometry/intrinsics.js";
import type { Pose } from "../../geometry/pose.js";
import { joinMeshes, type TriangleMesh } from "../../geometry/triangle-mesh.js";
import { scale } from "../../geometry/vector.js";
import type { ImagePoint, ModelPoint } from "../../measure/types.js";
import type { ModelTracker } from "../model-tracker.js";
import { readSceneMeshes } from "../scene/scene-mesh.js";
import { pickSurface, pixelOf, type Sighting } from "./model-surface.js";

/** A tracked object in the latest image: converts between that image's pixels and metres on the model. */
export class MeasuredObject {
  /** Of the image on screen; nothing while tracking is stopped. */
  intrinsics: Intrinsics | undefined;
  private pose: Pose | undefined;
  private metresPerUnit: number | undefined;
  private mesh: TriangleMesh | undefined;
  private readonly observers: Pick<Observer<unknown>, "remove">[];

  constructor(
    private readonly tracker: ModelTracker,
    private readonly isPickable: (mesh: AbstractMesh) => boolean,
  ) {
    const { tracking } = tracker;
    const readUnit = (): void => void this.readUnit();
    this.observers = [
      tracking.onIntrinsicDataObservable.add((intrinsics) => {
        this.intrinsics = intrinsics;
      }),
      tracking.onTrackingStatesObservable.add((objects) => {
        const object = objects.find(({ name }) => name === tracker.anchorName);
        this.pose = object?.t && { t: object.t, q: object.q };
      }),
      tracking.onTrackerStoppedObservable.add(() => {
        this.intrinsics = this.pose = this.metresPerUnit = undefined;
      }),
      tracking.onTrackerInitializedObservable.add(readUnit),
      tracking.onTrackerPausedObservable.add(readUnit),
      tracker.onTrackedObservable.add(readUnit),
    ];
    if (tracking.lifeCycle.isStarted) readUnit();
  }

  project(point: ModelPoint): ImagePoint | null {
    const { sighting, metresPerUnit } = this;
    return (sighting && metresPerUnit && pixelOf(sighting, scale(point, 1 / metresPerUnit))) || null;
  }

  pick(pixel: ImagePoint, snapRadius: number): ModelPoint | undefined {
    const { sighting, metresPerUnit, tracker } = this;
    const node = tracker.attachedNode;
    if (!sighting || !metresPerUnit || !node) return undefined;
    this.mesh ??= tracker.readAtRest((frame) =>
      joinMeshes(readSceneMeshes(node, frame.restToModelUnits(), this.isPickable)),
    );
    const point = pickSurface(this.mesh, sighting, pixel, snapRadius);
    return point && scale(point, metresPerUnit);
  }

  /** The next pick reads the scene's meshes again. */
  forgetMesh(): void {
    this.mesh = undefined;
  }

  dispose(): void {
    for (const observer of this.observers) observer.remove();
  }

  private get sighting(): Sighting | undefined {
    const { intrinsics, pose } = this;
    return intrinsics && pose && { intrinsics, pose };
  }

  /** A `.vl` file may have set the unit, so only the running tracker knows it. */
  private async readUnit(): Promise<void> {
    // A stop or a failed start is reported where it happens, and leaves nothing to measure.
    const metric = await this.tracker.getAttributeAsync("metric").catch(() => undefined);
    if (metric) this.metresPerUnit = metresIn(metric);
  }
}
