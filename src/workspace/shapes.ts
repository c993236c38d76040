import type { Vector3 } from "../geometry/vector.js";
import type { PlaneGeometry, SphereSection } from "./types.js";

export const RADIANS_PER_DEGREE = Math.PI / 180;
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** Points that can be counted before any is made. */
export interface PointSet {
  readonly count: number;
  at(index: number): Vector3;
}

/** `sphereSamples` for a detail level from 0 to 1. */
export function samplesForDetail(detailLevel: number): number {
  return Math.floor(42 + 1239 * detailLevel);
}

/** The unit vector at a polar angle and an azimuth, in degrees. The pole is +y. */
export function sphereDirection(polar: number, azimuth: number): Vector3 {
  const theta = polar * RADIANS_PER_DEGREE;
  const phi = azimuth * RADIANS_PER_DEGREE;
  return [Math.sin(theta) * Math.cos(phi), Math.cos(theta), -Math.sin(theta) * Math.sin(phi)];
}

/** A Fibonacci lattice of unit vectors, laid over the section itself so that even a ring or an arc gets its points. */
export function sphereDirections({
  sphereSamples = samplesForDetail(0.1),
  sphereThetaStart = 0,
  sphereThetaLength = 90,
  spherePhiStart = 0,
  spherePhiLength = 360,
}: SphereSection = {}): PointSet {
  const first = sphereThetaStart * RADIANS_PER_DEGREE;
  const last = Math.min(sphereThetaStart + sphereThetaLength, 180) * RADIANS_PER_DEGREE;
  const sweep = spherePhiLength * RADIANS_PER_DEGREE;
  const [top, bottom] = [Math.cos(first), Math.cos(last)];
  const spacing = Math.sqrt((4 * Math.PI) / sphereSamples);
  const overArea = (sweep * (top - bottom)) / spacing ** 2;
  const around = (sweep * Math.sin((first + last) / 2)) / spacing;
  const down = (last - first) / spacing;
  const count = Math.min(sphereSamples, Math.max(1, Math.round(Math.max(overArea, around, down))));
  return {
    count,
    at(index) {
      const even = (index + 0.5) / count;
      const scattered = (0.5 + index * GOLDEN_SHARE) % 1;
      // The even steps go along a thin band, and otherwise from the pole down.
      const [downShare, aroundShare] = down < 1 ? [scattered, even] : [even, scattered];
      const polar = Math.acos(top + (bottom - top) * downShare) / RADIANS_PER_DEGREE;
      return sphereDirection(polar, spherePhiStart + spherePhiLength * aroundShare);
    },
  };
}

export function planePoints({
  planeWidth = 1,
  planeLength = 1,
  planeSteps = 3,
}: PlaneGeometry["parameters"] = {}): PointSet {
  const columns = planeWidth ? planeSteps : 1;
  const rows = planeLength ? planeSteps : 1;
  const along = (size: number, step: number, steps: number): number =>
    steps > 1 ? size * (step / (steps - 1) - 0.5) : 0;
  return {
    count: columns * rows,
    at: (index) => [
      along(planeWidth, index % columns, columns),
      along(planeLength, Math.floor(index / columns), rows),
      0,
    ],
  };
}
