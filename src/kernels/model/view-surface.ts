// Samples the visible surface on a grid, away from outlines and depth steps, where a patch would see two things.
import { camera, eyePosition, pose, rayThrough, rotateToModel } from "../camera";
import { levelAt } from "../image/pyramid";
import { dot, greater, normalize, times, vector } from "../lanes";
import { FACE_OCCLUDER } from "../layout";
import { recordAt } from "../memory";
import { faceAt, Mesh, visibleNormal } from "./mesh";
import { faceSeenAt, inverseDepthAt, NO_FACE, raster } from "./raster";
import { SurfaceSample, View } from "./view";

/** Of the angle between a surface's normal and the line of sight; at a flatter one patches warp too fast. */
export const MIN_FACING_COSINE: f32 = 0.25;
/** Second difference of depth across a patch, in patch radii, above which it holds a step. */
const MAX_BEND: f32 = 2.5;

/** @param margin Raster pixels around a sample that must lie on the same surface. */
export function extractSurface(mesh: Mesh, view: View, margin: i32): void {
  view.surfaceCount = 0;
  if (view.surfaceCapacity === 0) return;
  const spacing = gridSpacing(view.surfaceCapacity);
  const eye = eyePosition();
  for (let y = margin; y < raster.height - margin; y += spacing) {
    for (let x = margin; x < raster.width - margin && view.surfaceCount < view.surfaceCapacity; x += spacing) {
      const face = faceSeenAt(x, y);
      if (face === NO_FACE || faceAt(mesh, face).flags & FACE_OCCLUDER) continue;
      if (!isSmooth(x, y, margin, margin) || !isSmooth(x, y, margin, -margin)) continue;
      const ray = rotateToModel(vector((<f32>x - raster.cx) / raster.focal, (<f32>y - raster.cy) / raster.focal, 1));
      const normal = visibleNormal(mesh, face);
      if (-dot(normal, normalize(ray)) < MIN_FACING_COSINE) continue;
      const sample = recordAt<SurfaceSample>(view.surface, view.surfaceCount++);
      sample.position = f32x4.add(eye, times(ray, 1 / inverseDepthAt(x, y)));
      sample.normal = normal;
      sample.isCurved =
        bendsTowards(mesh, normal, x - margin, y - margin) ||
        bendsTowards(mesh, normal, x + margin, y + margin) ||
        bendsTowards(mesh, normal, x + margin, y - margin);
      view.surfaceSpacing = <f32>spacing / (inverseDepthAt(x, y) * raster.focal);
    }
  }
}

/** Whether the surface turns gently on the way to a pixel: more than a flat one, and less than at a crease. */
function bendsTowards(mesh: Mesh, normal: v128, x: i32, y: i32): bool {
  const cosine = dot(normal, visibleNormal(mesh, faceSeenAt(x, y)));
  return cosine < 0.9999 && cosine > 0.9;
}

function gridSpacing(capacity: i32): i32 {
  const probeStep = 6;
  let covered = 0;
  for (let y = 0; y < raster.height; y += probeStep) {
    for (let x = 0; x < raster.width; x += probeStep) covered += <i32>(inverseDepthAt(x, y) > 0);
  }
  return max(2, <i32>ceil(<f32>probeStep * sqrt<f32>(<f32>covered / <f32>capacity)));
}

function isSmooth(x: i32, y: i32, offsetX: i32, offsetY: i32): bool {
  const before = inverseDepthAt(x - offsetX, y - offsetY);
  const after = inverseDepthAt(x + offsetX, y + offsetY);
  const centre = inverseDepthAt(x, y);
  if (before === 0 || after === 0) return false;
  return abs(before + after - 2 * centre) * raster.focal < MAX_BEND * <f32>offsetX * centre;
}

/** Fills a view with a flat backdrop over the whole image, facing the camera at the model's distance. */
export function layBackdrop(view: View): void {
  const width = levelAt(0).width;
  const height = levelAt(0).height;
  const spacing = ceil(sqrt<f32>(<f32>(width * height) / <f32>view.surfaceCapacity));
  const depth = greater(sqrt<f32>(dot(pose.origin, pose.origin)), 1);
  const eye = eyePosition();
  view.surfaceCount = 0;
  view.surfaceSpacing = (spacing * depth) / camera.fx;
  for (let v = spacing; v < <f32>height; v += spacing) {
    for (let u = spacing; u < <f32>width; u += spacing) {
      const sample = recordAt<SurfaceSample>(view.surface, view.surfaceCount++);
      sample.position = f32x4.add(eye, times(rayThrough(u, v), depth));
      sample.normal = rotateToModel(vector(0, 0, -1));
      sample.isCurved = false;
    }
  }
}
