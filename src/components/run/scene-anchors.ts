import type { Command } from "../../commands/command-types.js";
import type { TrackerParameters } from "../../config/types.js";
import { notPossible, refusal } from "../../errors/command-error.js";
import { IssueCode, warning } from "../../errors/issues.js";
import type { AnchorOptions, SessionOptions } from "../../session/types.js";
import type { AnchorPreview, ConfigurationPreview } from "../../workers/configuration-preview.js";
import type { TargetNode } from "../scene/target-node.js";
import { readAnchorSetup, type Surroundings } from "./anchor-setup.js";
import type { ManagedTracker } from "./managed-tracker.js";

/** VisionLib's name for the object of a single tracker. */
const SINGLE_NAME = "TrackedObject";

export interface Member {
  readonly tracker: ManagedTracker;
  readonly target: TargetNode;
  name: string;
}

/** What to open or add, and the commands that must follow before the next frame. */
interface Plan<Options> {
  readonly options: Options;
  readonly learning: Command[];
}

function toAnchor(anchorName: string, content: Command): Command {
  return { name: "anchorCommand", param: { anchorName, content } };
}

function withOptions(
  file: AnchorPreview,
  { modelURI, initPose, autoInit, initDataURI, appearance, imageURI }: TrackerParameters,
): AnchorPreview {
  return {
    isPoster: file.isPoster || Boolean(imageURI),
    hasWorkSpaces: file.hasWorkSpaces,
    hasModel: file.hasModel || Boolean(modelURI),
    hasInitPose: file.hasInitPose || initPose !== undefined,
    usesAutoInit: Boolean(autoInit ?? file.usesAutoInit),
    hasInitData: Boolean(initDataURI ?? file.hasInitData),
    ignoresColours: appearance ? appearance === "shape" : file.ignoresColours,
  };
}

/** Which tracker of the scene stands for which anchor of the worker, from one start to the next stop. */
export class SceneAnchors {
  /** Whether the worker runs a `multiModelTracker`. A file can make it so. */
  isMulti: boolean;
  private members: Member[] = [];
  private preview: ConfigurationPreview | undefined;

  constructor(
    trackers: readonly ManagedTracker[],
    expectsMore: boolean,
    private readonly surroundings: Surroundings,
  ) {
    this.isMulti = expectsMore || trackers.length > 1 || trackers[0]?.anchorName !== undefined;
    for (const tracker of trackers) this.admit(tracker);
  }

  /** Parents come first, so that placing one does not move another that is already placed. */
  get all(): readonly Readonly<Member>[] {
    return this.members;
  }

  /** What the configuration is previewed with: a single tracker's options are the file's own parameters. */
  get sharedParameters(): TrackerParameters {
    return (this.isMulti ? undefined : this.members[0]?.tracker.parameters) ?? {};
  }

  find(tracker: ManagedTracker): Readonly<Member> | undefined {
    return this.members.find((member) => member.tracker === tracker);
  }

  /** A tracker's command, in the form that reaches its anchor alone. */
  address(tracker: ManagedTracker, command: Command): Command {
    const member = this.find(tracker);
    if (member) return this.isMulti ? toAnchor(member.name, command) : command;
    // A single object that no mesh follows is any tracker's.
    if (!this.isMulti && this.members.length === 0) return command;
    throw notPossible("This ModelTracker takes no part in the tracking. Add it to a mesh before the start.");
  }

  async planStart(preview: ConfigurationPreview): Promise<Plan<SessionOptions>> {
    this.preview = preview;
    this.isMulti ||= preview.anchors !== undefined;
    if (!this.isMulti) return this.planSingle(preview.shared);
    const heir = this.members.find(({ tracker }) => tracker.isPoster && !tracker.parameters.imageURI);
    if (heir && preview.shared.isPoster && !preview.anchors) heir.name = heir.tracker.anchorName ?? SINGLE_NAME;
    const plans = await Promise.all(this.members.map((member) => this.planAnchor(member, preview)));
    return {
      options: { anchors: plans.map(({ options }) => options), defaultParameters: { usePoseFiltering: true } },
      learning: plans.flatMap(({ learning }) => learning),
    };
  }

  /** The commands that make a further tracker an anchor. */
  async planJoin(tracker: ManagedTracker): Promise<Plan<Command[]>> {
    const member = this.admit(tracker);
    const { name } = member;
    const { options, learning } = await this.planAnchor(member, this.preview as ConfigurationPreview);
    const { parameters = {}, meshes = [] } = options;
    const addMeshes = meshes.length > 0 ? [toAnchor(name, { name: "addModelData", param: { models: meshes } })] : [];
    if (!this.isInFile(name)) {
      return { options: [{ name: "addAnchor", param: { name, parameters } }, ...addMeshes], learning };
    }
    const message = `The anchor "${name}" is already running, so its ModelTracker's options count from the next start.`;
    if (Object.keys(tracker.parameters).length > 0) {
      this.surroundings.onIssue(warning(IssueCode.commandNotPossibleNow, name, message));
    }
    return { options: [], learning: [] };
  }

  /** Gives the command that removes its anchor, unless that is the file's. */
  leave(tracker: ManagedTracker): Command | undefined {
    const member = this.find(tracker);
    this.members = this.members.filter((other) => other !== member);
    if (!member || !this.isMulti || this.isInFile(member.name)) return undefined;
    return { name: "removeAnchor", param: { anchorName: member.name } };
  }

  private isInFile(name: string): boolean {
    return this.preview?.anchors?.has(name) ?? false;
  }

  private admit(tracker: ManagedTracker): Member {
    const target = tracker.createTarget();
    const isTaken = (name: string): boolean => this.members.some((member) => member.name === name);
    const { name: nodeName, uniqueId } = target.node;
    const name = tracker.anchorName ?? (nodeName && !isTaken(nodeName) ? nodeName : `${nodeName}#${uniqueId}`);
    if (isTaken(name)) {
      throw refusal(name, `Two ModelTrackers stand for the anchor "${name}". Give each an anchorName of its own.`);
    }
    const targets = [target, ...this.members.map((other) => other.target)];
    const movers = [this.surroundings.getCamera(), ...targets.map(({ node }) => node)];
    if (
      targets.some(({ node, options }) => options.movesCamera && movers.some((mover) => node.isDescendantOf(mover)))
    ) {
      throw refusal(
        "movesCamera",
        "With movesCamera a node stands still, so it cannot be below the camera or a tracked node.",
      );
    }
    const member = { tracker, target, name };
    const firstChild = this.members.findIndex((other) => other.target.node.isDescendantOf(target.node));
    this.members.splice(firstChild < 0 ? this.members.length : firstChild, 0, member);
    return member;
  }

  private async planSingle(preview: AnchorPreview): Promise<Plan<SessionOptions>> {
    const [member] = this.members;
    if (!member) return { options: { defaultParameters: { usePoseFiltering: true } }, learning: [] };
    member.name = SINGLE_NAME;
    const { tracker, target } = member;
    const isManaged = tracker.workSpaceManager !== undefined;
    const { meshes, initPose, workSpaces } = await readAnchorSetup(tracker, target, preview, this.surroundings);
    return {
      options: {
        parameters: tracker.parameters,
        defaultParameters: { usePoseFiltering: true, initPose },
        needsAutoInit: isManaged,
        awaitsWorkSpaces: isManaged || workSpaces !== undefined,
        meshes,
      },
      learning: workSpaces ? [{ name: "setWorkSpaces", param: workSpaces }] : [],
    };
  }

  private async planAnchor(
    { tracker, target, name }: Member,
    { shared, anchors }: ConfigurationPreview,
  ): Promise<Plan<AnchorOptions>> {
    if (anchors?.size && !anchors.has(name) && tracker.anchorName === undefined) {
      const known = [...anchors.keys()].join(", ");
      const message = `The file has no anchor "${name}", so that mesh is tracked as a further one. Its anchors: ${known}. Choose one with anchorName.`;
      this.surroundings.onIssue(warning(IssueCode.invalidConfiguration, name, message));
    }
    // The one poster of a file is not shared, but the anchor of the single name.
    const inherited = anchors || name === SINGLE_NAME ? shared : { ...shared, isPoster: false };
    const preview = withOptions(anchors?.get(name) ?? inherited, tracker.parameters);
    const { meshes, initPose, workSpaces } = await readAnchorSetup(tracker, target, preview, this.surroundings);
    const learning: Command[] = workSpaces ? [{ name: "setWorkSpaces", param: workSpaces }] : [];
    // This keeps the first frame from learning the default WorkSpace.
    if (tracker.workSpaceManager && !preview.hasInitData) learning.push({ name: "resetInitData" });
    const autoInit = tracker.workSpaceManager !== undefined && !preview.usesAutoInit;
    const parameters = { ...tracker.parameters, ...(initPose && { initPose }), ...(autoInit && { autoInit }) };
    return { options: { name, meshes, parameters }, learning: learning.map((command) => toAnchor(name, command)) };
  }
}
