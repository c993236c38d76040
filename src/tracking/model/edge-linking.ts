import { add, dot, lerp, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";

/** A point on an edge in the image. */
export interface Edgel {
  /** In pixels. Its z is how well the image matches it, so that place and match are averaged together. */
  readonly point: Vector3;
  /** Of length 1, with z = 0. */
  readonly direction: Vector3;
  /** Up to 1. */
  readonly weight: number;
  isLinked?: boolean;
}

/** Of 60 degrees. An edgel that is turned further belongs to a line that crosses. */
const CROSSING_COSINE = 0.5;
/** What going straight on weighs against the edgels, so that a line passes a stray one without a kink. */
const INERTIA = 0.5;
/** A line ends where less than this share of the weight is new: at its edge's end, or on another line. */
const LEAST_NEW_SHARE = 0.1;

/**
 * Draws one line along the middle of each band of edgels, strongest first. Edgels that an earlier call has linked
 * start no line, and end those that meet them.
 * @param reach Pixels: the length of a step, and the radius within which edgels are averaged.
 * @param fewestSteps Shorter lines are specks, and are left out.
 */
export function linkEdgels(
  edgels: Edgel[],
  reach: number,
  fewestSteps: number,
  draw: (from: Vector3, to: Vector3) => void,
): void {
  /** For each row of the image, `reach` high, the edgels that can be reached from it. */
  const rows: Edgel[][] = [];
  for (const seed of edgels.sort((a, b) => b.weight - a.weight)) {
    if (seed.isLinked) continue;
    const line: Vector3[] = [];
    for (const sign of [1, -1]) {
      let heading = scale(seed.direction, sign);
      let at = line[0] ?? subtract(seed.point, scale(heading, reach));
      line.reverse();
      for (;;) {
        at = add(at, scale(heading, reach));
        const [x, y] = at;
        const row = Math.round(y / reach);
        rows[row] ??= edgels.filter((edgel) => Math.abs(edgel.point[1] / reach - row) < 1.5);
        let total = INERTIA;
        let fresh = 0;
        let turned = heading;
        for (const edgel of rows[row]) {
          if ((edgel.point[0] - x) ** 2 + (edgel.point[1] - y) ** 2 > reach ** 2) continue;
          const cosine = dot(edgel.direction, heading);
          if (Math.abs(cosine) < CROSSING_COSINE) continue;
          const weight = edgel.weight * cosine ** 2;
          total += weight;
          at = lerp(at, edgel.point, weight / total);
          turned = add(turned, scale(edgel.direction, edgel.weight * cosine));
          if (!edgel.isLinked) fresh += weight;
          edgel.isLinked = true;
        }
        heading = normalize(turned);
        line.push(at);
        if (fresh < LEAST_NEW_SHARE * total) break;
      }
    }
    if (line.length > fewestSteps) for (let end = 1; end < line.length; end++) draw(line[end - 1], line[end]);
  }
}
