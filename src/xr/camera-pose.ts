import { compose, type Pose } from "../geometry/pose.js";
import type { CameraProfile } from "./camera-profile.js";

/** From an image's axes (y down, z forward) to a view's (y up, z back). */
const IMAGE_TO_VIEW: Pose = { t: [0, 0, 0], q: [1, 0, 0, 0] };

export function poseOf({ position: p, orientation: o }: XRRigidTransform): Pose {
  return { t: [p.x, p.y, p.z], q: [o.x, o.y, o.z, o.w] };
}

/** From the headset camera's image axes to the space that the viewer's pose is in. */
export function headsetCameraPose(viewer: XRViewerPose, { eye, offset }: CameraProfile): Pose {
  const { transform } = viewer.views.find((view) => view.eye === eye) ?? viewer;
  return compose(poseOf(transform), compose(offset, IMAGE_TO_VIEW));
}

/** The same for raw camera access, whose image is taken from its view's own place. */
export function viewCameraPose({ transform }: XRView): Pose {
  return compose(poseOf(transform), IMAGE_TO_VIEW);
}
