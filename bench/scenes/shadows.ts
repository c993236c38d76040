import { blur } from "./filters.js";
import { compose, invert, orbit, type Pose, rotate, times, transformAll, type Vector, X, Y, Z } from "./math.js";
import { makeTarget, rasterise, type Target } from "./raster.js";
import type { Body, Light, Stage } from "./render.js";

const MAP = 512;
export const TAPS = 8;
/** Sixteen turns of one spiral: neighbouring pixels use different ones, and the lens's blur averages them. */
const SPIRALS = Float32Array.from(
  times(16, (n) =>
    times(TAPS, (k) => {
      const [r, angle] = [Math.sqrt((k + ((n * 7) % 16) / 16) / TAPS), 2.4 * k + 2.749 * n];
      return [r * Math.cos(angle), r * Math.sin(angle)];
    }),
  ).flat(2),
);

/** A lamp with its shadow map, in the camera's axes. */
export class Lamp {
  readonly position: Float64Array;
  readonly colour: Float64Array;
  readonly distance: number;
  private readonly matrix: Float64Array;
  private readonly nearness: Float32Array;
  private readonly focal: number;
  private readonly softness: number;

  constructor(light: Light, { centre, radius }: Stage, bodies: Body[], view: Pose) {
    this.distance = light.distance * radius;
    const pose = orbit(centre, this.distance, light.azimuth, light.elevation);
    this.focal = (MAP / 2) * light.distance * 0.8;
    const map = makeTarget([this.focal, this.focal, MAP / 2, MAP / 2, MAP, MAP]);
    for (const { mesh, pose: place, isShadowless } of bodies) {
      if (!isShadowless) rasterise(map, transformAll(compose(pose, place), mesh.positions), mesh.indices, 0);
    }
    const fromCamera = compose(pose, invert(view));
    this.matrix = Float64Array.from([
      ...[X, Y, Z].flatMap((axis: Vector) => rotate(fromCamera, axis)),
      ...fromCamera.t,
    ]);
    this.position = Float64Array.from(invert(fromCamera).t);
    this.colour = Float64Array.from(light.colour);
    this.nearness = map.nearness;
    this.softness = light.softness;
  }

  /** How many of `TAPS` parts of the lamp reach a point, which is followed by its normal. */
  tapsThatSee(place: Float64Array, spiral: number): number {
    const { matrix: m, nearness, focal, softness } = this;
    // Lifting the point by the filter's width keeps a surface from shading itself.
    const lift = ((1 + 0.6 * softness) * this.distance) / focal;
    const x = place[0] + place[3] * lift;
    const y = place[1] + place[4] * lift;
    const z = place[2] + place[5] * lift;
    const depth = m[2] * x + m[5] * y + m[8] * z + m[11];
    const u = (focal * (m[0] * x + m[3] * y + m[6] * z + m[9])) / depth + MAP / 2 + 0.5;
    const v = (focal * (m[1] * x + m[4] * y + m[7] * z + m[10])) / depth + MAP / 2 + 0.5;
    if (depth <= 0 || u <= softness || v <= softness || u >= MAP - softness || v >= MAP - softness) return TAPS;
    const limit = 1 / (depth - lift);
    const spirals = SPIRALS;
    let seen = 0;
    for (let k = 2 * TAPS * spiral, end = k + 2 * TAPS; k < end; k += 2) {
      if (nearness[((v + softness * spirals[k + 1]) | 0) * MAP + ((u + softness * spirals[k]) | 0)] < limit) seen++;
    }
    return seen;
  }
}

/** How much of the sky each fourth sample sees, judged from depth alone. `reach` is in metres. */
export function openness({ camera, nearness }: Target, reach: number): Float32Array {
  const [focal, width, height] = [camera[0], camera[4] | 0, camera[5] | 0];
  const columns = Math.ceil(width / 4);
  const out = new Float32Array(columns * Math.ceil(height / 4)).fill(1);
  for (let y = 1; y < height; y += 4) {
    for (let x = 1; x < width; x += 4) {
      const near = nearness[y * width + x];
      if (!near) continue;
      const radius = Math.min(120, reach * focal * near);
      const first = 2 * TAPS * (((x >> 2) & 3) + (y & 12));
      let hidden = 0;
      for (let k = 0; k < TAPS; k++) {
        const spread = (radius * (k + 2)) / (TAPS + 1);
        const dx = (spread * SPIRALS[first + 2 * k]) | 0;
        const dy = (spread * SPIRALS[first + 2 * k + 1]) | 0;
        if (Math.abs(dx) > Math.min(x, width - 1 - x) || Math.abs(dy) > Math.min(y, height - 1 - y)) continue;
        const a = nearness[(y + dy) * width + x + dx];
        const b = nearness[(y - dy) * width + x - dx];
        // On a plane two opposite samples average to the middle one, so only hollows darken.
        const rise = ((a + b) / 2 - near) / (near * near);
        if (!a || !b || rise <= 0) continue;
        const run = (Math.sqrt(dx * dx + dy * dy) + 1) / (focal * near);
        hidden += rise / (rise + 0.6 * run) / (1 + (rise * rise) / (reach * reach));
      }
      out[(y >> 2) * columns + (x >> 2)] = Math.max(0.1, 1 - (1.25 * hidden) / TAPS);
    }
  }
  return blur(out, columns, 1.1);
}
