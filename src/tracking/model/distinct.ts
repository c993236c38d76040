import type { Pose } from "../../geometry/pose.js";
import type { Vector3 } from "../../geometry/vector.js";

/** What makes two poses of the unit model different. */
interface Apart {
  /** Radians of rotation. */
  readonly angle: number;
  /** Model radii across the image; in depth it takes this share of half the distance. */
  readonly shift: number;
}
export const MATCHES_APART: Apart = { angle: 0.25, shift: 0.2 };
export const FITS_APART: Apart = { angle: 0.15, shift: 0.1 };

/** Model radii across one place in the image, which may always have this many poses. */
const PLACE_SIZE = 0.7;
const MIN_CROWD = 3;

function isNearPoint(x: number, y: number, z: number, b: Vector3, shift: number): boolean {
  const ratio = z / b[2];
  return Math.abs(1 - ratio) < shift / 2 && (x - ratio * b[0]) ** 2 + (y - ratio * b[1]) ** 2 < shift * shift;
}

function isNear({ t }: Pose, b: Pose, shift: number): boolean {
  return isNearPoint(t[0], t[1], t[2], b.t, shift);
}

export function isInOnePlace(a: Pose, b: Pose): boolean {
  return isNear(a, b, PLACE_SIZE);
}

function isTurnedAlike({ q: a }: Pose, { q: b }: Pose, angle: number): boolean {
  return Math.abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]) > 1 - (angle * angle) / 8;
}

export function isSamePose(a: Pose, b: Pose): boolean {
  return isNear(a, b, MATCHES_APART.shift) && isTurnedAlike(a, b, MATCHES_APART.angle);
}

export function isSameFit(a: Pose, b: Pose): boolean {
  return isNear(a, b, FITS_APART.shift) && isTurnedAlike(a, b, FITS_APART.angle);
}

/** The number of the first of some places that a point is in, or `end`. A search asks this of every pair of its matches. */
function nextInPlace(places: Float64Array, first: number, end: number, point: Vector3): number {
  let at = 3 * first;
  while (at < 3 * end && !isNearPoint(places[at], places[at + 1], places[at + 2], point, PLACE_SIZE)) at += 3;
  return at / 3;
}

/** The first few that differ from each other, with at most `placeShare` of them in one place. */
export function distinct<Placed extends { readonly pose: Pose }>(
  candidates: Iterable<Placed>,
  count: number,
  { angle, shift }: Apart,
  placeShare = 1,
): Placed[] {
  const chosen: Placed[] = [];
  const occlusions = Math.max(MIN_CROWD, placeShare * count);
  const places = new Float64Array(3 * count);
  for (const candidate of candidates) {
    const { pose } = candidate;
    let neighbours = 0;
    for (
      let index = nextInPlace(places, 0, chosen.length, pose.t);
      index < chosen.length && neighbours < occlusions;
    ) {
      const other = chosen[index].pose;
      neighbours += isTurnedAlike(other, pose, angle) && isNear(other, pose, shift) ? occlusions : 1;
      index = nextInPlace(places, index + 1, chosen.length, pose.t);
    }
    if (neighbours >= occlusions) continue;
    places.set(pose.t, 3 * chosen.length);
    if (chosen.push(candidate) === count) break;
  }
  return chosen;
}
