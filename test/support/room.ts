// Everyday things on a cluttered table, rendered by the scene generator. Poses are in metres, with z up.
import { toGlb } from "../../bench/scenes/glb.js";
import { compose, orbit, shift, turn, X, Z } from "../../bench/scenes/math.js";
import { coloured, merge, moved } from "../../bench/scenes/mesh.js";
import { Random } from "../../bench/scenes/random.js";
import { render, toRgba } from "../../bench/scenes/render.js";
import { box, lathe, sheet, tube } from "../../bench/scenes/solids.js";
import { pixelError } from "./footage.js";

export const ROOM_CAMERA = { width: 640, height: 480, fx: 600, fy: 600, cx: 319.5, cy: 239.5, skew: 0 };
export const ROOM_CALIBRATION = { width: 640, height: 480, fx: 600 / 640, fy: 600 / 480, cx: 0.5, cy: 0.5 };

/** Rectangles of any colour on a ground of one. */
function print(seed: number, ground: number[], count: number, side = 256) {
  const random = new Random(seed);
  const data = Uint8Array.from({ length: 3 * side * side }, (_, i) => ground[i % 3]);
  for (let i = 0; i < count; i++) {
    const [left, top] = [random.int(0, side), random.int(0, side)];
    const [right, bottom] = [left, top].map((start) => Math.min(side, start + random.int(6, 36)));
    const colour = [0, 1, 2].map(() => random.int(10, 245));
    for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) data.set(colour, 3 * (y * side + x));
  }
  return { width: side, height: side, data };
}

/** Each of its six sides has another part of the print. */
export function printedBox(seed: number, ground = [200, 40, 30]) {
  const size = [0.14, 0.06, 0.1];
  const [positions, uvs, indices] = [[], [], []];
  for (let side = 0; side < 6; side++) {
    const [axis, sign] = [side % 3, side < 3 ? 1 : -1];
    indices.push(...[0, 1, 2, 0, 2, 3].map((corner) => 4 * side + corner));
    for (const [u, v] of ["00", "10", "11", "01"].map((corner) => [...corner].map(Number))) {
      const offsets = [sign / 2, sign * (u - 0.5), v - 0.5];
      positions.push(...size.map((length, i) => length * offsets[(i - axis + 3) % 3]));
      uvs.push((axis + 0.01 + 0.98 * u) / 3, ((side < 3 ? 0 : 1) + 0.01 + 0.98 * v) / 2);
    }
  }
  const texture = print(seed, ground, 70);
  return {
    positions: Float32Array.from(positions),
    indices: Uint32Array.from(indices),
    uvs: Float32Array.from(uvs),
    texture,
  };
}

export function mug(colour = [0.05, 0.2, 0.6]) {
  const profile = [
    [0, -0.045],
    [0.04, -0.045],
    [0.04, 0.045],
    [0.036, 0.045],
    [0.036, -0.04],
    [0, -0.04],
  ];
  const handle = (share) => [0.038 + 0.032 * Math.sin(Math.PI * share), 0, 0.03 * Math.cos(Math.PI * share)];
  return coloured(
    merge(
      lathe(profile),
      tube(12, handle, () => 0.006),
    ),
    colour,
  );
}

export const glbOf = toGlb;

/** Standing on the table, turned about the vertical. */
export const standing = (mesh, x = 0, y = 0, angle = 0) => ({ mesh, pose: compose(shift(x, y, 0.05), turn(Z, angle)) });

/** Paper, a ball-like blob, a bar and a plain box: what a simple shape is mistaken for. */
function clutter(seed: number) {
  const table = { ...sheet(1.6, 1.6), texture: print(seed, [120, 100, 80], 160, 512) };
  const blob = lathe(
    Array.from({ length: 13 }, (_, i) => [0.04 * Math.sin((Math.PI * i) / 12), -0.05 * Math.cos((Math.PI * i) / 12)]),
  );
  const bar = moved(
    lathe([
      [0, -0.09],
      [0.012, -0.09],
      [0.012, 0.09],
      [0, 0.09],
    ]),
    compose(shift(0, 0, -0.038), turn(X, Math.PI / 2)),
  );
  return [
    { mesh: table, pose: shift(0, 0, 0), isShadowless: true },
    standing(coloured(blob, [0.6, 0.5, 0.05]), -0.17, 0.08),
    standing(coloured(bar, [0.7, 0.7, 0.7]), 0.17, -0.06, 0.5),
    standing(coloured(box([0.07, 0.07, 0.1], 0.002), [0.1, 0.4, 0.15]), 0.15, 0.15, 0.9),
  ];
}

/** A frame of the bodies among the clutter, and how many pixels a pose is off for one of them. */
export function photograph(bodies, { azimuth = 0.5, distance = 0.55, seed = 1 } = {}) {
  const view = orbit([0, 0, 0.04], distance, azimuth, 0.55);
  const { fx, fy, cx, cy, width, height } = ROOM_CAMERA;
  const data = toRgba(render([...bodies, ...clutter(seed)], [fx, fy, cx, cy, width, height], view));
  const truths = bodies.map(({ pose }) => compose(view, pose));
  const errorOf = (pose, body = 0) =>
    pose.t ? pixelError(bodies[body].mesh, pose, truths[body], ROOM_CAMERA) : Infinity;
  return { frame: { width, height, data }, truths, errorOf };
}
