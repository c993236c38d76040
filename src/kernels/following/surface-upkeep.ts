// After a frame's pose is settled: drops surface points that disagree with it, and finds new ones in the gaps.
import { camera, eyePosition, pose, projected, projectPoint } from "../camera";
import { levelAt, toLevel } from "../image/pyramid";
import { dot, greater, roundToInt, times } from "../lanes";
import { LEVELS } from "../layout";
import { floatAt, intAt, recordAt, setFloatAt, setIntAt } from "../memory";
import { isCovered } from "../model/cover";
import { SurfaceSample, View } from "../model/view";
import { PATCH_BYTES, Patch, readPatch } from "./patch";
import { eigenvalueSpread, HALF_WEIGHT_TEXTURE } from "./surface-cue";
import {
  facesCamera,
  lastFramePatch,
  MAX_SURFACE_POINTS,
  onTangentPlane,
  removeSurfacePoint,
  SurfacePoint,
  SurfacePoints,
  surfacePointAt,
  takeKey,
} from "./surface-points";

/** Pixels between where a point was found and where the pose puts it, above which it is dropped. */
const MAX_MISS: f32 = 2.5;
/** Cells a side of the grid that keeps points apart. It wraps around, so it fits any position. */
const GRID = 32;
const MIN_CELL_PIXELS: f32 = 9;
const TAKEN: f32 = f32.MAX_VALUE;

const cellScores = memory.data(GRID * GRID * 4, 16);
const cellSamples = memory.data(GRID * GRID * 4, 16);
const probe = changetype<Patch>(memory.data(<i32>PATCH_BYTES, 16));

/**
 * Returns the share of the points that agreed with the pose.
 * @param slip The share of its miss by which a point moves over the surface. It was placed by a pose that had an error
 * of its own, and would otherwise defend that error for ever.
 */
export function reviewSurfacePoints(points: SurfacePoints, slip: f32): f32 {
  const eye = eyePosition();
  const before = points.count;
  for (let index = before - 1; index >= 0; index--) {
    if (!review(surfacePointAt(points, index), eye, slip)) removeSurfacePoint(points, index);
  }
  return <f32>points.count / <f32>max(before, 1);
}

function review(point: SurfacePoint, eye: v128, slip: f32): bool {
  if (!point.matchesKey || !facesCamera(point) || !projectPoint(point.position)) return false;
  const missU = point.u - projected.u;
  const missV = point.v - projected.v;
  if (missU * missU + missV * missV > MAX_MISS * MAX_MISS) return false;
  point.age++;
  const seen = onTangentPlane(point, eye, point.u, point.v);
  const share = greater(slip, <f32>1 / <f32>(point.age + 1));
  point.position = f32x4.add(point.position, times(f32x4.sub(seen, point.position), share));
  return true;
}

function cellOfProjected(cellsPerPixel: f32): i32 {
  const column = roundToInt(projected.u * cellsPerPixel) & (GRID - 1);
  return (roundToInt(projected.v * cellsPerPixel) & (GRID - 1)) * GRID + column;
}

/** Gives each empty cell its best-textured sample, up to about `wanted` points, then keeps every point's look. */
export function renewSurfacePoints(points: SurfacePoints, view: View, wanted: i32): void {
  const spacing = (view.surfaceSpacing * camera.fx) / greater(sqrt<f32>(dot(pose.origin, pose.origin)), 1);
  const cellsPerPixel: f32 = 1 / greater(MIN_CELL_PIXELS, spacing * sqrt<f32>(<f32>view.surfaceCount / <f32>wanted));
  memory.fill(cellScores, 0, GRID * GRID * 4);
  for (let index = 0; index < points.count; index++) {
    if (projectPoint(surfacePointAt(points, index).position))
      setFloatAt(cellScores, cellOfProjected(cellsPerPixel), TAKEN);
  }
  if (points.count < wanted) {
    scoreSamples(view, cellsPerPixel);
    adoptSamples(points, view);
  }
  for (let index = 0; index < points.count; index++) rememberLook(surfacePointAt(points, index));
}

function scoreSamples(view: View, cellsPerPixel: f32): void {
  for (let index = 0; index < view.surfaceCount; index++) {
    if (!projectPoint(recordAt<SurfaceSample>(view.surface, index).position) || isCovered()) continue;
    const cell = cellOfProjected(cellsPerPixel);
    if (floatAt(cellScores, cell) === TAKEN) continue;
    readPatch(probe, levelAt(0), projected.u, projected.v);
    if (probe.energy === 0) continue;
    // Corners first, then edges.
    const score = (probe.xx + probe.yy) / 2 - 0.8 * eigenvalueSpread(probe);
    if (score < 0.1 * HALF_WEIGHT_TEXTURE || score < floatAt(cellScores, cell)) continue;
    setFloatAt(cellScores, cell, score);
    setIntAt(cellSamples, cell, index);
  }
}

function adoptSamples(points: SurfacePoints, view: View): void {
  for (let cell = 0; cell < GRID * GRID && points.count < MAX_SURFACE_POINTS; cell++) {
    const score = floatAt(cellScores, cell);
    if (score === 0 || score === TAKEN) continue;
    const sample = recordAt<SurfaceSample>(view.surface, intAt(cellSamples, cell));
    const point = surfacePointAt(points, points.count);
    point.position = sample.position;
    point.normal = sample.normal;
    point.isCurved = sample.isCurved;
    point.age = 0;
    if (takeKey(point)) points.count++;
  }
}

function rememberLook(point: SurfacePoint): void {
  if (!projectPoint(point.position)) return;
  for (let index = 1; index < LEVELS; index++) {
    const level = levelAt(index);
    readPatch(lastFramePatch(point, index), level, toLevel(level, projected.u), toLevel(level, projected.v));
  }
}
