import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import "@babylonjs/core/Rendering/edgesRenderer.js";
import type { ModelTracker, TrackingState } from "babylon-model-tracker";

const COLOURS: Record<TrackingState, string> = { tracked: "#3df0a8", critical: "#ffc94d", lost: "#ffffff" };
/** The cosine of the smallest angle between faces that is drawn as an edge. */
const CREASE = 0.8;

/** Draws a mesh as tinted glass with bright edges, as they look from `distance`. */
export function styleAsOverlay(mesh: Mesh, distance: number): void {
  const glass = new StandardMaterial("glass", mesh.getScene());
  glass.disableLighting = true;
  glass.alpha = 0.16;
  // Hides the edges at the back.
  glass.needDepthPrePass = true;
  glass.zOffset = 2;
  mesh.material = glass;
  mesh.enableEdgesRendering(CREASE, true);
  mesh.edgesWidth = 0.4 * distance;
  colourOverlay(mesh, "lost");
}

export function colourOverlay(mesh: Mesh, state: TrackingState): void {
  const colour = Color3.FromHexString(COLOURS[state]);
  (mesh.material as StandardMaterial).emissiveColor = colour;
  mesh.edgesColor = colour.toColor4();
}

export function colourByState(mesh: Mesh, tracker: ModelTracker): void {
  tracker.onTrackedObservable.add(() => colourOverlay(mesh, "tracked"));
  tracker.onTrackingCriticalObservable.add(() => colourOverlay(mesh, "critical"));
  tracker.onTrackingLostObservable.add(() => colourOverlay(mesh, "lost"));
}
