import type { Intrinsics } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { angleBetween, type Quaternion } from "../geometry/quaternion.js";
import type { Alignment } from "./alignment.js";
import { centroid, type Homography, mapU, mapV, matchError } from "./homography.js";
import { fitPose, posesNear } from "./planar-pose.js";

/** Pixels: no patch is taken to be placed better. */
const LEAST_NOISE = 0.05;
/** Radians that the picture is expected to turn in a frame: at rest, and for each pixel that it moves. */
const RESTING_TURN = 0.002;
const TURN_PER_PIXEL = 0.01;
/** In variances of a match: the most that the past may favour one tilt by, and the lead that the other needs. */
const MOST_LEAD = 60;
const SWITCHING_LEAD = 8;
/** Radians within which two fits are the same pose. */
const SAME_TILT = 0.02;

/**
 * Turns the alignments of one track into poses. A small flat picture looks almost the same when tilted the opposite
 * way, and hardly shows a slight tilt at all, so both are settled over several frames.
 */
export class PoseEstimator {
  private last: { q: Quaternion; homography: Homography } | undefined;
  /** By how much the tilt in use has fitted better than its opposite. */
  private lead = 0;

  /** @param expected A rotation that decides between the tilts when a track starts and the image cannot. */
  estimate({ homography, inliers }: Alignment, camera: Intrinsics, expected?: Quaternion): Pose {
    const { last } = this;
    const pivot = centroid(inliers);
    const residual = inliers.reduce((sum, match) => sum + matchError(homography, match), 0);
    const variance = Math.max(LEAST_NOISE ** 2, residual / (2 * inliers.length - 8));
    const near = last?.q ?? expected;
    const fits = posesNear(homography, pivot, camera).map((pose) => fitPose(pose, inliers, pivot, camera));
    fits.sort((a, b) => (near ? angleBetween(a.pose.q, near) - angleBetween(b.pose.q, near) : a.error - b.error));
    const [kept, opposite] = fits;
    const isAmbiguous = angleBetween(kept.pose.q, opposite.pose.q) > SAME_TILT;
    this.lead = isAmbiguous ? Math.min(MOST_LEAD, this.lead + (opposite.error - kept.error) / variance) : 0;
    let { pose } = kept;
    if (this.lead < -SWITCHING_LEAD) {
      pose = opposite.pose;
      this.lead = 0;
    } else if (last) {
      let motion = 0;
      for (const match of inliers) {
        const du = mapU(homography, match) - mapU(last.homography, match);
        const dv = mapV(homography, match) - mapV(last.homography, match);
        motion += Math.sqrt(du * du + dv * dv) / inliers.length;
      }
      const weight = variance / (RESTING_TURN + TURN_PER_PIXEL * motion) ** 2;
      if (weight > 0) pose = fitPose(pose, inliers, pivot, camera, { prior: { q: last.q, weight } }).pose;
    }
    this.last = { q: pose.q, homography };
    return pose;
  }
}
