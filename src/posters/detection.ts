import { type GreyImage, rescale } from "./grey-image.js";
import {
  determinant,
  type Homography,
  inliersOf,
  type Linear,
  localMap,
  type Match,
  refineHomography,
  throughThree,
} from "./homography.js";
import { DISC, KeypointDetector, type Region, type Work } from "./keypoints.js";
import { EVENLY_FIRM } from "./least-squares.js";
import { type PictureFeatures, turned } from "./picture-features.js";
import { seededIndices } from "./random.js";

/** A feature of the picture that was recognised. Alone, it already gives a rough affine map. */
interface FeatureMatch extends Match {
  readonly linear: Linear;
  /** The lower, the less it could be another feature. */
  readonly ratio: number;
}

interface Hypothesis {
  readonly homography: Homography;
  readonly inliers: readonly FeatureMatch[];
}

/** Pixels of its level: each cell of the frame gives one keypoint at most. */
const CELL = 10;
/** Bits. */
const MATCH_DISTANCE = 70;
/** The best matches are kept, and the best of those each start a hypothesis. */
const MOST_MATCHES = 800;
const SEED_SHARE = 0.2;
const FEWEST_SEEDS = 40;
/** Two matches agree if their maps differ by less than these shares: in shape, and in where they put each other. */
const SHAPE_TOLERANCE = 0.55;
const PLACE_TOLERANCE = 0.35;
/** Frame pixels. */
const INLIER_DISTANCE = 4;
const RANSAC_DRAWS = 24;
const GROWTH_ROUNDS = 3;
const FEWEST_INLIERS = 4;
const MOST_HYPOTHESES = 4;
/** In the units of `Work`. */
const COST = { disc: 700, comparison: 5, agreement: 4, fit: 60 };

/** Proposes where in a frame the picture may be, from nothing but their features. */
export class Detector {
  private readonly keypoints = new KeypointDetector();

  constructor(private readonly known: PictureFeatures) {}

  /** The best supported first. None is verified. */
  *propose(levels: readonly GreyImage[], region?: Region): Work<Homography[]> {
    const matches = yield* this.match(levels, region);
    const hypotheses: Hypothesis[] = [];
    const explained = new Set<FeatureMatch>();
    for (const seed of matches.slice(0, SEED_SHARE * matches.length + FEWEST_SEEDS)) {
      if (explained.has(seed)) continue;
      const group = matches.filter((match) => agrees(seed, match));
      yield COST.agreement * matches.length;
      if (group.length < FEWEST_INLIERS) continue;
      const hypothesis = grow(seed, group, matches);
      yield COST.fit * (group.length * RANSAC_DRAWS + (hypothesis ? matches.length : 0));
      if (!hypothesis) continue;
      hypotheses.push(hypothesis);
      for (const inlier of hypothesis.inliers) explained.add(inlier);
    }
    hypotheses.sort((a, b) => b.inliers.length - a.inliers.length);
    return hypotheses.slice(0, MOST_HYPOTHESES).map(({ homography }) => homography);
  }

  private *match(levels: readonly GreyImage[], region?: Region): Work<FeatureMatch[]> {
    const disc = new Float32Array(DISC.length);
    const matches: FeatureMatch[] = [];
    for (const [level, image] of levels.entries()) {
      const factor = 2 ** level;
      const part = region && {
        left: region.left / factor,
        top: region.top / factor,
        right: region.right / factor,
        bottom: region.bottom / factor,
      };
      for (const keypoint of yield* this.keypoints.detect(image, CELL, part)) {
        const angle = this.keypoints.sampleDisc(keypoint, disc);
        const { index, ratio, compared } = this.known.index.nearest(disc, MATCH_DISTANCE);
        yield COST.disc + COST.comparison * compared;
        if (index < 0) continue;
        const { x, y, toDisc } = this.known.features[index];
        const [u, v] = [rescale(keypoint.u, factor), rescale(keypoint.v, factor)];
        matches.push({ x, y, u, v, firmness: EVENLY_FIRM, linear: turned(toDisc, angle, factor), ratio });
      }
    }
    return matches.sort((a, b) => a.ratio - b.ratio).slice(0, MOST_MATCHES);
  }
}

function isAlike(a: Linear, b: Linear): boolean {
  const difference = (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 + (a[3] - b[3]) ** 2;
  return difference < SHAPE_TOLERANCE ** 2 * (a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]);
}

function agrees(seed: FeatureMatch, match: FeatureMatch): boolean {
  const [a, b] = [seed.linear, match.linear];
  if (!isAlike(a, b)) return false;
  const du = ((a[0] + b[0]) * (match.x - seed.x) + (a[1] + b[1]) * (match.y - seed.y)) / 2;
  const dv = ((a[2] + b[2]) * (match.x - seed.x) + (a[3] + b[3]) * (match.y - seed.y)) / 2;
  const miss = (match.u - seed.u - du) ** 2 + (match.v - seed.v - dv) ** 2;
  return miss < INLIER_DISTANCE ** 2 + PLACE_TOLERANCE ** 2 * (du * du + dv * dv);
}

/** RANSAC for an affine map among the matches that agree with a seed, then a homography over all that fit it. */
function grow(seed: FeatureMatch, group: FeatureMatch[], all: readonly FeatureMatch[]): Hypothesis | undefined {
  const random = seededIndices();
  let homography: Homography = [];
  let inliers: FeatureMatch[] = [];
  for (let draw = 0; draw < RANSAC_DRAWS; draw++) {
    const three = [seed, group[random(group.length)], group[random(group.length)]];
    const guess = throughThree([1, 0, 0, 0, 1, 0, 0, 0, 1], three);
    const { linear } = localMap(guess, seed);
    if (!(determinant(linear) > 0 && isAlike(linear, seed.linear))) continue;
    const fitting = inliersOf(guess, group, INLIER_DISTANCE);
    if (fitting.length > inliers.length) [homography, inliers] = [guess, fitting];
  }
  for (let round = 0; round < GROWTH_ROUNDS && inliers.length >= FEWEST_INLIERS; round++) {
    homography = refineHomography(homography, inliers, INLIER_DISTANCE);
    const reach = round < GROWTH_ROUNDS - 1 ? 2 * INLIER_DISTANCE : INLIER_DISTANCE;
    inliers = inliersOf(homography, all, reach).filter((match) =>
      isAlike(localMap(homography, match).linear, match.linear),
    );
  }
  return inliers.length >= FEWEST_INLIERS ? { homography, inliers } : undefined;
}
