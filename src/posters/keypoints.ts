import { type GreyImage, sample } from "./grey-image.js";

/** A blob, in pixels of the image that it was found in. */
export interface Keypoint {
  readonly u: number;
  readonly v: number;
  readonly strength: number;
}

/** In pixels. */
export interface Region {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

const EVERYWHERE: Region = { left: 0, top: 0, right: Infinity, bottom: Infinity };

/** Work that can be paused. Each pause tells how much was done since the last, in units of about one pixel filtered. */
export type Work<Result> = Generator<number, Result, void>;

/** Pixels: the disc that describes a keypoint, and the distance between its samples. */
const DISC_RADIUS = 12;
const DISC_STEP = 2.7;
export const KEYPOINT_MARGIN = DISC_RADIUS + 2;
/** The Hessian's determinant of a blob of about ten grey levels. Noise stays below it. */
const LEAST_STRENGTH = 0.4;
const BLUR_RADIUS = 3;
const ROWS_AT_ONCE = 32;

export const DISC: readonly { readonly x: number; readonly y: number }[] = Array.from({ length: 81 }, (_, at) => ({
  x: ((at % 9) - 4) * DISC_STEP,
  y: (Math.floor(at / 9) - 4) * DISC_STEP,
})).filter(({ x, y }) => Math.hypot(x, y) <= DISC_RADIUS);

const DISC_X = Float64Array.from(DISC, ({ x }) => x);
const DISC_Y = Float64Array.from(DISC, ({ y }) => y);
/** The rim counts little toward a disc's turn, since a tilt changes it most. */
const TURN_WEIGHTS = Float64Array.from(DISC, ({ x, y }) => 1.2 - (x * x + y * y) / DISC_RADIUS ** 2);

export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Finds blobs by the determinant of the Hessian. Its memory serves image after image. */
export class KeypointDetector {
  /** The last image, blurred. */
  private smooth: GreyImage = { width: 0, height: 0, data: new Float32Array(0) };
  private scratch = new Float32Array(0);

  /** The strongest blob of each square cell of so many pixels. */
  *detect({ width, height, data }: GreyImage, cell: number, region = EVERYWHERE): Work<Keypoint[]> {
    const isRoomy = this.scratch.length >= data.length;
    if (!isRoomy) this.scratch = new Float32Array(data.length);
    const { scratch } = this;
    const smooth = isRoomy ? this.smooth.data : new Float32Array(data.length);
    this.smooth = { width, height, data: smooth };
    // Rows run into each other at the border, which the margin keeps away from blobs.
    const passes = [
      (from: number, to: number) => blur(data, scratch, 1, from, to, data.length),
      (from: number, to: number) => blur(scratch, smooth, width, from, to, data.length),
      (from: number, to: number) => hessian(smooth, scratch, width, from, Math.min(to, data.length - width - 1)),
    ];
    const [firstColumn, firstRow] = [region.left, region.top].map((at) => Math.max(KEYPOINT_MARGIN, Math.floor(at)));
    const right = Math.min(width - KEYPOINT_MARGIN, Math.ceil(region.right));
    const bottom = Math.min(height - KEYPOINT_MARGIN, Math.ceil(region.bottom));
    const endRow = Math.min(height, bottom + KEYPOINT_MARGIN + BLUR_RADIUS);
    for (const pass of passes) {
      for (let row = Math.max(0, firstRow - KEYPOINT_MARGIN - BLUR_RADIUS); row < endRow; row += ROWS_AT_ONCE) {
        const rows = Math.min(ROWS_AT_ONCE, endRow - row);
        pass(row * width, (row + rows) * width);
        yield rows * width;
      }
    }
    const keypoints: Keypoint[] = [];
    for (let top = firstRow; top < bottom; top += cell) {
      for (let left = firstColumn; left < right; left += cell) {
        const peak = peakOf(scratch, width, left, top, Math.min(right, left + cell), Math.min(bottom, top + cell));
        if (peak) keypoints.push(peak);
      }
      yield cell * Math.max(0, right - firstColumn);
    }
    return keypoints;
  }

  /**
   * Samples the last image on a disc that is turned to its brighter side, and normalises brightness and contrast.
   * @returns The disc's turn, in radians.
   */
  sampleDisc({ u, v }: Keypoint, samples: Float32Array): number {
    let towardU = 0;
    let towardV = 0;
    const { smooth } = this;
    for (let at = 0; at < DISC.length; at++) {
      const value = sample(smooth, u + DISC_X[at], v + DISC_Y[at]) * TURN_WEIGHTS[at];
      towardU += DISC_X[at] * value;
      towardV += DISC_Y[at] * value;
    }
    const angle = Math.atan2(towardV, towardU);
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    let sum = 0;
    let squares = 0;
    for (let at = 0; at < DISC.length; at++) {
      const x = DISC_X[at];
      const y = DISC_Y[at];
      samples[at] = sample(smooth, u + cos * x - sin * y, v + sin * x + cos * y);
      sum += samples[at];
      squares += samples[at] ** 2;
    }
    const norm = Math.sqrt(squares - (sum * sum) / DISC.length) || 1;
    for (let at = 0; at < DISC.length; at++) samples[at] = (samples[at] - sum / DISC.length) / norm;
    return angle;
  }
}

/** A tent of seven values `step` apart, whose deviation is 1.6 pixels. */
function blur(source: Float32Array, target: Float32Array, step: number, from: number, to: number, size: number): void {
  const first = Math.min(to, Math.max(from, BLUR_RADIUS * step));
  const end = Math.max(first, Math.min(to, size - BLUR_RADIUS * step));
  target.set(source.subarray(from, first), from);
  target.set(source.subarray(end, to), end);
  for (let at = first; at < end; at++) {
    const near = source[at - step] + source[at + step];
    const middle = source[at - 2 * step] + source[at + 2 * step];
    target[at] = (4 * source[at] + 3 * near + 2 * middle + source[at - 3 * step] + source[at + 3 * step]) / 16;
  }
}

function hessian(source: Float32Array, target: Float32Array, width: number, from: number, to: number): void {
  for (let at = Math.max(from, width + 1); at < to; at++) {
    const uu = source[at - 1] + source[at + 1] - 2 * source[at];
    const vv = source[at - width] + source[at + width] - 2 * source[at];
    const uv = (source[at - width - 1] + source[at + width + 1] - source[at - width + 1] - source[at + width - 1]) / 4;
    target[at] = uu * vv - uv * uv;
  }
}

function peakOf(
  map: Float32Array,
  width: number,
  left: number,
  top: number,
  right: number,
  bottom: number,
): Keypoint | undefined {
  let strength = LEAST_STRENGTH;
  let peak = 0;
  for (let row = top; row < bottom; row++) {
    for (let at = row * width + left, end = row * width + right; at < end; at++) {
      const value = map[at];
      if (value <= strength || value <= map[at - 1] || value < map[at + 1]) continue;
      if (value <= Math.max(map[at - width - 1], map[at - width], map[at - width + 1])) continue;
      if (value < Math.max(map[at + width - 1], map[at + width], map[at + width + 1])) continue;
      strength = value;
      peak = at;
    }
  }
  if (peak === 0) return undefined;
  const u = (peak % width) + vertex(map[peak - 1], strength, map[peak + 1]);
  return { u, v: Math.floor(peak / width) + vertex(map[peak - width], strength, map[peak + width]), strength };
}

/** Where the parabola through three values peaks, from the middle one. */
function vertex(before: number, middle: number, after: number): number {
  return (after - before) / (2 * (2 * middle - before - after));
}
