import { type Intrinsics, project, resizeIntrinsics } from "../../src/geometry/intrinsics.js";
import { type Pose, transformPoint } from "../../src/geometry/pose.js";
import type { TriangleMesh } from "../../src/geometry/triangle-mesh.js";
import { cross, dot, normalize, scale, subtract, type Vector3 } from "../../src/geometry/vector.js";
import type { Frame } from "../../src/tracking/types.js";
import { trianglesOf } from "./shapes.js";

// A plain rasteriser that shares nothing with the engine's, so that their mistakes cannot cancel out.

export const TEST_CAMERA: Intrinsics = { width: 320, height: 240, fx: 330, fy: 320, cx: 163, cy: 117, skew: 0 };

export interface Body {
  readonly mesh: TriangleMesh;
  readonly modelToCamera: Pose;
  /** Red, green and blue from 0 to 255. */
  readonly colour?: Vector3;
}

export interface Look {
  readonly camera?: Intrinsics;
  /** Chooses the background. */
  readonly seed?: number;
  /** How many rectangles the background has; 0 leaves it plain. */
  readonly clutter?: number;
  readonly grey?: boolean;
  /** The largest sensor noise, in grey levels. */
  readonly noise?: number;
  readonly noiseSeed?: number;
}

/** Samples along each side of a pixel: exact edges need smoothing to show where within a pixel they lie. */
const SAMPLES = 3;
const TO_LIGHT = normalize([0.35, -0.8, -0.5]);

/** Repeatable numbers from 0 up to 1. */
function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Overlapping rectangles, whose straight edges compete with the model's. RGB. */
function drawClutter({ width, height }: Intrinsics, count: number, seed: number): Uint8Array {
  const random = seededRandom(seed);
  const pixels = new Uint8Array(3 * width * height).fill(90);
  for (let i = 0; i < count; i++) {
    const [left, top] = [width, height].map((side) => Math.floor(side * (1.1 * random() - 0.1)));
    const [right, bottom] = [left, top].map((start) => start + width * (0.02 + 0.18 * random()));
    const colour = [30 + 110 * random(), 40 + 130 * random(), 50 + 150 * random()];
    for (let y = Math.max(top, 0); y < Math.min(bottom, height); y++) {
      for (let x = Math.max(left, 0); x < Math.min(right, width); x++) {
        for (let c = 0; c < 3; c++) pixels[3 * (y * width + x) + c] = colour[c];
      }
    }
  }
  return pixels;
}

/** Calls `visit` for each sample in a triangle, with its inverse depth. Triangles behind the camera are skipped. */
function rasterise(camera: Intrinsics, corners: Vector3[], visit: (sample: number, nearness: number) => void) {
  if (corners.some((corner) => corner[2] <= 0)) return;
  const [[ax, ay], [bx, by], [cx, cy]] = corners.map((corner) => project(camera, corner));
  const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
  const left = Math.max(0, Math.ceil(Math.min(ax, bx, cx)));
  const right = Math.min(camera.width - 1, Math.max(ax, bx, cx));
  const bottom = Math.min(camera.height - 1, Math.max(ay, by, cy));
  for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const b = ((x - ax) * (cy - ay) - (cx - ax) * (y - ay)) / area;
      const c = ((bx - ax) * (y - ay) - (x - ax) * (by - ay)) / area;
      if (b >= 0 && c >= 0 && b + c <= 1 + 1e-9) {
        visit(y * camera.width + x, (1 - b - c) / corners[0][2] + b / corners[1][2] + c / corners[2][2]);
      }
    }
  }
}

function shade([a, b, c]: Vector3[], colour: Vector3): Vector3 {
  const normal = normalize(cross(subtract(b, a), subtract(c, a)));
  const towardsLight = -Math.sign(dot(normal, a)) * dot(normal, TO_LIGHT);
  return scale(colour, 0.55 + 0.45 * towardsLight);
}

/** Flat-shaded bodies over a cluttered background. With no bodies, the background alone. */
export function renderFrame(bodies: readonly Body[], look: Look = {}): Frame {
  const { camera = TEST_CAMERA, seed = 1, clutter = 120, grey = false, noise = 2, noiseSeed = 0 } = look;
  const { width, height } = camera;
  const fine = resizeIntrinsics(camera, SAMPLES * width, SAMPLES * height);
  const nearest = new Float32Array(fine.width * fine.height);
  const faceAt = new Int32Array(nearest.length).fill(-1);
  const shades: Vector3[] = [];
  for (const { mesh, modelToCamera, colour = [250, 170, 70] as const } of bodies) {
    for (const triangle of trianglesOf(mesh)) {
      const corners = triangle.map((corner) => transformPoint(modelToCamera, corner));
      const face = shades.push(shade(corners, colour)) - 1;
      rasterise(fine, corners, (sample, nearness) => {
        if (nearness <= nearest[sample]) return;
        nearest[sample] = nearness;
        faceAt[sample] = face;
      });
    }
  }

  const background = drawClutter(camera, clutter, seed);
  const random = seededRandom(noiseSeed);
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  const sum = new Float64Array(3);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const first = SAMPLES * (Math.floor(pixel / width) * fine.width + (pixel % width));
    sum.fill(0);
    for (let i = 0; i < SAMPLES ** 2; i++) {
      const face = faceAt[first + Math.floor(i / SAMPLES) * fine.width + (i % SAMPLES)];
      for (let c = 0; c < 3; c++) sum[c] += face < 0 ? background[3 * pixel + c] : shades[face][c];
    }
    if (grey) sum.fill(0.3 * sum[0] + 0.59 * sum[1] + 0.11 * sum[2]);
    const grain = noise * (2 * random() - 1);
    for (let c = 0; c < 3; c++) data[4 * pixel + c] = sum[c] / SAMPLES ** 2 + grain;
  }
  return { width, height, data };
}
