import type { Vector3 } from "../geometry/vector.js";

/** OpenCV's camera model, in pixels. The centre of the top-left pixel is (0, 0). */
export type Lens = readonly [
  fx: number,
  fy: number,
  cx: number,
  cy: number,
  k1: number,
  k2: number,
  p1: number,
  p2: number,
  k3: number,
];

/** One coordinate of a projected point, with its derivatives. */
export interface Projection {
  readonly value: number;
  readonly byPoint: Vector3;
  readonly byLens: Lens;
}

export function projectThrough(lens: Lens, point: Vector3): [u: Projection, v: Projection] {
  const [fx, fy, cx, cy, k1, k2, p1, p2, k3] = lens;
  const x = point[0] / point[2];
  const y = point[1] / point[2];
  const r2 = x * x + y * y;
  const radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3));
  const radialByR2 = k1 + r2 * (2 * k2 + 3 * r2 * k3);
  const bentX = x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x);
  const bentY = y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y);
  const xByX = radial + 2 * x * x * radialByR2 + 2 * p1 * y + 6 * p2 * x;
  const yByY = radial + 2 * y * y * radialByR2 + 2 * p2 * x + 6 * p1 * y;
  const mixed = 2 * (x * y * radialByR2 + p1 * x + p2 * y);
  const byPoint = (f: number, byX: number, byY: number): Vector3 => [
    (f * byX) / point[2],
    (f * byY) / point[2],
    (-f * (byX * x + byY * y)) / point[2],
  ];
  const [u2, v2] = [fx * x * r2, fy * y * r2];
  return [
    {
      value: fx * bentX + cx,
      byPoint: byPoint(fx, xByX, mixed),
      byLens: [bentX, 0, 1, 0, u2, u2 * r2, 2 * fx * x * y, fx * (r2 + 2 * x * x), u2 * r2 * r2],
    },
    {
      value: fy * bentY + cy,
      byPoint: byPoint(fy, mixed, yByY),
      byLens: [0, bentY, 0, 1, v2, v2 * r2, fy * (r2 + 2 * y * y), 2 * fy * x * y, v2 * r2 * r2],
    },
  ];
}
