import { invert, transformPoint } from "../../src/geometry/pose.js";
import { fromRotationVector, multiply, rotate } from "../../src/geometry/quaternion.js";

/** In pixels, with the centre of the top-left one at (0, 0). `distortion` is OpenCV's k1, k2, p1, p2, k3. */
export const BOARD_CAMERA = {
  width: 640,
  height: 480,
  fx: 560,
  fy: 562,
  cx: 328,
  cy: 233,
  distortion: [-0.2, 0.08, 0.002, -0.001, 0],
};

/**
 * `at` is in shares of the image, `tilt` and `roll` in degrees, and `size` the share of the width that 10 squares span.
 * `bow` lifts the sheet by so many times x², in squares.
 */
export const GOOD_VIEWS = [
  { at: [0.5, 0.5], tilt: [0, 0], size: 0.7 },
  { at: [0.28, 0.28], tilt: [25, -20], roll: 5 },
  { at: [0.72, 0.28], tilt: [20, 25], roll: -8 },
  { at: [0.28, 0.72], tilt: [-25, -20], roll: -4 },
  { at: [0.72, 0.72], tilt: [-20, 25], roll: 7 },
  { at: [0.5, 0.5], tilt: [38, 0], size: 0.6 },
  { at: [0.5, 0.5], tilt: [0, -38], size: 0.6, roll: 12 },
  { at: [0.22, 0.5], tilt: [0, 30], roll: 90 },
  { at: [0.78, 0.5], tilt: [0, -30], roll: 85 },
  { at: [0.5, 0.7], tilt: [-35, 5], roll: 3 },
];

export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
}

/** Board to camera, in squares from the board's middle. */
function boardPose({ at = [0.5, 0.5], tilt = [0, 0], roll = 0, size = 0.45 }, { width, height, fx, fy, cx, cy }) {
  const turn = (...degrees) => fromRotationVector(degrees.map((angle) => (angle * Math.PI) / 180));
  const z = (10 * fx) / (size * width);
  const t = [((at[0] * width - cx) / fx) * z, ((at[1] * height - cy) / fy) * z, z];
  return { t, q: multiply(turn(...tilt, 0), turn(0, 0, roll)) };
}

function distort(k, x, y) {
  const r2 = x * x + y * y;
  const radial = 1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]));
  return [
    x * radial + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x),
    y * radial + k[2] * (r2 + 2 * y * y) + 2 * k[3] * x * y,
  ];
}

/** Where the inner corners of a flat board truly are, as [x, y] pairs. */
export function trueCorners(view, { camera = BOARD_CAMERA, columns = 9, rows = 6 } = {}) {
  const pose = boardPose(view, camera);
  return Array.from({ length: columns * rows }, (_, i) => {
    const [x, y, z] = transformPoint(pose, [
      (i % columns) - (columns - 1) / 2,
      Math.floor(i / columns) - (rows - 1) / 2,
      0,
    ]);
    const [u, v] = distort(camera.distortion, x / z, y / z);
    return [camera.fx * u + camera.cx, camera.fy * v + camera.cy];
  });
}

const raysOfCamera = new WeakMap();

/** For each pixel, the x and y at depth 1 that it sees. */
function raysOf(camera) {
  if (raysOfCamera.has(camera)) return raysOfCamera.get(camera);
  const rays = new Float32Array(2 * camera.width * camera.height);
  for (let i = 0; i < rays.length / 2; i++) {
    const u = ((i % camera.width) - camera.cx) / camera.fx;
    const v = (Math.floor(i / camera.width) - camera.cy) / camera.fy;
    let [x, y] = [u, v];
    for (let round = 0, miss = 1; round < 50 && miss > 1e-6; round++) {
      const bent = distort(camera.distortion, x, y);
      x += u - bent[0];
      y += v - bent[1];
      miss = Math.abs(u - bent[0]) + Math.abs(v - bent[1]);
    }
    rays[2 * i] = x;
    rays[2 * i + 1] = y;
  }
  raysOfCamera.set(camera, rays);
  return rays;
}

function paintClutter({ width, height }, count, random) {
  const grey = new Float32Array(width * height).fill(110);
  for (let i = 0; i < count; i++) {
    const [left, top, wide, high] = [width, height, width / 8, height / 8].map((most) => Math.floor(most * random()));
    const shade = 255 * random();
    for (let y = top; y < top + high; y++) grey.fill(shade, y * width + left, y * width + Math.min(width, left + wide));
  }
  return grey;
}

function paintBoard(grey, view, camera, columns, rows) {
  const { t: eye, q } = invert(boardPose(view, camera));
  const [a, b, c] = [rotate(q, [1, 0, 0]), rotate(q, [0, 1, 0]), rotate(q, [0, 0, 1])];
  const rays = raysOf(camera);
  const [xs, ys] = [columns, rows].map((count, axis) => {
    const places = new Float32Array(grey.length);
    for (let i = 0; i < grey.length; i++) {
      const [x, y] = [rays[2 * i], rays[2 * i + 1]];
      const depthTo = (height) => (height - eye[2]) / (a[2] * x + b[2] * y + c[2]);
      let depth = depthTo(0);
      for (let round = 0; view.bow && round < 4; round++) {
        depth = depthTo(view.bow * Math.min(50, (eye[0] + depth * (a[0] * x + b[0] * y + c[0])) ** 2));
      }
      places[i] = depth > 0 ? eye[axis] + depth * (a[axis] * x + b[axis] * y + c[axis]) + (count + 1) / 2 : -9;
    }
    return places;
  });
  // The mean over a pixel of stripes that are 1 and -1 in turn, from their integral.
  const stripes = (places, i, count) => {
    const reach = 0.7 * Math.hypot(places[i + 1] - places[i], places[i + camera.width] - places[i]);
    const integral = (place) => 1 - Math.abs((Math.max(0, Math.min(count + 1, place)) % 2) - 1);
    const inside = Math.max(0, Math.min(count + 1, places[i] + reach) - Math.max(0, places[i] - reach));
    return [(integral(places[i] + reach) - integral(places[i] - reach)) / (2 * reach), inside / (2 * reach)];
  };
  const margin = 0.5;
  for (let i = 0; i < grey.length - camera.width; i++) {
    if (xs[i] < -margin || ys[i] < -margin || xs[i] > columns + 1 + margin || ys[i] > rows + 1 + margin) continue;
    const [across, down] = [stripes(xs, i, columns), stripes(ys, i, rows)];
    grey[i] = 220 - 95 * (across[1] * down[1] + across[0] * down[0]);
  }
}

function blurAlong(grey, step, deviation) {
  const reach = Math.ceil(2.5 * deviation);
  const weights = Array.from({ length: 2 * reach + 1 }, (_, k) => Math.exp(-(((k - reach) / deviation) ** 2) / 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  const blurred = grey.slice();
  for (let i = reach * step; i < grey.length - reach * step; i++) {
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += weights[k] * grey[i + (k - reach) * step];
    blurred[i] = sum / total;
  }
  return blurred;
}

/**
 * A frame with a board of `columns` by `rows` inner corners, or with none if `view` is undefined. `blur` is in pixels,
 * `noise` in grey levels, `shade` the share of the light lost toward the left, and `clutter` a count of patches.
 */
export function renderBoard(view, options = {}) {
  const { camera = BOARD_CAMERA, columns = 9, rows = 6, seed = 1 } = options;
  const { blur = 0.7, noise = 2, shade = 0.3, clutter = 150 } = options;
  const { width, height } = camera;
  const random = seededRandom(seed);
  let grey = paintClutter(camera, clutter, random);
  if (view) paintBoard(grey, view, camera, columns, rows);
  if (blur) grey = blurAlong(blurAlong(grey, 1, blur), width, blur);
  const data = new Uint8ClampedArray(4 * grey.length).fill(255);
  for (let i = 0; i < grey.length; i++) {
    const light = 1 - shade * (1 - (i % width) / width);
    const value = grey[i] * light + noise * Math.sqrt(6) * (random() - random());
    data[4 * i] = data[4 * i + 1] = data[4 * i + 2] = value;
  }
  return { width, height, data };
}

export function renderBoards(views = GOOD_VIEWS, options = {}) {
  return views.map((view, i) => renderBoard(view, { ...options, seed: (options.seed ?? 0) + i }));
}
