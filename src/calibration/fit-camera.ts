import { median } from "../geometry/median.js";
import { adjustBundle, type Bundle, errorOf, noiseOf } from "./bundle-adjustment.js";
import { focalLengthOf, poseOf } from "./homography.js";
import type { Lens } from "./lens.js";
import type { ImageSize } from "./types.js";
import type { View } from "./view-set.js";

/** How many of a `Lens`'s numbers each model frees. */
const UP_TO = { k1: 5, p2: 8, k3: 9 };
/** Further unknowns make the others less certain, so they must take this share off the noise's variance. */
const MIN_GAIN = 0.06;
/** A view is dropped if its error is this many times the median. */
const OUTLIER_RATIO = 3;
/** No view is dropped for an error below this share of the image's longer side: 0.2 pixels in 640. */
const HARMLESS_ERROR = 3e-4;

function dropOutliers(first: Bundle, side: number): Bundle {
  for (let bundle = first; ; ) {
    const errors = bundle.views.map((view) => errorOf([view]));
    // The worst go first, as they also raise the errors of good views.
    const limit = Math.max(OUTLIER_RATIO * median(errors), HARMLESS_ERROR * side, Math.max(...errors) / 2);
    const agreeing = bundle.views.filter((_, i) => !(errors[i] > limit));
    if (agreeing.length === errors.length) return bundle;
    bundle = adjustBundle(bundle.lens, agreeing, bundle.freeCount);
  }
}

function simplerOf(simple: Bundle, rich: Bundle): Bundle {
  return noiseOf(rich) < (1 - MIN_GAIN) * noiseOf(simple) ? rich : simple;
}

/** The lens and poses that explain the views, without those views that disagree with the rest. */
export function fitCamera(views: readonly View[], { width, height }: ImageSize): Bundle {
  const side = Math.max(width, height);
  const focalLength = focalLengthOf(views.map(({ homography }) => homography));
  const start: Lens = [focalLength * side, focalLength * side, (width - 1) / 2, (height - 1) / 2, 0, 0, 0, 0, 0];
  const posed = views.map(({ board, homography }) => ({ board, pose: poseOf(homography, focalLength) }));
  const rough = adjustBundle(start, posed, UP_TO.k1);
  const flat = dropOutliers(adjustBundle(rough.lens, rough.views, UP_TO.k3), side);
  // Taken as flat, a sheet that bows by a millimetre puts the focal length off by some percent.
  const bendable = flat.views.map((view) => ({ ...view, bend: [0, 0, 0] as const }));
  const full = simplerOf(flat, adjustBundle(flat.lens, bendable, UP_TO.k3));
  // k3 swings wildly beyond the corners that were seen.
  const [fx, fy, cx, cy, k1, k2, p1, p2] = full.lens;
  return simplerOf(adjustBundle([fx, fy, cx, cy, k1, k2, p1, p2, 0], full.views, UP_TO.p2), full);
}
