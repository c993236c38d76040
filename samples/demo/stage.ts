import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import type { ModelTracker, TrackingManager } from "babylon-model-tracker";
import { element } from "../../kit/panel.js";
import { styleAsOverlay } from "./overlay.js";

/** A scene in the page's canvas. Its camera sees the pump roughly as the simulated camera does at first. */
export function createStage({ alpha = false } = {}): { engine: Engine; scene: Scene; camera: ArcRotateCamera } {
  const canvas = element<HTMLCanvasElement>("view");
  const engine = new Engine(canvas, true, { alpha, limitDeviceRatio: 2 }, true);
  new ResizeObserver(() => engine.resize()).observe(canvas);
  const scene = new Scene(engine);
  scene.clearColor = Color4.FromHexString(alpha ? "#00000000" : "#19212bff");
  // Babylon.js would put the canvas first in the tab order.
  engine.canvasTabIndex = canvas.tabIndex = 0;
  return { engine, scene, camera: new ArcRotateCamera("camera", -1.05, 1.04, 46, new Vector3(0, 5, 0), scene) };
}

/** In place of a render loop: nothing changes between two camera images, so the scene is drawn once for each. */
export function renderEachImage(scene: Scene, tracking: TrackingManager): void {
  const engine = scene.getEngine();
  tracking.onTrackingStatesObservable.add(() => {
    engine.beginFrame();
    scene.render();
    engine.endFrame();
  });
  tracking.onTrackerStoppedObservable.add(() => engine.clear(scene.clearColor, true, true));
}

/**
 * Makes a mesh the overlay in place of the previous tracker's, and points the scene's camera at its middle. With no
 * init pose, the object is looked for in that view.
 */
export function swapTarget(previous: ModelTracker | undefined, mesh: Mesh, distance: number): void {
  previous?.tracking.stopTracking();
  previous?.attachedNode?.dispose(false, true);
  const camera = mesh.getScene().getCameraByName("camera") as ArcRotateCamera;
  camera.target.copyFrom(mesh.getBoundingInfo().boundingBox.center);
  camera.radius = distance;
  styleAsOverlay(mesh, distance);
}
