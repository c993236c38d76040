// Follows surface points: from the last frame on the coarse levels, and from their key frames at full size.
import { projected, projectPoint } from "../camera";
import { fromLevel, levelAt, toLevel } from "../image/pyramid";
import { greater, lesser } from "../lanes";
import { addConstraint, setChoice } from "./constraints";
import { aligned, alignPatch, GREY_UNIT, PATCH_BYTES, Patch } from "./patch";
import { facesCamera, lastFramePatch, SurfacePoint, SurfacePoints, surfacePointAt, warpKey } from "./surface-points";

const MIN_CORRELATION: f32 = 0.7;
/** Structure tensor eigenvalue at which a patch gets half its weight: differences of 5 grey levels. */
export const HALF_WEIGHT_TEXTURE: f32 = 64 * (5 * GREY_UNIT) * (5 * GREY_UNIT);
/** Frames after which a point has its full weight. A new one may lie on a finger. */
const TRUSTED_AGE: f32 = 4;

/** Stripes on a curved surface are mostly shading, which stays with the light while the object turns. */
const STRIPE_TRUST: f32 = 0.1;

const keyPatch = changetype<Patch>(memory.data(<i32>PATCH_BYTES, 16));

/** The structure tensor's eigenvalues lie this far either side of half its trace. */
export function eigenvalueSpread(patch: Patch): f32 {
  const half = (patch.xx - patch.yy) / 2;
  return sqrt<f32>(half * half + patch.xy * patch.xy);
}

/**
 * Searches for every `stride`th point on one level, from where the working pose puts it. Returns how many were found.
 * @param reach Full-size pixels; see `ConstraintBlock`.
 */
export function addSurfaceConstraints(
  points: SurfacePoints,
  levelIndex: i32,
  stride: i32,
  reach: f32,
  weight: f32,
): i32 {
  let found = 0;
  for (let index = 0; index < points.count; index += stride) {
    const point = surfacePointAt(points, index);
    point.matchesKey = false;
    if (!projectPoint(point.position)) continue;
    if (levelIndex === 0 && warpKey(point, keyPatch, projected.u, projected.v)) {
      point.matchesKey = follow(point, keyPatch, 0, reach, weight);
    }
    if (point.matchesKey) found++;
    else if (levelIndex > 0) found += <i32>follow(point, lastFramePatch(point, levelIndex), levelIndex, reach, weight);
    // Blur spoils the key frame's detail before it spoils the last frame's.
    else found += <i32>follow(point, lastFramePatch(point, 1), 1, 2 * reach, weight / 4);
  }
  return found;
}

function follow(point: SurfacePoint, patch: Patch, levelIndex: i32, reach: f32, weight: f32): bool {
  const level = levelAt(levelIndex);
  if (!alignPatch(patch, level, toLevel(level, projected.u), toLevel(level, projected.v))) return false;
  if (aligned.correlation < MIN_CORRELATION) return false;
  const spread = eigenvalueSpread(patch);
  const strong = (patch.xx + patch.yy) / 2 + spread;
  const weak = greater(0, strong - 2 * spread);
  const axisU = patch.xx > patch.yy ? strong - patch.yy : patch.xy;
  const axisV = patch.xx > patch.yy ? patch.xy : strong - patch.xx;
  const length = sqrt<f32>(axisU * axisU + axisV * axisV);
  point.u = fromLevel(level, aligned.x);
  point.v = fromLevel(level, aligned.y);
  point.sureU = length > 0 ? axisU / length : 1;
  point.sureV = length > 0 ? axisV / length : 0;
  // What mismatch remains acts like noise, and hides a weak direction first.
  const noise = HALF_WEIGHT_TEXTURE + (0.05 + 2 * (1 - aligned.correlation)) * strong;
  point.roundness = weak / (weak + noise);
  const realness: f32 = point.isCurved ? lesser(1, STRIPE_TRUST + 2 * point.roundness) : 1;
  const trust = weight * realness * lesser(1, <f32>(point.age + 1) / TRUSTED_AGE);
  addConstraint(point.position, point.u, point.v, point.sureU, point.sureV, reach);
  setChoice(0, 0, (trust * strong) / (strong + noise));
  addConstraint(point.position, point.u, point.v, -point.sureV, point.sureU, reach);
  setChoice(0, 0, trust * point.roundness);
  return true;
}

/** Pixels from where the pose puts a point within which its key frame must match. */
const RECOGNITION_RANGE: f32 = 3;

/** The share of the points whose key frames match the image at the working pose. */
export function recognizeSurface(points: SurfacePoints): f32 {
  let matched: f32 = 0;
  for (let index = 0; index < points.count; index++) {
    const point = surfacePointAt(points, index);
    if (!facesCamera(point) || !projectPoint(point.position) || !warpKey(point, keyPatch, projected.u, projected.v))
      continue;
    if (!alignPatch(keyPatch, levelAt(0), projected.u, projected.v) || aligned.correlation < 0.8) continue;
    if (abs(aligned.x - projected.u) + abs(aligned.y - projected.v) < RECOGNITION_RANGE) matched += 1;
  }
  // A few matches among a few points say little.
  return matched / <f32>(points.count + 8);
}
