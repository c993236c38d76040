import { type GreyImage, rescale } from "./grey-image.js";
import {
  centroid,
  determinant,
  type Homography,
  inliersOf,
  inverse,
  localMap,
  type Match,
  mapU,
  mapV,
  type Point,
  product,
  refineHomography,
  stretches,
  throughThree,
} from "./homography.js";
import { PATCH_MARGIN, Patch } from "./patch.js";
import type { Picture } from "./picture.js";
import { seededIndices } from "./random.js";

/** The picture laid onto a frame. */
export interface Alignment {
  readonly homography: Homography;
  readonly inliers: readonly Match[];
  /** Of the patches that should be in view. */
  readonly inlierRatio: number;
  /** The inliers match well. Patches that match by chance, as in other text set in the same lines, only just pass. */
  readonly isCrisp: boolean;
}

interface PatchMatch extends Match {
  readonly correlation: number;
}

/** How many patches are looked for, and how many pixels of their level around the expected place. */
export interface Round {
  readonly patches: number;
  readonly range: number;
}

/** First rounds, for a start that is good and for one that may be far off. */
export const NEAR: Round = { patches: 30, range: 4 };
export const FAR: Round = { patches: 20, range: 12 };
const MIDDLE: Round = { patches: 30, range: 2 };
const LAST: Round = { patches: 100, range: 2 };

/** Pixels along the side of a square: what is in view of the poster is no smaller on the first level used. */
const COARSEST_SIZE = 44;
/** Frame pixels to one of the picture, beyond which a finer level of the frame tells no more. */
const MOST_MAGNIFICATION = 2.5;
/** Pixels of a round's level. */
const INLIER_DISTANCE = 1.3;
const RANSAC_DRAWS = 30;
/** A round with fewer inliers, or a smaller share, has lost the picture. */
const FEWEST_INLIERS = 5;
const LEAST_RATIO = 0.15;
/** Blur spoils the finest level first. Below this share of the next level's inlier ratio, that level is used. */
const BLURRED = 0.6;
/** The inliers' mean correlation. More is asked after a retreat from blur, since less detail is compared. */
const CRISP = 0.85;
const CRISP_WHEN_BLURRED = 0.9;
/** One over the cosine of 78 degrees. */
const MOST_FORESHORTENING = 5;
/** Places each way at which the picture and the frame are asked whether they overlap. */
const OVERLAP_GRID = 8;

/** Aligns patches of the picture itself with a frame, from coarse to fine, so that errors cannot add up over time. */
export class Aligner {
  private readonly patch = new Patch();

  constructor(private readonly picture: Picture) {}

  align(levels: readonly GreyImage[], start: Homography, first: Round): Alignment | undefined {
    const view = this.viewOf(levels[0], start);
    if (!view) return undefined;
    const levelOf = (factor: number): number => Math.max(0, Math.min(levels.length - 1, Math.floor(Math.log2(factor))));
    const finest = levelOf((2 * view.width) / (this.picture.levels[0].width * MOST_MAGNIFICATION));
    const coarsest = Math.max(finest, levelOf(view.size / COARSEST_SIZE));
    let coarser: Alignment | undefined;
    for (let level = coarsest; level > finest; level--) {
      const found = this.alignLevel(levels, level, coarser?.homography ?? start, view.width, coarser ? MIDDLE : first);
      // The coarsest level may have too few patches, which says nothing against the picture.
      if (!found && level < coarsest) return undefined;
      coarser = found;
    }
    const near = coarser ?? this.alignLevel(levels, finest, start, view.width, first);
    if (!near) return undefined;
    const { homography } = near;
    const fine = this.alignLevel(levels, finest, homography, view.width, LAST);
    if (!coarser || isBetter(fine, coarser)) return fine;
    const coarse = this.alignLevel(levels, finest + 1, homography, view.width, LAST, CRISP_WHEN_BLURRED);
    return coarse && !isBetter(fine, coarse) ? coarse : fine;
  }

  /** In frame pixels: the picture's width at the scale of what is in view, and the size of that part. */
  private viewOf(frame: GreyImage, h: Homography): { width: number; size: number } | undefined {
    const { aspect } = this.picture;
    const back = inverse(h);
    const inView: Point[] = [];
    let [pictureArea, frameArea] = [0, 0];
    for (let cell = 0; cell < OVERLAP_GRID ** 2; cell++) {
      const across = ((cell % OVERLAP_GRID) + 0.5) / OVERLAP_GRID;
      const down = (Math.floor(cell / OVERLAP_GRID) + 0.5) / OVERLAP_GRID;
      const point = { x: across - 0.5, y: (down - 0.5) * aspect };
      if (isInside(frame, mapU(h, point), mapV(h, point), 0)) {
        inView.push(point);
        pictureArea += determinant(localMap(h, point).linear) * aspect;
      }
      const pixel = { x: across * frame.width, y: down * frame.height };
      const seen = { x: mapU(back, pixel), y: mapV(back, pixel) };
      if (Math.abs(seen.x) < 0.5 && Math.abs(seen.y) < aspect / 2) {
        inView.push(seen);
        frameArea += frame.width * frame.height;
      }
    }
    if (inView.length === 0 || !isPlausible(h, inView)) return undefined;
    const width = Math.sqrt(determinant(localMap(h, centroid(inView)).linear));
    return {
      width,
      size: Math.sqrt(Math.max(frameArea, Math.min(pictureArea, frame.data.length * OVERLAP_GRID ** 2))) / OVERLAP_GRID,
    };
  }

  private alignLevel(
    levels: readonly GreyImage[],
    level: number,
    start: Homography,
    width: number,
    { patches, range }: Round,
    crisp = CRISP,
  ): Alignment | undefined {
    const { patch, picture } = this;
    const image = levels[level];
    const factor = 2 ** level;
    const offset = rescale(0, 1 / factor);
    const toLevel = product([1 / factor, 0, offset, 0, 1 / factor, offset, 0, 0, 1], start);
    const matches: PatchMatch[] = [];
    let tried = 0;
    for (const point of picture.pointsFor(width / factor)) {
      if (!isInside(image, mapU(toLevel, point), mapV(toLevel, point), PATCH_MARGIN)) continue;
      const map = localMap(toLevel, point);
      if (!patch.warp(picture, point, map)) continue;
      if ((range <= LAST.range && patch.isAt(image, map.u, map.v)) || patch.find(image, map.u, map.v, range)) {
        const { u, v, firmness, correlation } = patch;
        matches.push({ x: point.x, y: point.y, u: rescale(u, factor), v: rescale(v, factor), firmness, correlation });
      }
      if (++tried === patches) break;
    }
    const fewest = Math.max(FEWEST_INLIERS, LEAST_RATIO * tried);
    if (matches.length < fewest) return undefined;
    const pixels = INLIER_DISTANCE * factor;
    const homography = refineHomography(consensus(start, matches, pixels), matches, pixels);
    const inliers = inliersOf(homography, matches, pixels);
    if (inliers.length < fewest || !isPlausible(homography, inliers)) return undefined;
    const correlation = inliers.reduce((sum, match) => sum + match.correlation, 0) / inliers.length;
    return { homography, inliers, inlierRatio: inliers.length / tried, isCrisp: correlation >= crisp };
  }
}

/** Whether a level is to be used rather than the next coarser one. */
function isBetter(fine: Alignment | undefined, coarse: Alignment): boolean {
  return !!fine && fine.inlierRatio >= BLURRED * coarse.inlierRatio && (fine.isCrisp || !coarse.isCrisp);
}

function isInside({ width, height }: GreyImage, u: number, v: number, margin: number): boolean {
  return u >= margin && v >= margin && u <= width - 1 - margin && v <= height - 1 - margin;
}

/** Whether a camera could see the picture's front like this. */
function isPlausible(h: Homography, points: readonly Point[]): boolean {
  const [most, least] = stretches(localMap(h, centroid(points)).linear);
  return least * MOST_FORESHORTENING > most;
}

/** RANSAC over affine corrections, since perspective changes little between a guess and the truth. */
function consensus(start: Homography, matches: readonly Match[], pixels: number): Homography {
  const random = seededIndices();
  let [best, most] = [start, inliersOf(start, matches, pixels).length];
  for (let draw = 0; draw < RANSAC_DRAWS && most < 0.9 * matches.length; draw++) {
    const three = [0, 1, 2].map(() => matches[random(matches.length)]);
    const guess = throughThree(start, three);
    const count = inliersOf(guess, matches, pixels).length;
    if (count > most && isPlausible(guess, three)) [best, most] = [guess, count];
  }
  return best;
}
