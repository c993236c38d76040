import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { placeNode } from "../scene/node-placement.js";
import type { LookSettings } from "./look-settings.js";
import { fadeNode } from "./node-fading.js";
import { StandIn, type StandInStyle } from "./stand-in.js";

/** What is seen of a target, from one start to the next stop: its own meshes, its content, and what stands in for it. */
export class TargetLook {
  readonly standIn: StandIn;
  /** The scene's meshes that show the model. */
  modelMeshes: readonly AbstractMesh[] = [];
  private isFound = false;
  private visibility = 1;
  private undoFading: (() => void) | undefined;

  constructor(
    private readonly node: TransformNode,
    private readonly settings: LookSettings,
    private readonly contentToModel: Matrix,
  ) {
    this.standIn = new StandIn(node.getScene());
  }

  /** They stay enabled and visible, so that what the app has put below them shows, and they can be picked. */
  get undrawnMeshes(): readonly AbstractMesh[] {
    const { display } = this.settings;
    return display === "outline" || (this.isFound && display !== "model") ? this.modelMeshes : [];
  }

  get standInStyle(): StandInStyle | undefined {
    const { display, scanningHint, lostVisibility } = this.settings;
    if (this.isFound) return display === "outline" || display === "occluder" ? display : undefined;
    return scanningHint || (display === "outline" && lostVisibility !== 0) ? "outline" : undefined;
  }

  /** @param modelToWorld With the scene's lengths. Nothing if the target has no pose. */
  update(isFound: boolean, modelToWorld: Matrix | undefined): void {
    const { display, scanningHint, lostVisibility, content } = this.settings;
    this.isFound = isFound;
    const whileLost = lostVisibility ?? (display === "model" && !scanningHint ? 0.5 : 0);
    this.fade(isFound ? 1 : modelToWorld ? whileLost : 0);
    if (!content) return;
    if (isFound && modelToWorld) placeNode(content, this.contentToModel.multiply(modelToWorld));
    if (content.isEnabled(false) !== isFound) content.setEnabled(isFound);
  }

  release(): void {
    this.settings.content?.setEnabled(false);
    this.fade(1);
    this.standIn.dispose();
  }

  private fade(visibility: number): void {
    if (visibility === this.visibility) return;
    this.visibility = visibility;
    this.undoFading?.();
    this.undoFading = visibility === 1 ? undefined : fadeNode(this.node, visibility);
  }
}
