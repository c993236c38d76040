import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";

export const DISPLAYS = ["model", "outline", "hidden", "occluder"] as const;

/** How a target is drawn: as itself, as lines, not at all, or unseen but hiding what is behind the real object. */
export type TargetDisplay = (typeof DISPLAYS)[number];

/** What a tracker wants to be seen of its object. It may change between any two renders. */
export interface LookSettings {
  display: TargetDisplay;
  scanningHint: boolean | string;
  readonly lostVisibility: number | undefined;
  /** Made when the app first asks for it. */
  content?: TransformNode;
}
