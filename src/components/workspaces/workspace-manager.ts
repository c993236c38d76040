import { Observable, type Observer } from "@babylonjs/core/Misc/observable.js";
import { CommandError, messageOf } from "../../errors/command-error.js";
import { IssueCode, warning } from "../../errors/issues.js";
import type { AutoInitStatus, LearningResult } from "../../init-data/types.js";
import type { WorkSpacesConfig } from "../../workspace/types.js";
import { notify } from "../base/notify.js";
import { applyOptions } from "../base/options.js";
import type { ModelTracker } from "../model-tracker.js";
import { toWorkSpacesConfig, uprightWorkSpaces, warnOfFailedLearning } from "../run/default-learning.js";
import { loadProgressBar, type ProgressBar } from "./progress-bar.js";
import type { WorkSpace } from "./workspace.js";

export type WorkSpaceManagerOptions = Partial<
  Pick<WorkSpaceManager, "workSpaces" | "autoStartLearning" | "showProgressBar">
>;

export interface LearningOptions {
  /** Cancels the learning. */
  readonly signal?: AbortSignal;
  /** From 0 to 1. */
  readonly onProgress?: (progress: number) => void;
}

/**
 * Turns AutoInit on for a tracker, and has it learn WorkSpaces. Create it before tracking starts.
 *
 * @example
 * new WorkSpaceManager(tracker, { workSpaces: [new SimpleWorkSpace({ polarLength: 70 })], showProgressBar: true });
 * await tracking.startTrackingAsync();
 */
export class WorkSpaceManager {
  /** They add up. With none, the object is learned from above and from all sides. */
  workSpaces: WorkSpace[] = [];
  /** Learns at each start of tracking. */
  autoStartLearning = true;
  /** Needs the package @babylonjs/gui. */
  showProgressBar = false;
  /** The WorkSpaces have been learned or loaded from the cache, whoever began it. */
  readonly onLearnedObservable = new Observable<LearningResult>();

  private readonly observers: (Observer<void> | Observer<AutoInitStatus>)[];
  private progressBar: Promise<ProgressBar | undefined> | undefined;
  private learningCount = 0;

  constructor(
    readonly tracker: ModelTracker,
    options: WorkSpaceManagerOptions = {},
  ) {
    if (tracker.managed.workSpaceManager) {
      throw new Error("This ModelTracker already has a WorkSpaceManager. Add to that one's workSpaces.");
    }
    applyOptions("WorkSpaceManager", this, options, ["workSpaces", "autoStartLearning", "showProgressBar"]);
    tracker.managed.workSpaceManager = this;
    // Learning is often over sooner than a download. A failure is reported when the bar is needed.
    if (this.showProgressBar) loadProgressBar().catch(() => {});
    this.observers = [
      tracker.tracking.onTrackerInitializedObservable.add(() => this.autoStart()),
      tracker.managed.onJoinedObservable.add(() => this.autoStart()),
      tracker.onAutoInitStatusObservable.add((status) => this.showStatus(status)),
    ];
  }

  /**
   * Learns the WorkSpaces as they are now, or loads them from the cache. Tracking must have been started, and goes on.
   * Rejects as cancelled after the signal, a newer call, `resetInitDataAsync` or a stop.
   *
   * @example
   * await manager.learnWorkSpaceInitDataAsync({ signal, onProgress: (progress) => (meter.value = progress) });
   */
  async learnWorkSpaceInitDataAsync({ signal, onProgress }: LearningOptions = {}): Promise<LearningResult> {
    const { tracker } = this;
    if (signal?.aborted) {
      const message = "Learning was cancelled before it began.";
      throw new CommandError({ errorCode: IssueCode.commandCancelled, command: "setWorkSpaces", info: "", message });
    }
    const workSpaces = this.toJSON();
    const turn = ++this.learningCount;
    const isLatest = (): boolean => turn === this.learningCount;
    const cancel = (): void => {
      // If this fails, tracking has stopped, which cancels too.
      if (isLatest()) tracker.tracking.lifeCycle.send({ name: "cancelLearning" }, tracker.managed).catch(() => {});
    };
    const observer = tracker.onAutoInitStatusObservable.add(({ state, progress }) => {
      if (isLatest() && state === "PREPARING") onProgress?.(progress);
    });
    signal?.addEventListener("abort", cancel);
    try {
      const result = await tracker.setWorkSpacesAsync(workSpaces);
      onProgress?.(1);
      notify(this.onLearnedObservable, result);
      return result;
    } finally {
      observer.remove();
      signal?.removeEventListener("abort", cancel);
    }
  }

  /**
   * The WorkSpaces in the model's axes and units, for `setWorkSpacesFromFileAsync` and `model-tracker learn`.
   *
   * @example
   * const file = new Blob([JSON.stringify(manager, null, 2)]);
   */
  toJSON(): WorkSpacesConfig {
    return this.tracker.readAtRest((frame) =>
      this.workSpaces.length > 0
        ? toWorkSpacesConfig(this.workSpaces.map((workSpace) => workSpace.define(frame)))
        : uprightWorkSpaces(frame),
    );
  }

  /** Leaves the tracker, which keeps what it has learned. Disposing the tracker does this too. */
  dispose(): void {
    const { managed } = this.tracker;
    if (managed.workSpaceManager === this) managed.workSpaceManager = undefined;
    for (const observer of this.observers) observer.remove();
    this.hideProgressBar();
    this.onLearnedObservable.clear();
  }

  private autoStart(): void {
    const { tracking } = this.tracker;
    if (!this.autoStartLearning || tracking.lifeCycle.anchorNameOf(this.tracker.managed) === undefined) return;
    this.learnWorkSpaceInitDataAsync().catch((error) =>
      warnOfFailedLearning(error, (issue) => tracking.lifeCycle.raise(issue)),
    );
  }

  private showStatus({ state, progress }: AutoInitStatus): void {
    if (state !== "PREPARING" || !this.showProgressBar) {
      this.hideProgressBar();
      return;
    }
    const { tracking } = this.tracker;
    this.progressBar ??= loadProgressBar()
      .then((create) => create(tracking.scene))
      .catch((error): undefined => {
        tracking.lifeCycle.raise(warning(IssueCode.featureUnsupported, "showProgressBar", messageOf(error)));
      });
    void this.progressBar.then((bar) => bar?.show(progress));
  }

  private hideProgressBar(): void {
    void this.progressBar?.then((bar) => bar?.dispose());
    this.progressBar = undefined;
  }
}
