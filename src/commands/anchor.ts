import { InitDataKeeper } from "../autoinit/init-data-keeper.js";
import { RemoteSearch } from "../autoinit/remote-search.js";
import { learnerOn } from "../autoinit/thread-learner.js";
import type { Configuration } from "../config/configuration.js";
import { CommandError, messageOf } from "../files/command-error.js";
import { NO_STORE } from "../files/file-store.js";
import { IssueCode, warning } from "../files/issues.js";
import type { Intrinsics } from "../geometry/intrinsics.js";
import { type Pose, scalePose } from "../geometry/pose.js";
import type { ObjectTracker } from "../tracking/engine.js";
import type { InitView, Viewpoint } from "../tracking/init-view.js";
import type { Frame, ModelPart } from "../tracking/types.js";
import { type Bounds, boundsOf } from "../workspace/bounds.js";
import { layOutWorkSpace } from "../workspace/layout.js";
import type { WorkSpaceDefinition } from "../workspace/types.js";
import type { SessionPlatform } from "./platform.js";
import type { TrackedObject } from "./types.js";

export type AnchorSettings = Pick<Configuration, "metresPerUnit" | "settings" | "autoInit">;

function scaleViewpoint(viewpoint: Viewpoint, factor: number): Viewpoint {
  return {
    ...viewpoint,
    modelToCamera: scalePose(viewpoint.modelToCamera, factor),
    distance: viewpoint.distance * factor,
    nearest: viewpoint.nearest * factor,
    farthest: viewpoint.farthest * factor,
  };
}

/** One tracked object. This is the only place where the user's model units meet the engine's metres. */
export class Anchor {
  readonly initData: InitDataKeeper;
  private readonly metresPerUnit: number;
  /** Absent if the tracker searches by itself. */
  private search: RemoteSearch | undefined;
  /** In metres. */
  private parts: readonly ModelPart[] = [];
  private views: readonly InitView[] = [];
  /** In model units. */
  private bounds: Bounds | undefined;
  private givenInitPose: Pose | undefined;
  /** In metres; absent while lost. */
  private modelToCamera: Pose | undefined;

  constructor(
    private readonly name: string,
    private readonly tracker: ObjectTracker,
    { metresPerUnit, settings, autoInit }: AnchorSettings,
    private readonly platform: SessionPlatform,
  ) {
    const { store = NO_STORE, learner = learnerOn(tracker), createDetector } = platform;
    this.metresPerUnit = metresPerUnit;
    tracker.settings = { ...settings, detectElsewhere: createDetector !== undefined };
    this.search =
      createDetector &&
      new RemoteSearch(
        createDetector,
        (pose) => tracker.suggest(pose),
        (error) => this.searchHere(error),
      );
    this.initData = new InitDataKeeper(autoInit, {
      store,
      learner,
      viewpointsOf: (workSpaces) => this.viewpointsOf(workSpaces),
      onViews: (views) => {
        this.views = views;
        tracker.setInitViews(views);
        this.updateSearch();
      },
      onStatus: (status) => platform.onAutoInitStatus?.(status, name),
      onIssue: (issue) => platform.onIssue?.(issue),
    });
  }

  get initPose(): Pose | undefined {
    return this.givenInitPose;
  }

  set initPose(pose: Pose | undefined) {
    this.givenInitPose = pose;
    this.tracker.initPose = pose && scalePose(pose, this.metresPerUnit);
  }

  /** In model units. AutoInit learns its WorkSpaces again for the new parts. */
  setParts(parts: readonly ModelPart[]): void {
    const inMetres = parts.map(({ mesh: { positions, indices }, occluder }) => ({
      mesh: { positions: positions.map((value) => value * this.metresPerUnit), indices },
      occluder,
    }));
    this.tracker.setModel(inMetres);
    this.parts = inMetres;
    this.bounds = boundsOf(parts.filter(({ occluder }) => !occluder).map(({ mesh }) => mesh));
    this.updateSearch();
    this.initData.setParts(inMetres);
  }

  /** `frame` and `camera` are the engine's current ones. */
  track(frame: Frame, camera: Intrinsics): TrackedObject {
    const { name } = this;
    const { state, quality, modelToCamera } = this.tracker.track();
    this.modelToCamera = modelToCamera;
    if (state === "tracked") this.search?.dropAnswer();
    else this.search?.offer(frame, camera, {});
    if (state === "lost" || !modelToCamera) return { name, state: "lost", quality };
    return { name, state, quality, ...scalePose(modelToCamera, 1 / this.metresPerUnit) };
  }

  resetSoft(): void {
    this.tracker.resetSoft();
    this.modelToCamera = undefined;
  }

  resetHard(): void {
    this.tracker.resetHard();
    this.search?.dropAnswer();
    this.modelToCamera = undefined;
  }

  /** At the latest pose, or at the init pose while lost. */
  lineModel(): Float32Array {
    const pose = this.modelToCamera ?? this.tracker.initPose;
    return pose ? this.tracker.lineModel(pose) : new Float32Array();
  }

  seenViews(): InitView[] {
    return this.tracker.seenViews();
  }

  dispose(): void {
    this.initData.cancel("the tracker is closed");
    this.search?.dispose();
    this.tracker.dispose();
  }

  private viewpointsOf(workSpaces: readonly WorkSpaceDefinition[]): Viewpoint[][] {
    const layouts = workSpaces.map((definition) => layOutWorkSpace(definition, this.bounds));
    const errorCode = IssueCode.invalidCommandParameter;
    if (!layouts.some(({ viewpoints }) => viewpoints.length)) {
      const message = "The WorkSpaces have no pose: all their origin and destination points coincide";
      throw new CommandError({ errorCode, info: "workSpaces", message });
    }
    return layouts.map(({ viewpoints, warnings }, i) => {
      const info = `workSpaces[${i}]`;
      for (const cause of warnings) this.platform.onIssue?.(warning(errorCode, info, `${info} ${cause}`));
      return viewpoints.map((viewpoint) => scaleViewpoint(viewpoint, this.metresPerUnit));
    });
  }

  private updateSearch(): void {
    this.search?.setTarget({ parts: this.parts, views: this.views, settings: this.tracker.settings });
  }

  private searchHere(error: unknown): void {
    this.search?.dispose();
    this.search = undefined;
    this.tracker.settings = { ...this.tracker.settings, detectElsewhere: false };
    const message = `AutoInit's search failed (${messageOf(error)}), so it now shares the tracking thread`;
    this.platform.onIssue?.(warning(IssueCode.internal, this.name, message));
  }
}
