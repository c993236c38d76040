import { clamp, type Pose, rotate, times, X, Y, Z } from "./math.js";
import type { Rendering } from "./render.js";

/**
 * Smears a rendering in place, evenly before and after its instant, so that its poses stay exact. `steps` moves each
 * body by one frame in the camera's axes; the shutter is open for a share of that.
 */
export function smear({ camera, planes, owners, nearness }: Rendering, steps: Pose[], shutter: number): void {
  const [fx, fy, cx, cy] = camera;
  const [width, height] = [camera[4] | 0, camera[5] | 0];
  const matrices = steps.map((step) =>
    Float64Array.from([...[X, Y, Z].flatMap((axis) => rotate(step, axis)), ...step.t]),
  );
  const [us, vs, nearest] = times(3, () => new Float32Array(owners.length));
  let fastest = 0;
  for (let i = 0; i < owners.length; i++) {
    if (owners[i] < 0) continue;
    const m = matrices[owners[i]];
    const x = ((i % width) - cx) / fx;
    const y = (Math.floor(i / width) - cy) / fy;
    const z = m[2] * x + m[5] * y + m[8] + m[11] * nearness[i];
    us[i] = shutter * fx * ((m[0] * x + m[3] * y + m[6] + m[9] * nearness[i]) / z - x);
    vs[i] = shutter * fy * ((m[1] * x + m[4] * y + m[7] + m[10] * nearness[i]) / z - y);
    fastest = Math.max(fastest, Math.abs(us[i]), Math.abs(vs[i]));
  }
  const taps = clamp(Math.ceil(fastest / 2), 2, 5);
  const [red, green, blue] = planes.map((plane) => plane.slice());
  const [outRed, outGreen, outBlue] = planes.map((plane) => plane.fill(0));
  const sources = new Int32Array(owners.length);
  for (let tap = 0; tap < taps; tap++) {
    const time = (tap + 0.5) / taps - 0.5;
    nearest.fill(-1);
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0; x < width; x++, i++) {
        const dx = Math.floor(time * us[i] + 0.5) | 0;
        const dy = Math.floor(time * vs[i] + 0.5) | 0;
        // Where nothing arrives, what lay behind the moving edge shows.
        if (nearest[i] < 0)
          sources[i] = Math.max(0, Math.min(y - dy, height - 1)) * width + Math.max(0, Math.min(x - dx, width - 1));
        const to = i + dy * width + dx;
        if (x + dx < 0 || x + dx >= width || to < 0 || to >= owners.length || nearness[i] <= nearest[to]) continue;
        nearest[to] = nearness[i];
        sources[to] = i;
      }
    }
    for (let i = 0; i < sources.length; i++) {
      outRed[i] += red[sources[i]] / taps;
      outGreen[i] += green[sources[i]] / taps;
      outBlue[i] += blue[sources[i]] / taps;
    }
  }
}
