import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { WebXRCamera } from "@babylonjs/core/XR/webXRCamera.js";
import type { WebXRSessionManager } from "@babylonjs/core/XR/webXRSessionManager.js";
import type { Locate } from "../components/run/immersion.js";
import { forwardSign, poseToMatrix } from "../components/scene/scene-axes.js";
import { compose, IDENTITY, invert, type Pose, scalePose } from "../geometry/pose.js";
import { length } from "../geometry/vector.js";
import { poseOf } from "./camera-pose.js";

/** The room of one session, which stands still whatever recentres or teleports, and its place in the scene. */
export class XRWorld {
  private baseToWorld = IDENTITY;
  /** To the space of the camera's parent, which may move until the scene is drawn. */
  private worldToScene: Matrix | undefined;
  private cameraToWorld: Pose | undefined;
  private watched: XRReferenceSpace | undefined;

  constructor(
    private readonly sessions: WebXRSessionManager,
    private readonly camera: WebXRCamera,
  ) {}

  /** Takes in an XR frame, and gives the real camera's pose in the world, unless that is only a guess. */
  update(frame: XRFrame, viewer: XRViewerPose, cameraToBase: Pose): Pose | undefined {
    const { referenceSpace, worldScalingFactor: zoom } = this.sessions;
    this.watchForRecentring();
    const viewerToWorld = compose(this.baseToWorld, poseOf(viewer.transform));
    const moved = frame.getViewerPose(referenceSpace) ?? viewer;
    this.worldToScene = poseToMatrix(compose(poseOf(moved.transform), invert(viewerToWorld))).multiply(
      Matrix.Scaling(zoom, zoom, -forwardSign(this.camera.getScene()) * zoom),
    );
    this.cameraToWorld = compose(this.baseToWorld, cameraToBase);
    return viewer.emulatedPosition ? undefined : this.cameraToWorld;
  }

  /** A pose with a place in the world stays there. Any other moves with the device. */
  locator(devicePose: Pose | undefined): Locate {
    return (shown, sceneUnitsPerModelUnit) => {
      const { worldToScene, cameraToWorld, sessions } = this;
      if (!worldToScene || !cameraToWorld) return undefined;
      const placed = devicePose && shown.modelToWorld;
      // The same distance is known in metres and in model units, so the node gets the real object's size.
      const metresPerModelUnit = placed
        ? length(compose(invert(devicePose), placed).t) / length(shown.t)
        : sceneUnitsPerModelUnit / sessions.worldScalingFactor;
      const modelToWorld = placed ?? compose(cameraToWorld, scalePose(shown, metresPerModelUnit));
      const size = metresPerModelUnit / sceneUnitsPerModelUnit;
      const parentToScene = this.camera.parent?.computeWorldMatrix(true) ?? Matrix.Identity();
      return size > 0 && size < Infinity
        ? Matrix.Scaling(size, size, size)
            .multiply(poseToMatrix(modelToWorld))
            .multiply(worldToScene)
            .multiply(parentToScene)
        : undefined;
    };
  }

  private watchForRecentring(): void {
    const space = this.sessions.baseReferenceSpace;
    if (space === this.watched) return;
    this.watched = space;
    space.addEventListener("reset", (event) => {
      const { transform } = event as XRReferenceSpaceEvent;
      if (transform) this.baseToWorld = compose(this.baseToWorld, poseOf(transform));
    });
  }
}
