import type { TrackedObject } from "../anchors/types.js";
import { checkChoice } from "../components/base/checks.js";
import type { ModelTarget } from "./model-target.js";

/**
 * Objects of which one at a time is tracked. `ModelTargetManager` loads and activates it.
 *
 * @example
 * const database = await modelTargets.loadDatabaseAsync("tools.xml");
 * for (const { name, size } of database.targets) console.log(name, size);
 */
export class ModelTargetDatabase {
  /** Whose guide view a `GuideViewDisplay` shows. The first target by default. */
  guidedTarget: ModelTarget;
  /** The last that was tracked since the activation or the start. */
  private recognised: ModelTarget | undefined;

  /** @internal */
  constructor(
    readonly targets: readonly ModelTarget[],
    /** Whether it recognises its objects with no guide view. */
    readonly isAdvanced: boolean,
  ) {
    this.guidedTarget = targets[0];
  }

  /**
   * Throws if there is none of that name.
   *
   * @example
   * label.parent = database.getTarget("pump").node;
   */
  getTarget(name: string): ModelTarget {
    const names = this.targets.map((target) => target.name);
    checkChoice("The target", name, names);
    return this.targets[names.indexOf(name)];
  }

  /** @internal With no results, nothing is being looked for. All statuses change before the app hears of any. */
  update(objects: readonly TrackedObject[] | undefined, resumesOnLoss: boolean): void {
    const objectOf = (target: ModelTarget): TrackedObject | undefined =>
      objects?.find(({ name }) => name === target.name);
    const tracked = this.targets.find((target) => objectOf(target)?.state === "tracked");
    // A doubtful pose keeps recognition off too, unless it is only carried.
    const seen = this.targets.find((target) => objectOf(target)?.t && !objectOf(target)?.carriedBy);
    this.recognised = objects && (tracked ?? this.recognised);
    const holder = seen ?? (resumesOnLoss ? undefined : this.recognised);
    const isLookedFor = (target: ModelTarget): boolean => objects !== undefined && (holder ?? target) === target;
    for (const tell of this.targets.map((target) => target.update(objectOf(target), isLookedFor(target)))) tell();
  }
}
