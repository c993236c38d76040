import { rotate } from "../geometry/quaternion.js";
import { add, dot, normalize, type Vector3 } from "../geometry/vector.js";
import { type Bundle, deviationsOf, errorOf } from "./bundle-adjustment.js";
import { coveredCells, emptiestRegion } from "./coverage.js";
import { fitCamera } from "./fit-camera.js";
import type { Lens } from "./lens.js";
import type { ImageSize } from "./types.js";
import type { View } from "./view-set.js";

export interface Assessment {
  readonly progress: number;
  readonly advice: string;
  /** Only if the views suffice. */
  readonly bundle?: Bundle;
}

/** Something that the views must give. It is met when `share` reaches 1. */
interface Need {
  readonly share: number;
  readonly advice: string;
}

const MIN_VIEWS = 8;
/** Parallel boards cannot tell the focal length from the distance. So many must lean from the mean by so many degrees. */
const TILTED = { views: 4, degrees: 12 };
/** The share of the image's cells in which corners must have been seen. */
const MIN_COVERAGE = 0.6;
/** Standard deviations, as shares of the focal length. True errors are often two or three times as large. */
const MAX_DEVIATION = { focalLength: 0.005, centre: 0.008 };
/** As a share of the image's longer side: one pixel in 640. */
export const MAX_ERROR = 1 / 640;
/** Progress stays visibly short of the end while anything is missing. */
const NEARLY = 0.95;

const TILT_ADVICE = "Tilt the board by about 30 degrees: to the left, to the right, up and down.";

function enoughViews(count: number): Need {
  const advice = `Too few different views: ${count} of at least ${MIN_VIEWS}. Show the board in other places and at other tilts.`;
  return { share: count / MIN_VIEWS, advice };
}

function agreement({ views }: Bundle, { width, height }: ImageSize): Need {
  const error = errorOf(views);
  return {
    share: (MAX_ERROR * Math.max(width, height)) / error,
    advice: `The views do not fit one camera (error ${error.toFixed(1)} px). Start again with a flat, steady board whose squares are square, and do not zoom. A fisheye lens cannot be calibrated.`,
  };
}

function tilt({ views }: Bundle): Need {
  const normals = views.map(({ pose }) => rotate(pose.q, [0, 0, 1]));
  const mean = normalize(normals.reduce<Vector3>(add, [0, 0, 0]));
  const tilted = normals.filter((normal) => dot(normal, mean) < Math.cos((TILTED.degrees * Math.PI) / 180));
  return { share: tilted.length / TILTED.views, advice: `The board faces the same way in most views. ${TILT_ADVICE}` };
}

/** Whether the radial distortion turns back inside the image, as a polynomial may where it had no corners to follow. */
function foldsOver([fx, fy, cx, cy, k1, k2, , , k3]: Lens, { width, height }: ImageSize): boolean {
  const farthest = (Math.max(cx, width - cx) / fx) ** 2 + (Math.max(cy, height - cy) / fy) ** 2;
  const steps = 20;
  const squaredRadii = Array.from({ length: steps }, (_, i) => (farthest * (i + 1)) / steps);
  return squaredRadii.some((r2) => 1 + r2 * (3 * k1 + r2 * (5 * k2 + 7 * r2 * k3)) <= 0);
}

function coverage({ lens, views }: Bundle, size: ImageSize): Need {
  const boards = views.map(({ board }) => board);
  const cells = coveredCells(boards, size);
  const share = cells.filter(Boolean).length / cells.length / MIN_COVERAGE;
  return {
    share: foldsOver(lens, size) ? Math.min(share, NEARLY) : share,
    advice: `The views cover too little of the image. Show the board at the image's ${emptiestRegion(cells)}.`,
  };
}

function certainty(bundle: Bundle): Need {
  const [fx, fy, cx, cy] = deviationsOf(bundle).map((deviation, i) => deviation / Math.abs(bundle.lens[i % 2]));
  return {
    share: Math.min(MAX_DEVIATION.focalLength / Math.max(fx, fy), MAX_DEVIATION.centre / Math.max(cx, cy)),
    advice: `The focal length and the centre are still uncertain. Bring the board closer. ${TILT_ADVICE}`,
  };
}

/** Fits the camera if the views suffice, and says what is missing if not. */
export function assess(views: readonly View[], size: ImageSize): Assessment {
  const count = enoughViews(views.length);
  // The first half of the progress is for gathering views, and the second for what they show.
  if (count.share < 1) return { progress: count.share / 2, advice: count.advice };
  const bundle = fitCamera(views, size);
  const needs = [
    agreement(bundle, size),
    enoughViews(bundle.views.length),
    tilt(bundle),
    coverage(bundle, size),
    certainty(bundle),
  ];
  const unmet = needs.filter(({ share }) => !(share >= 1));
  if (!unmet.length) {
    return { progress: 1, advice: "The views suffice. More of them, near the image's corners, still help.", bundle };
  }
  const met = unmet.reduce((product, { share }) => product * (share || 0), 1);
  return { progress: Math.min(NEARLY, (1 + met) / 2), advice: unmet[0].advice };
}
