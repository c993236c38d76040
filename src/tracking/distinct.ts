import type { Pose } from "../geometry/pose.js";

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

function isNear({ t: a }: Pose, { t: b }: Pose, shift: number): boolean {
  const ratio = a[2] / b[2];
  const x = a[0] - ratio * b[0];
  const y = a[1] - ratio * b[1];
  return Math.abs(1 - ratio) < shift / 2 && x * x + y * y < shift * shift;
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

/** The first few that differ from each other, with at most `placeShare` of them in one place. */
export function distinct<Placed extends { readonly pose: Pose }>(
  candidates: Iterable<Placed>,
  count: number,
  { angle, shift }: Apart,
  placeShare = 1,
): Placed[] {
  const chosen: Placed[] = [];
  const crowd = Math.max(MIN_CROWD, placeShare * count);
  for (const candidate of candidates) {
    const { pose } = candidate;
    let neighbours = 0;
    for (const other of chosen) {
      if (!isInOnePlace(other.pose, pose)) continue;
      neighbours += isNear(other.pose, pose, shift) && isTurnedAlike(other.pose, pose, angle) ? crowd : 1;
      if (neighbours >= crowd) break;
    }
    if (neighbours < crowd && chosen.push(candidate) === count) break;
  }
  return chosen;
}
