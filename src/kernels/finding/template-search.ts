// Tries views at many rolls and distances: some of them all over a coarse level, and the best of those matches again
// on the next finer one, with the rolls and distances next to theirs.
import { camera, movePose, Pose, pose, toCamera } from "../camera";
import { roughLog } from "../image/colour-space";
import { levelAt } from "../image/pyramid";
import { roundToInt, times, vector } from "../lanes";
import { LARGE_RADIUS, LEVELS, MIN_VIEW_RADIUS } from "../layout";
import { allocate, recordAt } from "../memory";
import { View } from "../model/view";
import { buildColourResponses } from "./colour-responses";
import { addMatch, clearMatches, keepBestMatches, Match, matchAt, matchCount } from "./match-list";
import { buildEdgeResponses, mapsOf, Responses } from "./responses";
import { COLOUR_GROUP, FEATURE_BYTES, GROUPS, placeFeatures, TEXTURE_GROUP, takeFeatures } from "./template-features";
import { matchNear, placement, scan, setScanArea, takePeak } from "./template-match";

@unmanaged
class Template {
  /** Model to camera, for a camera that looks at `aim`. */
  xAxis: v128;
  yAxis: v128;
  zAxis: v128;
  aim: v128;
  view: View;
  features: usize;
  /** Model units from the aim to the farthest feature. */
  reach: f32;
  rollStep: f32;
  distanceRatio: f32;
}

/** Level pixels of radius: a usual one, the most that is scanned, and the most at which a seed is matched again. */
const USUAL_RADIUS: f32 = 20;
const SCANNED_RADIUS: f32 = 32;
const SEED_RADIUS: f32 = 56;
/** Full-size pixels. */
const USUAL_IMAGE_RADIUS: f32 = 60;
/** The share that a score gains for each e-fold of the radius on its level, and of that in the image. */
const PER_LEVEL_SIZE: f32 = 0.25;
const PER_IMAGE_SIZE: f32 = 0.1;
/** And for each e-fold past `LARGE_RADIUS`: clutter offers far more small matches than large ones. */
const PER_LARGE_SIZE: f32 = 0.25;
/** How many times more templates are tried on the second coarse level, and on the third, where they cost little. */
const COARSE_BONUS: f32 = 1.25;
const COARSEST_BONUS: f32 = 3;
/** Places kept from each scan, so that one of several like parts does not hide the others. */
const PEAKS = 2;
/** Shares of the steps between rolls and between distances by which a seed is varied. */
const ROLL_SHARE: f32 = 0.55;
const DISTANCE_SHARE: f32 = 0.75;

let templates: usize = 0;
let finestLevel = 0;
let shapeDensity: f32 = 0;
let paintDensity: f32 = 0;
let isKeen = false;
let phase: f32 = 0;

/** One block: free it with `release`. */
export function createTemplates(capacity: i32): usize {
  const block = allocate(<usize>capacity * (offsetof<Template>() + FEATURE_BYTES));
  const features = block + <usize>capacity * offsetof<Template>();
  for (let index = 0; index < capacity; index++) {
    recordAt<Template>(block, index).features = features + <usize>index * FEATURE_BYTES;
  }
  return block;
}

/**
 * The working pose carries the template's rotation, and its aim in place of a translation. Its features are as seen
 * from `range`.
 */
export function takeTemplate(block: usize, index: i32, view: View, range: f32): void {
  const template = recordAt<Template>(block, index);
  memory.copy(changetype<usize>(template), changetype<usize>(pose), offsetof<Pose>());
  turnTo(template, 0);
  putAimAt(template, vector(0, 0, range));
  template.reach = takeFeatures(template.features, view, range);
  template.view = view;
}

/**
 * The pyramid must be complete.
 * @param level The finest one that templates may be matched on.
 * @param byShape The share of the templates' rolls and distances that is tried all over their areas by shape alone,
 * at a radius of `USUAL_RADIUS`. Small templates differ less from each other, so fewer of them are.
 * @param byPaint The same with the model's colours.
 * @param round Searches with different numbers try different ones.
 * @param keen For large templates, whose levels would lose a machine's thin ribs and faint creases.
 */
export function startSearch(block: usize, level: i32, byShape: f32, byPaint: f32, round: i32, keen: bool): void {
  isKeen = keen;
  templates = block;
  finestLevel = min(level, LEVELS - 1);
  shapeDensity = byShape;
  paintDensity = byPaint;
  phase = <f32>(round & 255) * 0.382;
  clearMatches();
}

/** Built on first use. */
function responsesAt(level: i32, withColours: bool): Responses {
  const responses = mapsOf(level);
  if (!responses.hasEdges || responses.isKeen !== isKeen) buildEdgeResponses(level, max(0, level - <i32>isKeen));
  responses.isKeen = isKeen;
  if (withColours && !responses.hasColours) buildColourResponses(responses, levelAt(level));
  responses.hasEdges = true;
  responses.hasColours = responses.hasColours || withColours;
  return responses;
}

/** The first level on which a radius in full-size pixels is no more than `limit`. */
function levelFor(radius: f32, limit: f32, finest: i32): i32 {
  let level = min(finest, LEVELS - 1);
  while (level < LEVELS - 1 && radius > limit * <f32>(1 << level)) level++;
  return level;
}

/** Tries so many turns each way from `middleRoll`. */
export function searchTemplate(
  index: i32,
  middleRoll: f32,
  turns: i32,
  rollStep: f32,
  distances: i32,
  nearest: f32,
  distanceRatio: f32,
  left: f32,
  top: f32,
  right: f32,
  bottom: f32,
): void {
  const template = recordAt<Template>(templates, index);
  template.rollStep = turns > 0 ? rollStep : 0;
  template.distanceRatio = distanceRatio;
  for (let turn = -turns; turn <= turns; turn++) {
    let range = nearest;
    for (let distance = 0; distance < distances; distance++, range *= distanceRatio) {
      const radius = (template.reach * camera.fx) / range;
      if (!(radius >= <f32>(MIN_VIEW_RADIUS << finestLevel))) break;
      const level = levelFor(radius, SCANNED_RADIUS, finestLevel + 1);
      const size = radius / <f32>(1 << level) / USUAL_RADIUS;
      // An additive recurrence, so that what one roll or view leaves out, the next one has.
      const position = phase + <f32>(index & 1023) * 0.7549 + <f32>turn * 0.3819 + <f32>distance * 0.618;
      const bonus: f32 = level > finestLevel + 2 ? COARSEST_BONUS : level > finestLevel + 1 ? COARSE_BONUS : 1;
      const lot: f32 = distances === 1 ? 0 : (position - floor(position)) / (size * size * bonus);
      setScanArea(responsesAt(level, false), f32x4(left, top, right, bottom));
      if (lot < shapeDensity) tryEverywhere(index, level, middleRoll + <f32>turn * rollStep, range, false);
      if (lot < paintDensity) tryEverywhere(index, level, middleRoll + <f32>turn * rollStep, range, true);
    }
  }
}

function tryEverywhere(index: i32, level: i32, roll: f32, range: f32, byPaint: bool): void {
  const template = recordAt<Template>(templates, index);
  // A side without paint can be found only by its shape, but it competes with the painted ones.
  const withColours = byPaint && template.view.swatchCount > 0;
  const responses = responsesAt(level, withColours);
  placeFeatures(template.features, responses, roll, range, 0, 2);
  if (withColours) placeFeatures(template.features, responses, roll, range, COLOUR_GROUP, COLOUR_GROUP + 1);
  const noise = scan(responses, withColours);
  for (let peak = 0; peak < PEAKS && takePeak(responses); peak++) {
    const match = addMatch();
    match.template = <f32>index;
    match.usesPaint = byPaint ? 1 : 0;
    match.noise = noise;
    match.radius = (template.reach * camera.fx) / range;
    // A larger template is further from the true shape, in pixels, and scores less for being right.
    const size =
      PER_LEVEL_SIZE * roughLog((match.radius * responses.scale) / USUAL_RADIUS) +
      PER_IMAGE_SIZE * roughLog(match.radius / USUAL_IMAGE_RADIUS) +
      PER_LARGE_SIZE * max<f32>(0, roughLog(match.radius / <f32>LARGE_RADIUS));
    match.score = (placement.score / noise) * (1 + size);
    match.roll = roll;
    match.range = range;
    match.column = placement.column;
    match.row = placement.row;
  }
}

/**
 * Call once, after the last template. Keeps about so many of the matches by shape and by paint, and matches them again.
 * Returns how many there are.
 */
export function searchNearSeeds(shapeSeeds: i32, paintSeeds: i32, placeShare: f32): i32 {
  keepBestMatches(shapeSeeds, paintSeeds, placeShare);
  for (let seed = 0; seed < matchCount(); seed++) {
    const match = matchAt(seed);
    const template = recordAt<Template>(templates, roundToInt(match.template));
    const level = fineLevelOf(match);
    const roll = match.roll;
    match.overNoise = -f32.MAX_VALUE;
    tryNear(match, level, roll, match.range);
    for (let side: f32 = -1; side <= 1 && template.rollStep > 0; side += 2) {
      tryNear(match, level, roll + side * ROLL_SHARE * template.rollStep, match.range);
    }
    const range = match.range;
    const ratio: f32 = 1 + DISTANCE_SHARE * (template.distanceRatio - 1);
    tryNear(match, level, match.roll, range * ratio);
    tryNear(match, level, match.roll, range / ratio);
    match.logRadius = roughLog((template.reach * camera.fx) / match.range);
    match.logLevelRadius = match.logRadius - Mathf.LN2 * <f32>level;
  }
  return matchCount();
}

function tryNear(match: Match, level: i32, roll: f32, range: f32): void {
  const template = recordAt<Template>(templates, roundToInt(match.template));
  const usesPaint = match.usesPaint > 0 && template.view.swatchCount > 0;
  const responses = responsesAt(level, usesPaint);
  placeFeatures(template.features, responses, roll, range, 0, usesPaint ? GROUPS : TEXTURE_GROUP);
  matchNear(responses, match.column, match.row, usesPaint);
  if (placement.score / match.noise <= match.overNoise) return;
  match.overNoise = placement.score / match.noise;
  match.byEdges = placement.byEdges;
  match.byTexture = placement.byTexture;
  match.byColours = placement.byColours;
  match.roll = roll;
  match.range = range;
  match.column = placement.column;
  match.row = placement.row;
}

export function viewOf(match: Match): View {
  return recordAt<Template>(templates, roundToInt(match.template)).view;
}

export function scanLevelOf(match: Match): i32 {
  return levelFor(match.radius, SCANNED_RADIUS, finestLevel + 1);
}

export function fineLevelOf(match: Match): i32 {
  return levelFor(match.radius, SEED_RADIUS, finestLevel);
}

/** The address of a match's record in the layout. */
export function matchAddress(index: i32): Match {
  return matchAt(index);
}

/** Sets the working pose to a match's. */
export function moveToMatch(index: i32): void {
  const match = matchAt(index);
  const template = recordAt<Template>(templates, roundToInt(match.template));
  const y = (match.row - camera.cy) / camera.fy;
  const x = (match.column - camera.cx - camera.skew * y) / camera.fx;
  turnTo(template, match.roll);
  // The shortest turn from the optical axis to the line of sight, as `movePose` takes it.
  movePose(times(vector(-y, x, 0), <f32>2 / (1 + sqrt<f32>(1 + x * x + y * y))), f32x4.splat(0));
  putAimAt(template, times(vector(x, y, 1), match.range));
}

function turnTo(template: Template, roll: f32): void {
  pose.xAxis = template.xAxis;
  pose.yAxis = template.yAxis;
  pose.zAxis = template.zAxis;
  pose.origin = f32x4.splat(0);
  // `movePose` turns by twice the arctangent of half its argument, which cannot make a half turn at once.
  const half = vector(0, 0, 2 * Mathf.tan(roll / 4));
  for (let step = 0; step < 2; step++) movePose(half, f32x4.splat(0));
}

/** The working pose must have no translation yet. */
function putAimAt(template: Template, target: v128): void {
  pose.origin = f32x4.sub(target, toCamera(template.aim));
}
