// Fits the best matches of a search in two steps, and keeps each one's pose beside what a network ranks it by.
import { Pose, pose } from "../camera";
import { readyPixelNames } from "../image/colour-names";
import { roughLog, saturate } from "../image/colour-space";
import { report, startMeasures } from "../judging/measures";
import { measureOnRidges } from "../judging/ridge-measures";
import { FINE_SEED_MEASURES, SEED_MEASURES } from "../layout";
import { allocate, release } from "../memory";
import { keepBestMatches, matchAt, matchCount } from "./match-list";
import { fitToRidges } from "./ridge-fit";
import { fineLevelOf, moveToMatch, scanLevelOf, searchNearSeeds, viewOf } from "./template-search";

/** A pose, and then its measures. */
const SEED_BYTES: usize = (offsetof<Pose>() + FINE_SEED_MEASURES * 4 + 15) & ~15;

/** Contour points of each fit and of each measuring, and the fits' reaches in level pixels. */
const COARSE_POINTS = 16;
const FIRST_POINTS = 20;
const FIRST_MEASURED = 28;
const FINE_POINTS = 36;
const FINE_MEASURED = 56;
const COARSE_REACH: f32 = 3;
const FIRST_REACH: f32 = 2.5;
const WIDE_REACH: f32 = 4;
const LAST_REACH: f32 = 2;

let seeds: usize = 0;
let capacity = 0;
let isRematched = false;

/**
 * Call once, after the last template. Keeps about so many matches by shape and by paint, and returns how many in all.
 * @param rematches Brings them to the fine level by `searchNearSeeds` in place of a first fit. That takes longer and
 * cannot tilt a view, but strong print does not lead it astray.
 */
export function chooseSeeds(shapeSeeds: i32, paintSeeds: i32, placeShare: f32, rematches: bool): i32 {
  isRematched = rematches;
  if (rematches) searchNearSeeds(shapeSeeds, paintSeeds, placeShare);
  else keepBestMatches(shapeSeeds, paintSeeds, placeShare);
  if (paintSeeds > 0) readyPixelNames();
  if (matchCount() > capacity) {
    release(seeds);
    capacity = matchCount();
    seeds = allocate(<usize>capacity * SEED_BYTES);
  }
  return matchCount();
}

/** Keeps the working pose and the last measures, after the first few. Returns the address of all the measures. */
function keep(index: i32, measures: usize, first: i32, end: i32): usize {
  const seed = seeds + <usize>index * SEED_BYTES;
  memory.copy(seed, changetype<usize>(pose), offsetof<Pose>());
  memory.copy(seed + offsetof<Pose>() + <usize>(first << 2), measures, <usize>((end - first) << 2));
  return seed + offsetof<Pose>();
}

export function moveToSeed(index: i32): void {
  memory.copy(changetype<usize>(pose), seeds + <usize>index * SEED_BYTES, offsetof<Pose>());
}

/** Returns the address of the layout's `SEED_MEASURES`. */
export function fitSeed(index: i32): usize {
  const match = matchAt(index);
  const view = viewOf(match);
  const usesPaint = match.usesPaint > 0;
  const level = fineLevelOf(match);
  moveToMatch(index);
  if (!isRematched) fitToRidges(view, false, scanLevelOf(match), COARSE_POINTS, COARSE_REACH);
  fitToRidges(view, usesPaint, level, FIRST_POINTS, FIRST_REACH);
  const measures = startMeasures();
  report(match.score);
  report(match.noise);
  report(roughLog(match.radius));
  report(roughLog(match.radius) - Mathf.LN2 * <f32>level);
  report(roughLog(1 + view.contourLength));
  report(saturate(view.innerLength, view.contourLength + <f32>1e-6));
  report(match.usesPaint * saturate(view.textureLength, view.contourLength + <f32>1e-6));
  measureOnRidges(view, usesPaint, level, FIRST_MEASURED);
  return keep(index, measures, 0, SEED_MEASURES);
}

/** Follows `fitSeed`. Returns the address of the layout's `FINE_SEED_MEASURES`. */
export function fitSeedFinely(index: i32): usize {
  const match = matchAt(index);
  const view = viewOf(match);
  const usesPaint = match.usesPaint > 0;
  const level = fineLevelOf(match);
  moveToSeed(index);
  fitToRidges(view, usesPaint, level, FINE_POINTS, WIDE_REACH);
  fitToRidges(view, usesPaint, level, FINE_POINTS, LAST_REACH);
  const measures = startMeasures();
  measureOnRidges(view, usesPaint, level, FINE_MEASURED);
  return keep(index, measures, SEED_MEASURES, FINE_SEED_MEASURES);
}
