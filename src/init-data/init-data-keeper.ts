import type { AutoInitSettings } from "../config/auto-init-settings.js";
import { notPossible, toCommandError } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import type { FileStore } from "../files/file-store.js";
import { displayUrl } from "../files/urls.js";
import type { InitView, Viewpoint } from "../tracking/autoinit/init-view.js";
import type { ModelPart } from "../tracking/types.js";
import { DEFAULT_WORKSPACE } from "../workspace/default-workspace.js";
import type { WorkSpaceDefinition } from "../workspace/types.js";
import { hashOf } from "./hash.js";
import { decodeInitData, encodeInitData, type InitData, MAX_STORED_VIEWS } from "./init-data-file.js";
import { learningKeyOf, modelKeyOf } from "./keys.js";
import { LearningJob } from "./learning-job.js";
import { LearningStore } from "./learning-store.js";
import type { AutoInitStatus, Learner, LearningResult } from "./types.js";

export interface LearningSettings extends AutoInitSettings {
  /** Learned in place of the default one, even if `enabled` is false. */
  readonly workSpaces?: readonly WorkSpaceDefinition[];
}

export interface KeeperHost {
  readonly store: FileStore;
  readonly learner: Learner;
  /** In metres, for each WorkSpace, around the present model. Throws if there are none. */
  viewpointsOf(workSpaces: readonly WorkSpaceDefinition[]): Viewpoint[][];
  onViews(views: readonly InitView[]): void;
  onStatus(status: AutoInitStatus): void;
  onIssue(issue: Issue): void;
}

/** The views that one object is found by: those learned from its WorkSpaces, and those read from files. */
export class InitDataKeeper {
  private readonly store: LearningStore;
  private parts: readonly ModelPart[] = [];
  private modelKey: Promise<string> | undefined;
  private learned: { workSpaces: readonly WorkSpaceDefinition[]; data: InitData } | undefined;
  /** By content, so that a file which is read twice counts once. */
  private readonly loaded = new Map<string, InitData>();
  private job: LearningJob | undefined;
  /** WorkSpaces whose learning stopped because the model went. */
  private postponed: readonly WorkSpaceDefinition[] | undefined;
  private wantsDefault: boolean;
  private status: AutoInitStatus = { state: "INACTIVE", progress: 0 };

  constructor(
    private readonly settings: LearningSettings,
    private readonly host: KeeperHost,
  ) {
    this.store = new LearningStore(host.store, settings, host.onIssue);
    this.wantsDefault = settings.enabled || settings.workSpaces !== undefined;
  }

  get isLearning(): boolean {
    return this.job !== undefined;
  }

  get hasModel(): boolean {
    return this.parts.some(({ occluder }) => !occluder);
  }

  /** Resolves once nothing is being learned, however that ended. */
  async whenIdle(): Promise<void> {
    while (this.job) await this.job.result.catch(() => undefined);
  }

  /** In metres. Learns the WorkSpaces again; until that is done, the old views stay in use. */
  setParts(parts: readonly ModelPart[]): void {
    this.parts = parts;
    this.modelKey = undefined;
    const workSpaces = this.job?.workSpaces ?? this.postponed ?? this.learned?.workSpaces;
    if (!this.hasModel) {
      this.cancel("there is no model any more");
      this.postponed = workSpaces;
    } else if (this.job) this.attempt(this.job);
    else if (workSpaces) this.learnUnasked(workSpaces);
  }

  /** Starts on the default WorkSpace, if AutoInit is on and has not been told anything else. */
  learnDefaultIfDue(): void {
    if (this.wantsDefault && this.hasModel) this.learnUnasked(this.settings.workSpaces ?? [DEFAULT_WORKSPACE]);
  }

  /** Replaces the WorkSpaces once they are learned. Unusable ones throw at once, and disturb nothing. */
  learn(workSpaces: readonly WorkSpaceDefinition[]): Promise<LearningResult> {
    if (!this.hasModel) {
      const message = "There is no model to learn: add or enable one first";
      throw notPossible(message);
    }
    return this.start(workSpaces, this.host.viewpointsOf(workSpaces));
  }

  /** What was learned before stays. */
  cancel(reason: string): void {
    this.postponed = undefined;
    this.job?.cancel(reason);
    this.job = undefined;
    this.publishStatus();
  }

  /** Forgets everything but the cache. */
  reset(): void {
    this.wantsDefault = false;
    this.learned = undefined;
    this.loaded.clear();
    this.host.onViews([]);
    this.cancel("the init data was reset");
  }

  /** Adds the views of a `.binz` file. */
  async addFile(url: string, bytes: Uint8Array): Promise<void> {
    const data = await decodeInitData(url, bytes);
    if (data.modelKey !== (await this.keyOfModel())) {
      const message = `${displayUrl(url)}: was learned from another model, or with other parts or another metric`;
      this.host.onIssue(warning(IssueCode.invalidConfiguration, url, `${message}; the object may not be found`));
    }
    const isLearned = data.learningKey !== undefined && data.learningKey === this.learned?.data.learningKey;
    this.loaded.set(data.learningKey ?? (await hashOf([bytes])), (isLearned && this.learned?.data) || data);
    this.wantsDefault = false;
    this.host.onViews(this.views());
    if (!this.job) this.publishStatus();
  }

  /** A `.binz` file of everything here, and of `seen`. */
  async toFile(seen: readonly InitView[]): Promise<Uint8Array> {
    const views = [...this.views(), ...seen];
    if (!views.length || views.length > MAX_STORED_VIEWS) {
      const message = views.length
        ? `${views.length} views are more than the ${MAX_STORED_VIEWS} that a file can hold`
        : "There is no init data to write: learn a WorkSpace or track the object first";
      throw notPossible(message);
    }
    const { data } = this.learned ?? {};
    return encodeInitData(data?.views.length === views.length ? data : { modelKey: await this.keyOfModel(), views });
  }

  private views(): InitView[] {
    const sources = new Set([this.learned?.data, ...this.loaded.values()]);
    return [...sources].flatMap((data) => data?.views ?? []);
  }

  private keyOfModel(): Promise<string> {
    this.modelKey ??= modelKeyOf(this.parts);
    return this.modelKey;
  }

  /** No caller waits for this, so a failure becomes an issue. */
  private learnUnasked(workSpaces: readonly WorkSpaceDefinition[]): void {
    this.start(workSpaces).catch((thrown: unknown) => {
      const { errorCode: code, info, message } = toCommandError(thrown, "");
      if (code === IssueCode.commandCancelled) return;
      this.host.onIssue({ code, level: 2, info, message: `AutoInit could not learn: ${message}` });
    });
  }

  private start(workSpaces: readonly WorkSpaceDefinition[], viewpoints?: Viewpoint[][]): Promise<LearningResult> {
    this.wantsDefault = false;
    this.postponed = undefined;
    this.job?.cancel("newer WorkSpaces were set");
    const job = new LearningJob(workSpaces);
    this.job = job;
    this.attempt(job, viewpoints);
    return job.result.finally(() => {
      if (this.job !== job) return;
      this.job = undefined;
      this.publishStatus();
    });
  }

  private attempt(job: LearningJob, known?: Viewpoint[][]): void {
    this.publishStatus();
    job.run(async (signal) => {
      const groups = known ?? this.host.viewpointsOf(job.workSpaces);
      const { data, fromCache } = await this.obtain(groups.flat(), signal);
      const poseCounts = groups.map(({ length }) => length);
      await this.store.writeDebugImages(data.views, poseCounts, signal);
      signal.throwIfAborted();
      this.learned = { workSpaces: job.workSpaces, data };
      this.host.onViews(this.views());
      return { poseCount: data.views.length, fromCache };
    });
  }

  private async obtain(viewpoints: Viewpoint[], signal: AbortSignal): Promise<{ data: InitData; fromCache: boolean }> {
    const task = { parts: this.parts, viewpoints, thresholds: this.settings.thresholds };
    const modelKey = await this.keyOfModel();
    const learningKey = await learningKeyOf(modelKey, task);
    const current = this.learned?.data.learningKey === learningKey ? this.learned.data : undefined;
    const stored = this.loaded.get(learningKey) ?? current ?? (await this.store.readCache(learningKey));
    if (stored) return { data: stored, fromCache: true };
    signal.throwIfAborted();
    const onProgress = (share: number): void => {
      if (!signal.aborted) this.publishStatus(share);
    };
    const data = { modelKey, learningKey, views: await this.host.learner(task, { signal, onProgress }) };
    signal.throwIfAborted();
    await this.store.writeCache(learningKey, data);
    return { data, fromCache: false };
  }

  private publishStatus(share = 0): void {
    const idle = this.learned || this.loaded.size ? "READY" : "INACTIVE";
    const state = this.job ? "PREPARING" : idle;
    const progress = state === "READY" ? 1 : share;
    if (state === this.status.state && progress === this.status.progress) return;
    this.status = { state, progress };
    this.host.onStatus(this.status);
  }
}
