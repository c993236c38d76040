import { GREY_LEVEL, type GreyImage, sample } from "./grey-image.js";
import type { Point } from "./types.js";

/** A place where two dark and two light sectors meet. */
export interface Saddle {
  readonly x: number;
  readonly y: number;
  /** Unit vectors along the two edges that cross there. */
  readonly edges: readonly [Point, Point];
  readonly contrast: number;
}

/** In pixels. Squares must be about twice as large. */
const RING_RADIUS = 4;
const RING_SAMPLES = 24;
const RING: readonly Point[] = Array.from({ length: RING_SAMPLES }, (_, i) => direction(i));
/** The spacing of the second differences, in pixels. */
const REACH = 2;
/** Weaker saddles are sensor noise. */
const MIN_RESPONSE = (3 * GREY_LEVEL) ** 2;
/** Opposite points of the ring may differ by this share of its contrast, on average. */
const MAX_ASYMMETRY = 0.25;
/** Bounds the work on an image full of texture. */
const MAX_SADDLES = 3000;

function direction(ringIndex: number): Point {
  const angle = (2 * Math.PI * ringIndex) / RING_SAMPLES;
  return [Math.cos(angle), Math.sin(angle)];
}

/** Minus the determinant of the Hessian, which peaks at a saddle. */
function saddleResponse({ width, data }: GreyImage): Float32Array {
  const response = new Float32Array(data.length);
  const down = REACH * width;
  for (let i = down + REACH; i < data.length - down - REACH; i++) {
    const xx = data[i - REACH] + data[i + REACH] - 2 * data[i];
    const yy = data[i - down] + data[i + down] - 2 * data[i];
    const xy = (data[i + down + REACH] + data[i - down - REACH] - data[i + down - REACH] - data[i - down + REACH]) / 4;
    response[i] = xy * xy - xx * yy;
  }
  return response;
}

function isPeak(response: Float32Array, at: number, width: number): boolean {
  for (let y = -REACH; y <= REACH; y++) {
    for (let x = -REACH; x <= REACH; x++) {
      const other = at + y * width + x;
      if (response[other] > response[at] || (response[other] === response[at] && other < at)) return false;
    }
  }
  return true;
}

/** Where the parabola through three neighbours peaks. */
function peakOffset(response: Float32Array, at: number, step: number): number {
  const curvature = 2 * response[at] - response[at - step] - response[at + step];
  return curvature > 0 ? (response[at + step] - response[at - step]) / (2 * curvature) : 0;
}

/** A ring around a board's corner looks the same after half a turn, in which it crosses two edges. */
function readRing(image: GreyImage, x: number, y: number): Saddle | undefined {
  const half = RING_SAMPLES / 2;
  const folded: number[] = [];
  let asymmetry = 0;
  for (let i = 0; i < half; i++) {
    const here = sample(image, x + RING_RADIUS * RING[i][0], y + RING_RADIUS * RING[i][1]);
    const opposite = sample(image, x - RING_RADIUS * RING[i][0], y - RING_RADIUS * RING[i][1]);
    folded.push((here + opposite) / 2);
    asymmetry += Math.abs(here - opposite) / half;
  }
  const darkest = Math.min(...folded);
  const contrast = Math.max(...folded) - darkest;
  if (asymmetry > MAX_ASYMMETRY * contrast) return undefined;
  const edges: Point[] = [];
  for (let i = 0; i < half; i++) {
    const from = folded[i] - darkest - contrast / 2;
    const to = folded[(i + 1) % half] - darkest - contrast / 2;
    if (from < 0 !== to < 0) edges.push(direction(i + from / (from - to)));
  }
  return edges.length === 2 ? { x, y, edges: [edges[0], edges[1]], contrast } : undefined;
}

/** What may be corners of a board in a smoothed image, the strongest first. */
export function findSaddles(image: GreyImage): Saddle[] {
  const { width, height } = image;
  const response = saddleResponse(image);
  const saddles: Saddle[] = [];
  const margin = RING_RADIUS + 2;
  for (let y = margin; y < height - margin; y++) {
    for (let x = margin, at = y * width + margin; x < width - margin; x++, at++) {
      if (response[at] < MIN_RESPONSE || !isPeak(response, at, width)) continue;
      const saddle = readRing(image, x + peakOffset(response, at, 1), y + peakOffset(response, at, width));
      if (saddle) saddles.push(saddle);
    }
  }
  return saddles.sort((a, b) => b.contrast - a.contrast).slice(0, MAX_SADDLES);
}
