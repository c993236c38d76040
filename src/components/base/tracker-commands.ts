import type { ModelProperties } from "../../anchors/types.js";
import type {
  BestCandidate,
  CommandName,
  ModelInfo,
  NamedModelProperties,
  ParamOf,
  ResultOf,
} from "../../commands/command-types.js";
import type { PoseInput } from "../../config/types.js";
import type { Issue } from "../../errors/issues.js";
import type { Pose } from "../../geometry/pose.js";
import type { LearningResult } from "../../init-data/types.js";
import type { WorkSpacesConfig } from "../../workspace/types.js";
import type { ManagedTracker } from "../run/managed-tracker.js";
import type { TrackingManager } from "../tracking-manager.js";

/** The JSON commands of one tracked object, as typed methods. */
export abstract class TrackerCommands {
  /** @internal */
  abstract readonly managed: ManagedTracker;

  constructor(readonly tracking: TrackingManager) {}

  /**
   * Drops the pose and looks for the object again, keeping what was learned about it.
   *
   * @example
   * await tracker.resetSoftAsync();
   */
  async resetSoftAsync(): Promise<void> {
    await this.send("resetSoft");
  }

  /**
   * Like `resetSoftAsync`, and forgets the views seen while tracking.
   *
   * @example
   * await tracker.resetHardAsync();
   */
  async resetHardAsync(): Promise<void> {
    await this.send("resetHard");
  }

  /**
   * While the object is lost: the best fit of the latest search, and why it was turned down. Null if there is none.
   *
   * @example
   * banner.textContent = (await tracker.getBestCandidateAsync())?.message ?? "";
   */
  async getBestCandidateAsync(): Promise<BestCandidate | null> {
    return this.send("getBestCandidate");
  }

  /**
   * Where the object is looked for: model to camera (x right, y down, z forward), `t` in model units.
   *
   * @example
   * localStorage.initPose = JSON.stringify(await tracker.getInitPoseAsync());
   */
  async getInitPoseAsync(): Promise<Pose | null> {
    const pose = await this.send("getInitPose");
    return pose && { t: pose.t, q: pose.q };
  }

  /**
   * Changes where the object is looked for, until the next start. With no pose, none is used.
   *
   * @example
   * await tracker.setInitPoseAsync({ t: [0, 0, 0.4], q: [1, 0, 0, 0] }); // upright, 0.4 units ahead
   */
  async setInitPoseAsync(pose?: PoseInput): Promise<void> {
    await this.send("setInitPose", pose);
  }

  /**
   * Where the object is looked for relative to its parent anchor's model. With no pose, its own init pose counts.
   *
   * @example
   * await lid.setRelativeInitPoseAsync({ t: [0, 0.12, 0], q: [0, 0, 0, 1] });
   */
  async setRelativeInitPoseAsync(pose?: PoseInput): Promise<void> {
    await this.send("setRelativeInitPose", pose);
  }

  /**
   * Says where the object is in the world of the device's poses. Needs `extendibleTracking`.
   *
   * @example
   * await tracker.setGlobalObjectPoseAsync({ t: [0, 0.8, -1], q: [0, 0, 0, 1] });
   */
  async setGlobalObjectPoseAsync(pose: PoseInput): Promise<void> {
    await this.send("setGlobalObjectPose", pose);
  }

  /**
   * Keeps the object upright in frames that have a device pose.
   *
   * @example
   * const up = { x: 0, y: 1, z: 0 };
   * await tracker.set1DRotationConstraintAsync({ up_world: up, up_model: up, center_model: { x: 0, y: 0, z: 0 } });
   */
  async set1DRotationConstraintAsync(constraint: ParamOf<"set1DRotationConstraint">): Promise<void> {
    await this.send("set1DRotationConstraint", constraint);
  }

  /**
   * Lifts the rotation constraint.
   *
   * @example
   * await tracker.disableConstraintsAsync();
   */
  async disableConstraintsAsync(): Promise<void> {
    await this.send("disableConstraints");
  }

  /**
   * Learns WorkSpaces in their JSON form, or loads them from the cache. Tracking goes on meanwhile.
   *
   * @example
   * await tracker.setWorkSpacesAsync({ type: "VisionLibWorkSpacesConfig", version: 1, workSpaces: [{ type: "Simple" }] });
   */
  async setWorkSpacesAsync(workSpaces: WorkSpacesConfig): Promise<LearningResult> {
    return this.send("setWorkSpaces", workSpaces);
  }

  /**
   * Like `setWorkSpacesAsync`, from a file. A relative URI starts at the `.vl` file, or else at the page.
   *
   * @example
   * await tracker.setWorkSpacesFromFileAsync("engine-workspaces.json");
   */
  async setWorkSpacesFromFileAsync(uri: string): Promise<LearningResult> {
    return this.send("setWorkSpacesFromFile", { uri });
  }

  /**
   * Saves what AutoInit has learned, and the views seen while tracking, in the browser's storage.
   * Gives the file's URI: the time completes one that does not end in `.binz`.
   *
   * @example
   * await tracker.writeInitDataAsync("local-storage-dir:/engine.binz");
   */
  async writeInitDataAsync(uri?: string): Promise<string> {
    return (await this.send("writeInitData", uri === undefined ? undefined : { uri })).uri;
  }

  /**
   * Loads a file from `writeInitDataAsync` or `model-tracker learn`.
   *
   * @example
   * await tracker.readInitDataAsync("engine.binz");
   */
  async readInitDataAsync(uri: string): Promise<void> {
    await this.send("readInitData", { uri });
  }

  /**
   * Stops AutoInit and drops what it has learned or read. The cache stays.
   *
   * @example
   * await tracker.resetInitDataAsync();
   */
  async resetInitDataAsync(): Promise<void> {
    await this.send("resetInitData");
  }

  /**
   * Adds a model file as a part, and gives its name: `Model_[n]` unless one is given.
   *
   * @example
   * await tracker.addModelAsync({ name: "lid", uri: "project-dir:lid.obj" });
   */
  async addModelAsync(model: Partial<NamedModelProperties>): Promise<string> {
    return (await this.send("addModel", model)).addedModel;
  }

  /**
   * Adds triangles in model units as parts, and gives their names.
   *
   * @example
   * await tracker.addModelDataAsync([{ name: "lid", mesh: { positions, indices } }]);
   */
  async addModelDataAsync(models: ParamOf<"addModelData">["models"]): Promise<string[]> {
    return (await this.send("addModelData", { models })).addedModels.map(({ name }) => name);
  }

  /**
   * Takes a part out of the model.
   *
   * @example
   * await tracker.removeModelAsync("lid");
   */
  async removeModelAsync(modelName: string): Promise<void> {
    await this.send("removeModel", { modelName });
  }

  /**
   * Takes every part out. The object is lost until one is added.
   *
   * @example
   * await tracker.removeAllModelsAsync();
   */
  async removeAllModelsAsync(): Promise<void> {
    await this.send("removeAllModels");
  }

  /**
   * Changes one part. What is left out stays as it is.
   *
   * @example
   * await tracker.setModelPropertiesAsync({ name: "lid", enabled: false });
   */
  async setModelPropertiesAsync(properties: NamedModelProperties): Promise<void> {
    await this.send("setModelProperties", properties);
  }

  /**
   * Changes every part in the same way.
   *
   * @example
   * await tracker.setModelPropertiesForAllAsync({ enabled: true });
   */
  async setModelPropertiesForAllAsync(properties: ModelProperties): Promise<void> {
    await this.send("setModelPropertiesForAll", properties);
  }

  /**
   * Changes several parts between the same two frames: all of them, or none.
   *
   * @example
   * await tracker.setMultipleModelPropertiesAsync([{ name: "lid", enabled: false }, { name: "hose", occluder: true }]);
   */
  async setMultipleModelPropertiesAsync(models: readonly NamedModelProperties[]): Promise<void> {
    await this.send("setMultipleModelProperties", { models });
  }

  /**
   * Every part, enabled or not.
   *
   * @example
   * const names = (await tracker.getModelPropertiesAsync()).map(({ name }) => name);
   */
  async getModelPropertiesAsync(): Promise<ModelInfo[]> {
    return (await this.send("getModelProperties")).info;
  }

  /**
   * Sets a tracker parameter until the next start, and gives any warnings.
   *
   * @example
   * await tracker.setAttributeAsync("showLineModel", true);
   */
  async setAttributeAsync(name: string, value: unknown): Promise<readonly Issue[]> {
    return (await this.send("setAttribute", { att: name, val: value })).warnings;
  }

  /**
   * A tracker parameter's value: text as it is, anything else as JSON text. Empty if it has none.
   *
   * @example
   * const threshold = Number(await tracker.getAttributeAsync("minInitQuality"));
   */
  async getAttributeAsync(name: string): Promise<string> {
    return (await this.send("getAttribute", { att: name })).value;
  }

  /**
   * Gives a tracker parameter its default, and gives any warnings.
   *
   * @example
   * await tracker.resetParameterAsync("showLineModel");
   */
  async resetParameterAsync(parameterName: string): Promise<readonly Issue[]> {
    return (await this.send("resetParameter", { parameterName })).warnings;
  }

  /**
   * The parameters that differ from their defaults, as a `.vl` file would hold them.
   *
   * @example
   * console.log(JSON.stringify(await tracker.getNonDefaultAttributesAsync()));
   */
  async getNonDefaultAttributesAsync(): Promise<Record<string, unknown>> {
    return (await this.send("getNonDefaultAttributes")).parameters;
  }

  /**
   * Forgets where the object stands in the world, and keeps the track. For when the device's poses get a new origin.
   *
   * @example
   * await tracker.resetGlobalObjectPoseAsync();
   */
  async resetGlobalObjectPoseAsync(): Promise<void> {
    await this.send("resetGlobalObjectPose");
  }

  private send<Name extends CommandName>(name: Name, param?: ParamOf<Name>): Promise<ResultOf<Name>> {
    return this.tracking.lifeCycle.send({ name, param }, this.managed) as Promise<ResultOf<Name>>;
  }
}
