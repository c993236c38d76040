// Generated posters, and camera frames that show them.
import { type Intrinsics, project, unproject } from "../../src/geometry/intrinsics.js";
import { invert, type Pose, transformPoint } from "../../src/geometry/pose.js";
import { fromRotationVector, multiply, rotate } from "../../src/geometry/quaternion.js";
import type { Frame } from "../../src/tracking/types.js";

export const POSTER_CAMERA: Intrinsics = { width: 640, height: 480, fx: 560, fy: 560, cx: 319.5, cy: 239.5, skew: 0 };

export interface PosterLook {
  /** Of the clutter and the noise. */
  readonly seed?: number;
  /** What lies behind the poster, of the camera's size. Clutter unless set. */
  readonly background?: Frame;
  /** The deviation, in grey levels. 2 unless set. */
  readonly noise?: number;
  /** Of the noise alone, so that it can change while the clutter stays. */
  readonly noiseSeed?: number;
  /** Passes of a blur of 0.7 pixels. */
  readonly blur?: number;
  /** The pose when the shutter opened, for motion blur. The frame shows the poster halfway. */
  readonly openedAt?: Pose;
  readonly exposure?: number;
  /** The share of the poster, from its left, that something else covers. */
  readonly covered?: number;
}

/** Repeatable numbers from 0 up to 1. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
    return (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32;
  };
}

/** Overlapping boxes, ellipses and triangles of all sizes. Pictures of different seeds look alike but share nothing. */
export function posterPicture(seed: number, width = 512, height = 384): Frame {
  const random = seededRandom(seed);
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  const shapes = 700;
  for (let shape = 0; shape < shapes; shape++) {
    const size = Math.sqrt(width * height) * (0.006 + 0.3 / (1 + shape / 15)) * (0.6 + random());
    const [x, y, angle, thinness] = [random() * width, random() * height, random() * 7, 1 + 2 * random()];
    const [cos, sin] = [Math.cos(angle) / size, Math.sin(angle) / size];
    const grey = 255 * random();
    const colour = [0, 1, 2].map(() => grey + 140 * (random() - 0.5));
    for (let row = Math.max(0, Math.floor(y - 1.5 * size)); row < Math.min(height, y + 1.5 * size); row++) {
      for (let column = Math.max(0, Math.floor(x - 1.5 * size)); column < Math.min(width, x + 1.5 * size); column++) {
        const a = cos * (column - x) + sin * (row - y);
        const b = Math.abs(cos * (row - y) - sin * (column - x)) * thinness;
        const reach = shape % 3 === 0 ? a * a + b * b : Math.max(Math.abs(a), shape % 3 === 1 ? b : 2 * b + a);
        if (reach < 1) for (let k = 0; k < 3; k++) data[4 * (row * width + column) + k] = colour[k] + 15 * a;
      }
    }
  }
  return { width, height, data };
}

/** A poster `distance` metres ahead, tilted about an axis in its plane and then rolled. Angles are in degrees. */
export function posterPose(distance: number, tilt = 0, axis = 90, roll = 0, x = 0, y = 0): Pose {
  const [tiltBy, about, rollBy] = [tilt, axis, roll].map((angle) => (angle * Math.PI) / 180);
  const tilted = fromRotationVector([tiltBy * Math.cos(about), tiltBy * Math.sin(about), 0]);
  return { t: [x, y, distance], q: multiply(fromRotationVector([0, 0, rollBy]), tilted) };
}

/** Where the picture's corners are seen, clockwise from its top left. */
export function posterCorners(picture: Frame, width: number, pose: Pose, camera: Intrinsics): [number, number][] {
  const [x, y] = [width / 2, (width * picture.height) / picture.width / 2];
  return [-x, x, x, -x].map((side, at) => project(camera, transformPoint(pose, [side, at < 2 ? -y : y, 0])));
}

/** Pixels by which the worst corner is off. Infinite with no pose. */
export function cornerError(
  picture: Frame,
  width: number,
  pose: Pose | undefined,
  truth: Pose,
  camera: Intrinsics,
  trueCamera = camera,
): number {
  if (!pose) return Infinity;
  const expected = posterCorners(picture, width, truth, trueCamera);
  const found = posterCorners(picture, width, pose, camera);
  return Math.max(...found.map(([u, v], at) => Math.hypot(u - expected[at][0], v - expected[at][1])));
}

const clutters = new Map<string, Frame>();

function clutter(seed: number, { width, height }: Intrinsics): Frame {
  const key = `${seed} ${width} ${height}`;
  const frame = clutters.get(key) ?? posterPicture(1e6 + seed, width, height);
  if (clutters.size > 8) clutters.clear();
  clutters.set(key, frame);
  return frame;
}

/** A frame that shows the picture, `width` metres wide, in clutter. With no pose it shows only the clutter. */
export function renderPoster(
  picture: Frame,
  width: number,
  pose: Pose | undefined,
  camera: Intrinsics,
  look: PosterLook = {},
): Frame {
  const { seed = 0, noise = 2, noiseSeed = seed, blur = 0, exposure = 1 } = look;
  const light = new Float32Array((look.background ?? clutter(seed, camera)).data);
  if (pose) drawPoster(light, picture, width, pose, camera, look);
  for (let pass = 0; pass < blur; pass++) {
    for (const step of [4, 4 * camera.width]) {
      const sharp = light.slice();
      for (let at = step; at < light.length - step; at++)
        light[at] = (sharp[at - step] + 2 * sharp[at] + sharp[at + step]) / 4;
    }
  }
  const random = seededRandom(noiseSeed);
  const data = new Uint8ClampedArray(light.length).fill(255);
  for (let at = 0; at < data.length; at += 4) {
    const grain = noise * Math.sqrt(6) * (random() - random());
    for (let k = at; k < at + 3; k++) data[k] = light[k] * exposure + grain;
  }
  return { width: camera.width, height: camera.height, data };
}

/** Each pixel is the mean of rays spread over its area and over the time that the shutter is open. */
function drawPoster(
  light: Float32Array,
  picture: Frame,
  width: number,
  pose: Pose,
  camera: Intrinsics,
  look: PosterLook,
): void {
  const perMetre = picture.width / width;
  const [now, opened] = [pose, look.openedAt ?? pose].map((at) => {
    const { t, q } = invert(at);
    const [origin, right, down] = [unproject(camera, 0, 0), unproject(camera, 1, 0), unproject(camera, 0, 1)].map(
      (ray) => rotate(q, ray),
    );
    return [
      ...t,
      ...origin,
      ...right.map((value, k) => value - origin[k]),
      ...down.map((value, k) => value - origin[k]),
    ];
  });
  const side = (perMetre * pose.t[2]) / camera.fx > 2 ? 4 : 3;
  const rays = Array.from({ length: side * side }, (_, ray) => {
    // Opposite places in the pixel take the same time apart from its sign, or motion would shift the image.
    const time = (2 * (((ray * (side + 1) + (side === 3 ? 6 : 0)) % side ** 2) + 0.5)) / side ** 2 - 1;
    const [du, dv] = [ray % side, Math.floor(ray / side)].map((index) => (index + 0.5) / side - 0.5);
    return { du, dv, m: new Float64Array(now.map((value, k) => value + time * (opened[k] - value))) };
  });
  const cover = look.covered ? posterPicture(2e6, picture.width, picture.height) : picture;
  const coveredTo = (look.covered ?? 0) * picture.width;
  const [left, top, right, bottom] = boundsOf(picture, width, pose, camera);
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const at = 4 * (row * camera.width + column);
      let red = 0;
      let green = 0;
      let blue = 0;
      for (const { du, dv, m } of rays) {
        const u = column + du;
        const v = row + dv;
        const reach = -m[2] / (m[5] + u * m[8] + v * m[11]);
        const x = (m[0] + reach * (m[3] + u * m[6] + v * m[9])) * perMetre + picture.width / 2;
        const y = (m[1] + reach * (m[4] + u * m[7] + v * m[10])) * perMetre + picture.height / 2;
        if (!(reach > 0 && x >= 0 && y >= 0 && x < picture.width && y < picture.height)) continue;
        const { data } = x < coveredTo ? cover : picture;
        const from = 4 * ((y | 0) * picture.width + (x | 0));
        const share = data[from + 3] / 255 / rays.length;
        red += share * (data[from] - light[at]);
        green += share * (data[from + 1] - light[at + 1]);
        blue += share * (data[from + 2] - light[at + 2]);
      }
      light[at] += red;
      light[at + 1] += green;
      light[at + 2] += blue;
    }
  }
}

/** Left, top, right and bottom, with room for motion blur. */
function boundsOf(picture: Frame, width: number, pose: Pose, camera: Intrinsics): number[] {
  if (pose.t[2] < width * Math.hypot(0.5, picture.height / picture.width / 2))
    return [0, 0, camera.width, camera.height];
  const corners = posterCorners(picture, width, pose, camera);
  const [us, vs] = [0, 1].map((axis) => corners.map((corner) => Math.round(corner[axis])));
  const [left, top] = [us, vs].map((values) => Math.max(0, Math.min(...values) - 16));
  return [left, top, Math.min(camera.width, Math.max(...us) + 16), Math.min(camera.height, Math.max(...vs) + 16)];
}

/** A hand-held sweep at 30 frames a second that reaches `tilt` degrees off axis, with tremor. */
export function handHeldPose(frame: number, seed: number, distance: number, tilt = 55): Pose {
  const random = seededRandom(seed);
  const wave = (period: number): number => Math.sin((2 * Math.PI * frame) / period + 7 * random());
  const sway = (): number => distance * (0.1 * wave(70) + 0.015 * wave(17) + 0.003 * wave(4.3));
  const [x, y] = [sway(), 0.6 * sway()];
  const roll = 360 * random() + 25 * wave(110) + 0.5 * wave(7);
  return posterPose(distance * (1 + 0.2 * wave(130)), tilt * wave(120), 360 * random() + frame, roll, x, y);
}
