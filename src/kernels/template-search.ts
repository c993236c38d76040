// Tries views at many rolls and distances: a few of them all over the image, and the rest only near good matches.
import { camera, movePose, Pose, pose, toCamera } from "./camera";
import { lesser, roundToInt, times, vector } from "./lanes";
import { LEVELS } from "./layout";
import { addMatch, clearMatches, Match, matchAt, matchCount, scoreOfRank, takeBestMatch } from "./match-list";
import { allocate, recordAt, release } from "./memory";
import { matchTemplate, placement, setTemplate } from "./template-match";
import { View } from "./view";

@unmanaged
class Template {
  /** Model to camera, for a camera that looks at `aim`. */
  xAxis: v128;
  yAxis: v128;
  zAxis: v128;
  aim: v128;
  /** Where `aim` may be in the image: left, top, right, bottom. */
  area: v128;
  view: View;
  reach: f32;
  /** Steps each way. */
  turns: i32;
  rollStep: f32;
  distances: i32;
  nearest: f32;
  distanceRatio: f32;
  /** Keeps the next record's vectors aligned. */
  padding: f32;
}

/** Level pixels of radius above which a template moves to the next coarser level, and below which it is no use. */
const MAX_TEMPLATE_RADIUS = 75;
const MIN_TEMPLATE_RADIUS: f32 = 10;
/** Keeps the scores of a blank image finite. */
const MIN_NOISE: f32 = 0.01;
/** Of a template's rolls and distances, one in this many is tried all over the image. */
const SPARSENESS = 3;
/** The best of those matches are seeds: the rolls and distances next to theirs are tried near their place. */
const SEED_SHARE: f32 = 0.4;
const MIN_SEEDS = 48;
/** Level pixels each way from a seed. */
const SEED_REACH = 8;

let templates: usize = 0;
let templateCount = 0;
let finestLevel = 0;
/** What `setTemplate` last took, which serves every distance. */
let loadedIndex = 0;
let loadedRoll = 0;
let hasEdges = false;

/** The pyramid must be complete. */
export function startSearch(capacity: i32, level: i32): void {
  release(templates);
  templates = allocate(<usize>capacity * offsetof<Template>());
  templateCount = 0;
  finestLevel = min(level, LEVELS - 1);
  loadedIndex = -1;
  clearMatches();
}

/** The working pose carries the template's rotation, and its aim in place of a translation. */
export function searchTemplate(
  view: View,
  reach: f32,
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
  const index = templateCount++;
  const template = recordAt<Template>(templates, index);
  memory.copy(changetype<usize>(template), changetype<usize>(pose), offsetof<Pose>());
  template.area = f32x4(left, top, right, bottom);
  template.view = view;
  template.reach = reach;
  template.turns = turns;
  template.rollStep = rollStep;
  template.distances = distances;
  template.nearest = nearest;
  template.distanceRatio = distanceRatio;
  const step = min(SPARSENESS, distances);
  for (let roll = -turns; roll <= turns; roll++) {
    // Staggered, so that what one roll or view leaves out, the next one has.
    for (let distance = (index + turns + roll) % step; distance < distances; distance += step) {
      tryVariant(index, roll, distance, -1);
    }
  }
}

/** Call once, after the last template. */
export function searchNearSeeds(): void {
  const count = matchCount();
  const bar = scoreOfRank(max(MIN_SEEDS, roundToInt(SEED_SHARE * <f32>count)));
  // One roll at a time, so that seeds in a row share a loaded template.
  for (let turn = -1; turn <= 1; turn++) {
    for (let seed = 0; seed < count; seed++) {
      const match = matchAt(seed);
      const index = roundToInt(match.template);
      const roll = match.roll + turn;
      const distance = match.distance;
      // A template with one distance has been tried in full.
      if (match.score < bar || recordAt<Template>(templates, index).distances === 1) continue;
      tryVariant(index, roll, turn === 0 ? distance - 1 : distance, seed);
      if (turn === 0) tryVariant(index, roll, distance + 1, seed);
    }
  }
}

/** Sets the working pose to the best match that is left, and returns its record in the layout; 0 after the last. */
export function nextMatch(): usize {
  if (matchCount() === 0) return 0;
  const match = takeBestMatch();
  const template = recordAt<Template>(templates, roundToInt(match.template));
  const y = (match.row - camera.cy) / camera.fy;
  const x = (match.column - camera.cx - camera.skew * y) / camera.fx;
  turnTo(template, match.roll);
  // The shortest turn from the optical axis to the line of sight, as `movePose` takes it.
  movePose(times(vector(-y, x, 0), <f32>2 / (1 + sqrt<f32>(1 + x * x + y * y))), f32x4.splat(0));
  putAimAt(template, times(vector(x, y, 1), rangeOf(template, match.distance)));
  return changetype<usize>(match);
}

function rangeOf(template: Template, distance: i32): f32 {
  let range = template.nearest;
  for (let step = 0; step < distance; step++) range *= template.distanceRatio;
  return range;
}

function turnTo(template: Template, roll: i32): void {
  pose.xAxis = template.xAxis;
  pose.yAxis = template.yAxis;
  pose.zAxis = template.zAxis;
  pose.origin = f32x4.splat(0);
  // `movePose` turns by twice the arctangent of half its argument; this series of the tangent undoes that.
  const half = template.rollStep / 2;
  const turn = vector(0, 0, <f32>(roll < 0 ? -2 : 2) * half * (1 + (half * half) / 3));
  for (let step = 0; step < abs(roll); step++) movePose(turn, f32x4.splat(0));
}

/** The working pose must have no translation yet. */
function putAimAt(template: Template, target: v128): void {
  pose.origin = f32x4.sub(target, toCamera(template.aim));
}

/** @param seed The index of the match near which to look, or -1 to look everywhere. */
function tryVariant(index: i32, roll: i32, distance: i32, seed: i32): void {
  const template = recordAt<Template>(templates, index);
  if (abs(roll) > template.turns || distance < 0 || distance >= template.distances) return;
  const range = rangeOf(template, distance);
  const radius = (lesser(1, template.reach) * camera.fx) / range;
  let level = finestLevel;
  while (level < LEVELS - 1 && radius > <f32>(MAX_TEMPLATE_RADIUS << level)) level++;
  const levelRadius = radius / <f32>(1 << level);
  if (!(levelRadius >= MIN_TEMPLATE_RADIUS)) return;

  const middle = rangeOf(template, template.distances >> 1);
  if (index !== loadedIndex || roll !== loadedRoll) {
    turnTo(template, roll);
    putAimAt(template, vector(0, 0, middle));
    hasEdges = setTemplate(template.view);
    loadedIndex = index;
    loadedRoll = roll;
  }
  if (!hasEdges) return;
  const area = seed < 0 ? template.area : nearSeed(template.area, matchAt(seed), <f32>(SEED_REACH << level));
  matchTemplate(level, range - middle, area);
  if (!(placement.score > 0)) return;

  const noise = seed < 0 ? placement.noise + MIN_NOISE : matchAt(seed).noise;
  const match = addMatch();
  // A larger template is further from the true shape, in pixels, and scores less for being right.
  match.score = (placement.score / noise) * sqrt<f32>(sqrt<f32>(levelRadius));
  match.template = <f32>index;
  match.roll = roll;
  match.distance = distance;
  match.column = placement.column;
  match.row = placement.row;
  match.noise = noise;
}

function nearSeed(area: v128, seed: Match, reach: f32): v128 {
  const near = f32x4(seed.column - reach, seed.row - reach, seed.column + reach, seed.row + reach);
  return v128.shuffle<i64>(f32x4.pmax(area, near), f32x4.pmin(area, near), 0, 3);
}
