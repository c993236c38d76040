import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { rotate } from "../geometry/quaternion.js";
import { centroid, type Match } from "./homography.js";
import { fitPose } from "./planar-pose.js";

/** Pixels. Matches share errors, such as the lens's distortion, so none is taken to be better. */
const LEAST_NOISE = 0.5;
/** As a log of a ratio: a frame that tells the focal length no better says nothing. */
const MOST_DEVIATION = 0.08;
/** The cosine of 15 degrees. Nearer to facing the camera, a longer lens looks like a greater distance. */
const FACING = 0.966;
/** What the past counts for at each new measurement, so that a zoom is followed. */
const MEMORY = 0.9;
/** In longer image sides: beyond any lens that a pinhole describes. */
const SHORTEST = 0.25;
const LONGEST = 4;

/** Measures the focal length itself, not a correction, so the result does not depend on how the caller applies it. */
export class FocalEstimator {
  /** The log of the focal length in longer image sides. */
  private mean = 0;
  private information = 0;

  /** @returns What to multiply the camera's focal length by, if this frame shows enough perspective. */
  observe(pose: Pose, matches: readonly Match[], camera: Intrinsics): number | undefined {
    const fit = fitPose(pose, matches, centroid(matches), camera, { freesFocalLength: true });
    const information = fit.zoomInformation / Math.max(LEAST_NOISE ** 2, fit.error / matches.length);
    const guess = Math.log(camera.fx / Math.max(camera.width, camera.height));
    const measured = guess + fit.zoom;
    if (!(information > 1 / MOST_DEVIATION ** 2) || rotate(fit.pose.q, [0, 0, 1])[2] > FACING) return undefined;
    if (measured < Math.log(SHORTEST) || measured > Math.log(LONGEST)) return undefined;
    this.information = MEMORY * this.information + information;
    this.mean += ((measured - this.mean) * information) / this.information;
    return Math.exp(this.mean - guess);
  }
}
