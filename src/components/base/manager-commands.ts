import type { AnchorDefinition, Command, CommandName, ParamOf, ResultOf } from "../../commands/command-types.js";
import type { Recognition } from "../../config/types.js";
import type { Issue } from "../../errors/issues.js";
import { TrackingEvents } from "./tracking-events.js";

/** The JSON commands for several objects, as typed methods. A `ModelTracker`'s own methods reach its anchor alone. */
export abstract class ManagerCommands extends TrackingEvents {
  abstract sendCommandAsync(command: Command): Promise<unknown>;

  /**
   * Adds an object that no mesh follows, and gives any warnings.
   *
   * @example
   * await tracking.addAnchorAsync({ name: "lid", models: [{ uri: "project-dir:lid.obj" }] });
   */
  async addAnchorAsync(anchor: AnchorDefinition): Promise<readonly Issue[]> {
    return (await this.call("addAnchor", anchor)).warnings;
  }

  /**
   * Drops an object and all that was learned about it.
   *
   * @example
   * await tracking.removeAnchorAsync("lid");
   */
  async removeAnchorAsync(anchorName: string): Promise<void> {
    await this.call("removeAnchor", { anchorName });
  }

  /**
   * Looks for a disabled object again.
   *
   * @example
   * await tracking.enableAnchorAsync("lid");
   */
  async enableAnchorAsync(anchorName: string): Promise<void> {
    await this.call("enableAnchor", { anchorName });
  }

  /**
   * The object keeps its model, costs no time and counts as lost. Its mesh is hidden.
   *
   * @example
   * await tracking.disableAnchorAsync("lid");
   */
  async disableAnchorAsync(anchorName: string): Promise<void> {
    await this.call("disableAnchor", { anchorName });
  }

  /**
   * The object is looked for on its own again.
   *
   * @example
   * await tracking.removeAnchorParentAsync("lid");
   */
  async removeAnchorParentAsync(anchorName: string): Promise<void> {
    await this.call("removeAnchorParent", { anchorName });
  }

  /**
   * Whether there is an anchor of this name, enabled or not.
   *
   * @example
   * checkbox.checked = await tracking.anchorExistsAsync("lid");
   */
  async anchorExistsAsync(anchorName: string): Promise<boolean> {
    return (await this.call("anchorExists", { anchorName })).value;
  }

  /**
   * Whether an anchor is being tracked or looked for.
   *
   * @example
   * checkbox.checked = await tracking.anchorEnabledAsync("lid");
   */
  async anchorEnabledAsync(anchorName: string): Promise<boolean> {
    return (await this.call("anchorEnabled", { anchorName })).value;
  }

  /**
   * Has an object looked for relative to another, while that one has a pose.
   *
   * @example
   * await tracking.setAnchorParentAsync("lid", "housing");
   */
  async setAnchorParentAsync(anchorName: string, parentAnchorName: string): Promise<void> {
    await this.call("setAnchorParent", { anchorName, parentAnchorName });
  }

  /**
   * Runs a JSON command for one anchor, and gives its result.
   *
   * @example
   * await tracking.anchorCommandAsync("lid", { name: "resetHard" });
   */
  async anchorCommandAsync(anchorName: string, content: Command): Promise<unknown> {
    return this.call("anchorCommand", { anchorName, content });
  }

  /**
   * Gives one tracker parameter a value for each anchor, and gives any warnings.
   *
   * @example
   * await tracking.setAttributeSeparatelyAsync("minInitQuality", [{ anchor: "lid", value: 0.7 }]);
   */
  async setAttributeSeparatelyAsync(
    name: string,
    values: ParamOf<"setAttributeSeparately">["values"],
  ): Promise<readonly Issue[]> {
    return (await this.call("setAttributeSeparately", { name, values })).warnings;
  }

  /**
   * One tracker parameter's value for each anchor, as text.
   *
   * @example
   * console.table(await tracking.getAttributeSeparatelyAsync("minInitQuality"));
   */
  async getAttributeSeparatelyAsync(name: string): Promise<ResultOf<"getAttributeSeparately">> {
    return this.call("getAttributeSeparately", { att: name });
  }

  /**
   * Tracks only the one of these anchors that the image shows best. With no argument, each is on its own again.
   *
   * @example
   * await tracking.setRecognitionAsync({ anchors: ["pump", "valve"] });
   */
  async setRecognitionAsync(recognition?: Recognition): Promise<void> {
    await this.call("setRecognition", recognition);
  }

  private call<Name extends CommandName>(name: Name, param: ParamOf<Name>): Promise<ResultOf<Name>> {
    return this.sendCommandAsync({ name, param }) as Promise<ResultOf<Name>>;
  }
}
