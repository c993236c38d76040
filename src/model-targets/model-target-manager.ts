import type { Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { TrackedObject } from "../anchors/types.js";
import { checkOptionNames } from "../components/base/checks.js";
import type { TrackingManager } from "../components/tracking-manager.js";
import { CommandError, notPossible, refusal } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import { fileError } from "../files/read-file.js";
import { displayUrl, extensionOf, fileNameOf, resolvePath } from "../files/urls.js";
import type { TrackingClient } from "../workers/tracking-client.js";
import { checkDefinition } from "./check-definition.js";
import { ModelTargetDatabase } from "./database.js";
import { CLOSED_FORMAT, parseDatabase } from "./database-xml.js";
import type { DatabaseDefinition, DatabaseFileOptions } from "./definitions.js";
import { loadParts } from "./load-parts.js";
import { ModelTarget } from "./model-target.js";

/**
 * Loads Model Target databases, and keeps one of them active. Create it before tracking starts.
 *
 * @example
 * const modelTargets = new ModelTargetManager(tracking);
 * await modelTargets.activateAsync(await modelTargets.loadDatabaseAsync("tools.xml"));
 * await tracking.startTrackingAsync();
 */
export class ModelTargetManager {
  private readonly loaded = new Set<ModelTargetDatabase>();
  private readonly observers: (Observer<void> | Observer<readonly TrackedObject[]> | Observer<Scene>)[];
  private active: ModelTargetDatabase | undefined;
  private resumesOnLoss = true;
  private isDisposed = false;

  constructor(readonly tracking: TrackingManager) {
    if (tracking.lifeCycle.expectsAnchors) throw new Error("This TrackingManager already has a ModelTargetManager.");
    if (tracking.lifeCycle.isStarted) throw new Error("Create the ModelTargetManager before tracking starts.");
    tracking.lifeCycle.expectsAnchors = true;
    this.observers = [
      tracking.onTrackerInitializedObservable.add(() => this.active && tracking.catchCommandErrors(this.sendGroup())),
      // First in line, so that the app's observers find the statuses up to date.
      tracking.onTrackingStatesObservable.add((objects) => this.update(objects), undefined, true),
      tracking.onTrackerStoppedObservable.add(() => this.update(undefined), undefined, true),
      tracking.scene.onDisposeObservable.add(() => this.dispose()),
    ];
  }

  get databases(): readonly ModelTargetDatabase[] {
    return [...this.loaded];
  }

  get activeDatabase(): ModelTargetDatabase | undefined {
    return this.active;
  }

  /**
   * Reads an XML in Vuforia's layout, relative to the page, and the mesh files beside it.
   *
   * @example
   * const database = await modelTargets.loadDatabaseAsync("tools.xml", { extension: "stl", metric: "mm" });
   */
  async loadDatabaseAsync(uri: string, options: DatabaseFileOptions = {}): Promise<ModelTargetDatabase> {
    if (typeof uri !== "string" || !uri) throw refusal("uri", "loadDatabaseAsync takes the URI of an XML file.");
    checkOptionNames("loadDatabaseAsync", options, ["extension", "models", "metric", "advanced"]);
    const url = resolvePath(uri, document.baseURI);
    if (extensionOf(fileNameOf(url)) === "dat") throw fileError(IssueCode.formatNotAllowed, url, CLOSED_FORMAT);
    return this.tracking.lifeCycle.withWorker(async (client) => {
      const bytes = new Uint8Array(await (await client.readFile(url)).arrayBuffer());
      const definition = parseDatabase(url, bytes, options, (issue) => this.tracking.lifeCycle.raise(issue));
      return this.build(definition, client).catch((error) => {
        if (!(error instanceof CommandError)) throw error;
        const advice = error.errorCode === IssueCode.modelLoad ? `. ${CLOSED_FORMAT}.` : "";
        throw refusal(error.info, `${displayUrl(url)}: ${error.message}${advice}`, error.errorCode);
      });
    });
  }

  /**
   * Makes a database of model files or meshes of the scene.
   *
   * @example
   * const targets = [{ name: "pump", model: "pump.glb" }, { name: "valve", model: valveMesh }];
   * const database = await modelTargets.createDatabaseAsync({ advanced: true, targets });
   */
  createDatabaseAsync(definition: DatabaseDefinition): Promise<ModelTargetDatabase> {
    return this.tracking.lifeCycle.withWorker((client) => this.build(definition, client));
  }

  /**
   * Has a database's objects looked for, in place of the active one's. The camera keeps running.
   *
   * @example
   * await modelTargets.activateAsync(database);
   */
  async activateAsync(database: ModelTargetDatabase): Promise<void> {
    if (!this.loaded.has(database)) {
      const message = "This database is not loaded by this ModelTargetManager.";
      throw refusal("database", message, IssueCode.commandNotPossibleNow);
    }
    if (database === this.active) return;
    const previous = this.leaveActive();
    this.active = database;
    for (const { root, tracker } of database.targets) root.addBehavior(tracker, true);
    const grouping = this.sendGroup();
    previous?.update(undefined, true);
    if (this.tracking.isRunning || this.tracking.isPaused) this.update([]);
    await grouping.catch((error) => {
      // After a stop, it is active from the next start.
      if (error.errorCode === IssueCode.commandCancelled) return;
      if (this.active === database) this.deactivate();
      throw error;
    });
  }

  /**
   * Stops looking for the active database's objects. It stays loaded.
   *
   * @example
   * modelTargets.deactivate();
   */
  deactivate(): void {
    this.leaveActive()?.update(undefined, true);
  }

  /**
   * Frees a database and its nodes, after deactivating it.
   *
   * @example
   * modelTargets.unloadDatabase(database);
   */
  unloadDatabase(database: ModelTargetDatabase): void {
    if (!this.loaded.delete(database)) return;
    if (database === this.active) this.deactivate();
    for (const target of database.targets) target.dispose();
  }

  /**
   * With `false`, the first object that is tracked stays the only one until its database is deactivated.
   *
   * @example
   * await modelTargets.setRecognizeWhileExtendedTrackedAsync(false);
   */
  async setRecognizeWhileExtendedTrackedAsync(isOn: boolean): Promise<void> {
    this.resumesOnLoss = Boolean(isOn);
    await this.sendGroup();
  }

  /** Unloads every database. Disposing the scene does this too. */
  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    for (const database of this.loaded) this.unloadDatabase(database);
    for (const observer of this.observers) observer.remove();
    this.tracking.lifeCycle.expectsAnchors = false;
  }

  private async build(definition: DatabaseDefinition, client: TrackingClient): Promise<ModelTargetDatabase> {
    checkDefinition(definition);
    const parts = await loadParts(
      definition,
      (url) => client.call((worker) => worker.readModel(url)),
      (issue) => this.tracking.lifeCycle.raise(issue),
    );
    if (this.isDisposed) {
      throw notPossible("This ModelTargetManager has been disposed.");
    }
    const isAdvanced = Boolean(definition.advanced);
    const targets = definition.targets.map((target, i) => new ModelTarget(this.tracking, target, parts[i], isAdvanced));
    const database = new ModelTargetDatabase(targets, isAdvanced);
    this.loaded.add(database);
    return database;
  }

  private leaveActive(): ModelTargetDatabase | undefined {
    const { active } = this;
    this.active = undefined;
    for (const { root, tracker } of active?.targets ?? []) root.removeBehavior(tracker);
    return active;
  }

  private update(objects: readonly TrackedObject[] | undefined): void {
    // A frame that was under way may still name an object of the database before.
    const isJoined = this.active?.targets.every(({ tracker }) => this.tracking.lifeCycle.anchorNameOf(tracker.managed));
    this.active?.update(objects && (isJoined ? objects : []), this.resumesOnLoss);
  }

  private async sendGroup(): Promise<void> {
    if (!this.active || !this.tracking.lifeCycle.isStarted) return;
    const anchors = this.active.targets.map(({ name }) => name);
    await this.tracking.setRecognitionAsync({ anchors, resumeOnLoss: this.resumesOnLoss });
  }
}
