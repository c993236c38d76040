import { type Firmness, NormalEquations, squaredError } from "./least-squares.js";

/** 3 by 3, row by row: from the picture, in picture widths from its centre, to frame pixels. */
export type Homography = readonly number[];

/** 2 by 2, row by row. */
export type Linear = readonly [number, number, number, number];

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A point of the picture, and the frame pixel at which it was seen. */
export interface Match extends Point {
  readonly u: number;
  readonly v: number;
  readonly firmness: Firmness;
}

/** A homography near one point. */
export interface LocalMap {
  readonly u: number;
  readonly v: number;
  readonly linear: Linear;
}

/** As a share of one match's weight: keeps what a few matches leave open as it was. */
const DAMPING = 0.02;
const ITERATIONS = 4;

export function product(a: Homography, b: Homography): Homography {
  const result: number[] = [];
  for (let row = 0; row < 9; row += 3) {
    for (let k = 0; k < 3; k++) result.push(a[row] * b[k] + a[row + 1] * b[k + 3] + a[row + 2] * b[k + 6]);
  }
  return result;
}

export function inverse(h: Homography): Homography {
  const at = (row: number, column: number): number => h[3 * (row % 3) + (column % 3)];
  const adjugate = h.map((_, index) => {
    const [row, column] = [index % 3, Math.floor(index / 3)];
    return at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  });
  const volume = h[0] * adjugate[0] + h[1] * adjugate[3] + h[2] * adjugate[6];
  return adjugate.map((value) => value / volume);
}

/** Not a number for a point behind the camera. */
function inverseDepth(h: Homography, x: number, y: number): number {
  const depth = h[6] * x + h[7] * y + h[8];
  return depth > 0 ? 1 / depth : Number.NaN;
}

export function mapU(h: Homography, { x, y }: Point): number {
  return (h[0] * x + h[1] * y + h[2]) * inverseDepth(h, x, y);
}

export function mapV(h: Homography, { x, y }: Point): number {
  return (h[3] * x + h[4] * y + h[5]) * inverseDepth(h, x, y);
}

export function localMap(h: Homography, point: Point): LocalMap {
  const u = mapU(h, point);
  const v = mapV(h, point);
  const w = inverseDepth(h, point.x, point.y);
  return { u, v, linear: [(h[0] - u * h[6]) * w, (h[1] - u * h[7]) * w, (h[3] - v * h[6]) * w, (h[4] - v * h[7]) * w] };
}

export function determinant(m: Linear): number {
  return m[0] * m[3] - m[1] * m[2];
}

/** The singular values. The second is negative for a mirror image. */
export function stretches(m: Linear): [most: number, least: number] {
  const turning = Math.hypot(m[0] + m[3], m[1] - m[2]) / 2;
  const mirroring = Math.hypot(m[0] - m[3], m[1] + m[2]) / 2;
  return [turning + mirroring, turning - mirroring];
}

export function centroid(points: readonly Point[]): Point {
  let [x, y] = [0, 0];
  for (const point of points) {
    x += point.x / points.length;
    y += point.y / points.length;
  }
  return { x, y };
}

/** In square pixels. */
export function matchError(h: Homography, match: Match): number {
  return squaredError(match.firmness, match.u - mapU(h, match), match.v - mapV(h, match));
}

export function inliersOf<M extends Match>(h: Homography, matches: readonly M[], pixels: number): M[] {
  return matches.filter((match) => matchError(h, match) < pixels * pixels);
}

/** `h`, and then the affine map of the frame that makes three matches exact. */
export function throughThree(h: Homography, three: readonly Match[]): Homography {
  const [a, b, c] = three;
  const from = [mapU(h, a), mapU(h, b), mapU(h, c), mapV(h, a), mapV(h, b), mapV(h, c), 1, 1, 1];
  const map = product([a.u, b.u, c.u, a.v, b.v, c.v, 1, 1, 1], inverse(from));
  return product(map, h);
}

/** Gauss-Newton with Geman-McClure weights: a match that is `pixels` off counts a quarter. */
export function refineHomography(start: Homography, matches: readonly Match[], pixels: number): Homography {
  // Steps are taken in the frame, about the matches' middle and in units of their spread.
  const mean = (of: (match: Match) => number): number => matches.reduce((sum, m) => sum + of(m), 0) / matches.length;
  const [midU, midV] = [mean(({ u }) => u), mean(({ v }) => v)];
  const spread = Math.sqrt(mean(({ u, v }) => (u - midU) ** 2 + (v - midV) ** 2));
  if (!(spread > 0)) return start;
  const toFrame = [spread, 0, midU, 0, spread, midV, 0, 0, 1];
  const fromFrame = inverse(toFrame);
  let h = start;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const equations = new NormalEquations(8);
    for (const match of matches) {
      const du = match.u - mapU(h, match);
      const dv = match.v - mapV(h, match);
      if (Number.isNaN(du)) continue;
      const weight = 1 / (1 + squaredError(match.firmness, du, dv) / pixels ** 2) ** 2;
      const u = (match.u - du - midU) / spread;
      const v = (match.v - dv - midV) / spread;
      const ofU = [u, v, 1, 0, 0, 0, -u * u, -u * v];
      const ofV = [0, 0, 0, u, v, 1, -u * v, -v * v];
      equations.add(ofU, ofV, du / spread, dv / spread, match.firmness, weight);
    }
    for (let unknown = 0; unknown < 8; unknown++) equations.addPrior(unknown, 0, DAMPING);
    const d = equations.solve();
    if (!d) break;
    const step = [1 + d[0], d[1], d[2], d[3], 1 + d[4], d[5], d[6], d[7], 1];
    h = product(product(toFrame, product(step, fromFrame)), h);
  }
  return h;
}
