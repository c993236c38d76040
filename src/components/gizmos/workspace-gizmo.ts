import "@babylonjs/core/Culling/ray.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { LinesMesh } from "@babylonjs/core/Meshes/linesMesh.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { UtilityLayerRenderer } from "@babylonjs/core/Rendering/utilityLayerRenderer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { messageOf } from "../../errors/command-error.js";
import type { Bounds } from "../../geometry/bounds.js";
import type { Viewpoint } from "../../tracking/autoinit/init-view.js";
import { layOutWorkSpace } from "../../workspace/layout.js";
import type { WorkSpaceDefinition } from "../../workspace/types.js";
import { notify } from "../base/notify.js";
import { applyOptions } from "../base/options.js";
import type { WorkSpace } from "../workspaces/workspace.js";
import type { WorkSpaceManager } from "../workspaces/workspace-manager.js";
import { AngleHandle } from "./angle-handle.js";
import { type PlacedSphere, placeOriginSphere } from "./placed-sphere.js";
import { isPreviewing, PosePreview } from "./pose-preview.js";
import { createWorkSpaceLines } from "./workspace-lines.js";

export type WorkSpaceGizmoOptions = Partial<Pick<WorkSpaceGizmo, "displayViewDirection">>;

interface Drawing {
  /** Everything that the drawing depends on. */
  readonly key: string;
  readonly viewpoints: readonly Viewpoint[];
  readonly sphere: PlacedSphere | undefined;
  readonly lines: LinesMesh;
}

/**
 * Draws the poses that a WorkSpace would learn, with handles for its sphere's angles. It follows every change.
 *
 * @example
 * const gizmo = new WorkSpaceGizmo(manager, workSpace, { displayViewDirection: true });
 * slider.oninput = () => gizmo.previewPose(slider.valueAsNumber);
 */
export class WorkSpaceGizmo {
  /** Dotted lines from origin to destination points, for up to 400 poses. */
  displayViewDirection = false;
  /** A handle has changed the WorkSpace's angles. */
  readonly onDragObservable = new Observable<void>();

  private readonly scene: Scene;
  private readonly layer: UtilityLayerRenderer;
  private readonly handles: AngleHandle[];
  private readonly observers: { remove(): void }[];
  private drawing: Drawing | undefined;
  private modelToWorld = Matrix.Identity();
  private fault: string | undefined;
  private preview: PosePreview | undefined;

  constructor(
    private readonly manager: WorkSpaceManager,
    private readonly workSpace: WorkSpace,
    options: WorkSpaceGizmoOptions = {},
  ) {
    applyOptions("WorkSpaceGizmo", this, options, ["displayViewDirection"]);
    const { tracking } = manager.tracker;
    this.scene = tracking.scene;
    // In a layer of their own, the gizmo's meshes never become part of the tracked model.
    this.layer = new UtilityLayerRenderer(this.scene);
    const onChange = (): void => notify(this.onDragObservable, undefined);
    this.handles = (["polar", "azimuth"] as const).flatMap((angle) =>
      (["Start", "End"] as const).map(
        (border) => new AngleHandle(angle, border, this.layer.utilityLayerScene, onChange),
      ),
    );
    this.observers = [
      this.scene.onBeforeRenderObservable.add(() => this.update()),
      tracking.onTrackerInitializingObservable.add(() => this.endPreview()),
    ];
    this.update();
  }

  /** How many poses the WorkSpace has, without their roll steps. */
  get poseCount(): number {
    this.update();
    return this.drawing?.viewpoints.length ?? 0;
  }

  /** Why the WorkSpace cannot be learned, in which case nothing is drawn. */
  get problem(): string | undefined {
    this.update();
    return this.fault;
  }

  /**
   * Shows the scene from one pose, until `endPreview`. Tracking must be stopped.
   *
   * @example
   * gizmo.previewPose(gizmo.poseCount - 1);
   */
  previewPose(index: number): void {
    if (this.manager.tracker.tracking.lifeCycle.isStarted) throw new Error("Stop tracking before previewing a pose.");
    const { poseCount } = this;
    const viewpoint = this.drawing?.viewpoints[index];
    if (!viewpoint) throw new RangeError(this.fault ?? `The poses are numbered 0 to ${poseCount - 1}, not ${index}.`);
    this.preview ??= new PosePreview(this.scene);
    this.preview.show(viewpoint, this.modelToWorld);
  }

  /** Gives the view back to the app's camera. */
  endPreview(): void {
    this.preview?.dispose();
    this.preview = undefined;
  }

  dispose(): void {
    this.endPreview();
    for (const observer of this.observers) observer.remove();
    this.onDragObservable.clear();
    this.layer.dispose();
  }

  private update(): void {
    try {
      this.manager.tracker.readAtRest((frame) => {
        this.modelToWorld = frame.modelToWorld;
        this.draw(this.workSpace.define(frame), frame.boundsOf());
      });
      this.fault = undefined;
    } catch (error) {
      this.fault = messageOf(error);
      this.erase();
    }
    const isShown = !isPreviewing(this.scene);
    this.drawing?.lines.freezeWorldMatrix(this.modelToWorld).setEnabled(isShown);
    for (const handle of this.handles) handle.show(isShown ? this.drawing?.sphere : undefined, this.modelToWorld);
  }

  private draw(definition: WorkSpaceDefinition, modelBounds: Bounds): void {
    const withDirections = this.displayViewDirection;
    const key = JSON.stringify([definition, modelBounds, withDirections]);
    if (key === this.drawing?.key) return;
    this.erase();
    const layout = layOutWorkSpace(definition, modelBounds);
    const { viewpoints } = layout;
    const constraints = this.workSpace.originSphere;
    const sphere = constraints && { ...placeOriginSphere(definition, modelBounds), constraints };
    const size = Math.max(0, ...viewpoints.map(({ distance }) => distance));
    const lines = createWorkSpaceLines(layout, { sphere, size, withDirections }, this.layer.utilityLayerScene);
    this.drawing = { key, viewpoints, sphere, lines };
  }

  private erase(): void {
    this.drawing?.lines.dispose();
    this.drawing = undefined;
  }
}
