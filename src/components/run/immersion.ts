import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { ImageSource } from "../../config/types.js";
import type { Pose } from "../../geometry/pose.js";
import type { FrameSource } from "../../input/frame-source.js";

/** Model to camera, in model units: a tracked pose, or an init pose, which has no place in the world. */
type ShownPose = Pose & { readonly modelToWorld?: Pose };

/** From model axes, with the scene's lengths, to the scene's world. Nothing while the device does not know its pose. */
export type Locate = (shown: ShownPose, sceneUnitsPerModelUnit: number) => Matrix | undefined;

/** What an XR session takes over from a run: where its frames come from, and where its objects stand. */
export interface Immersion {
  /** @param openUsual Opens the app's own images if it gave any, and else the source that it is given. */
  openSource(
    configured: ImageSource,
    openUsual: (source: ImageSource) => Promise<FrameSource>,
  ): Promise<FrameSource | undefined>;
  /** For the poses found in an image that was taken from `devicePose`. Absent before the session has begun. */
  locator?(devicePose: Pose | undefined): Locate;
}
