import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import "@babylonjs/core/Rendering/edgesRenderer.js";
import { length } from "../geometry/vector.js";
import { isScanned } from "../tracking/model/scanned-mesh.js";
import type { ModelTarget } from "./model-target.js";
import { createPartMesh } from "./part-mesh.js";

/** The cosine of the smallest angle between faces that is drawn as an edge. */
const CREASE = 0.8;
/** The same for a scan, whose bumps seldom fold by 80 degrees. */
const SCAN_CREASE = 0.17;
/** Babylon's edges are as wide as a thing in the scene, so their width grows with the distance. */
const WIDTH_PER_METRE = 0.4;

/** A target's active parts as glass with white edges, where its tracker waits. Dispose it with its material. */
export function createGuideOutline(target: ModelTarget): TransformNode {
  const scene = target.root.getScene();
  const outline = new TransformNode("guide view", scene);
  outline.parent = target.root;
  const glass = new StandardMaterial("guide view", scene);
  // The depth pass hides the edges at the back; the tint shows the contour of round parts.
  Object.assign(glass, { disableLighting: true, alpha: 0.25, needDepthPrePass: true, zOffset: 2 });
  Object.assign(glass, { emissiveColor: Color3.White(), backFaceCulling: false });
  for (const part of target.activeParts()) {
    const mesh = createPartMesh(part, outline);
    mesh.material = glass;
    mesh.enableEdgesRendering(isScanned(part.mesh) ? SCAN_CREASE : CREASE, true);
    mesh.edgesColor = new Color4(1, 1, 1, 1);
    mesh.edgesWidth = WIDTH_PER_METRE * length(target.activeGuideView.pose.t);
  }
  return outline;
}
