import type { Vector3 } from "../../geometry/vector.js";

/** Of `ModelShape.edges`. */
export const EDGE_VALUES = 12;
/** Half a line's width as an angle: about a pixel of a 640-pixel camera image. */
const HALF_WIDTH = 0.002;
/** The share of its distance by which a line is brought nearer, so that its own faces do not cut into it. */
const LIFT = 0.008;

/**
 * Writes four corners for each edge that an eye sees as a crease or a contour, and says how many edges. WebGL's own
 * lines are one pixel wide, which is a hair on a phone.
 */
export function writeRibbons(edges: Float32Array, [eyeX, eyeY, eyeZ]: Vector3, corners: Float32Array): number {
  let written = 0;
  for (let at = 0; at < edges.length; at += EDGE_VALUES) {
    const x = edges[at] - eyeX;
    const y = edges[at + 1] - eyeY;
    const z = edges[at + 2] - eyeZ;
    const facing = x * edges[at + 6] + y * edges[at + 7] + z * edges[at + 8];
    if (facing * (x * edges[at + 9] + y * edges[at + 10] + z * edges[at + 11]) > 0) continue;
    const alongX = edges[at + 3] - edges[at];
    const alongY = edges[at + 4] - edges[at + 1];
    const alongZ = edges[at + 5] - edges[at + 2];
    const acrossX = y * alongZ - z * alongY;
    const acrossY = z * alongX - x * alongZ;
    const acrossZ = x * alongY - y * alongX;
    const width = HALF_WIDTH / (Math.hypot(acrossX, acrossY, acrossZ) || 1);
    for (let corner = 0; corner < 4; corner++) {
      const end = corner >> 1;
      const rayX = (1 - LIFT) * (x + end * alongX);
      const rayY = (1 - LIFT) * (y + end * alongY);
      const rayZ = (1 - LIFT) * (z + end * alongZ);
      const reach = (corner & 1 ? width : -width) * Math.hypot(rayX, rayY, rayZ);
      corners[written++] = eyeX + rayX + reach * acrossX;
      corners[written++] = eyeY + rayY + reach * acrossY;
      corners[written++] = eyeZ + rayZ + reach * acrossZ;
    }
  }
  return written / 12;
}
