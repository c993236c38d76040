// Histograms of the colours just inside and just outside the contour: one pair for each sector around the object,
// so that many-coloured objects and backgrounds are told apart locally, and one pair for the whole.
import { projectEdge, projected, projectPoint } from "../camera";
import { isInside, Level, levelAt } from "../image/pyramid";
import { lesser, roundToInt, times } from "../lanes";
import { CONTOUR } from "../layout";
import { allocate, recordAt } from "../memory";
import { isCovered } from "../model/cover";
import { edgePointAt, View } from "../model/view";

/** 32 steps of brightness, which is all that a grey image has, by 16 of each colour difference. */
const BINS = 32 * 16 * 16;
const SECTORS = 8;
const WHOLE = SECTORS;
/** Pixels from the contour that are learned from, and between samples. */
const LAST_STEP: f32 = 18;
const STEP: f32 = 1.5;
const LOCAL_SHARE: f32 = 0.7;
/** Added to both likelihoods, so that a colour never seen is as likely inside as outside. */
const LIKELIHOOD_FLOOR: f32 = 1e-4;
const MAX_GAIN: f32 = 1e20;

@unmanaged
class Counts {
  inside: f32;
  outside: f32;
}

/** Followed by each histogram's bins, with their sum as one more. */
@unmanaged
export class Colours {
  /** What a pixel counts for. It grows each frame, which fades the old counts without touching them. */
  gain: f32;
}

const HEADER_BYTES: usize = 16;
const HISTOGRAM_BYTES: usize = (BINS + 2) * offsetof<Counts>();
const COUNT_BYTES: usize = <usize>(SECTORS + 1) * HISTOGRAM_BYTES;

export function createColours(): Colours {
  return changetype<Colours>(allocate(HEADER_BYTES + COUNT_BYTES));
}

export function forgetColours(colours: Colours): void {
  memory.fill(changetype<usize>(colours), 0, HEADER_BYTES + COUNT_BYTES);
}

function histogramOf(colours: Colours, sector: i32): usize {
  return changetype<usize>(colours) + HEADER_BYTES + <usize>sector * HISTOGRAM_BYTES;
}

export function binAt(level: Level, x: i32, y: i32): i32 {
  const pixel = load<i32>(level.colour + <usize>((y * level.stride + x) << 2));
  const red = pixel & 255;
  const green = (pixel >> 8) & 255;
  const blue = (pixel >> 16) & 255;
  // Grey lies in the middle of a bin. The few differences too large for 16 bins wrap around.
  const redGreen = ((red - green + 8) >> 4) & 15;
  const blueGreen = ((blue - green + 8) >> 4) & 15;
  return (redGreen << 9) | (blueGreen << 5) | ((red + 2 * green + blue) >> 5);
}

let centreU: f32 = 0;
let centreV: f32 = 0;

/** Call before `sectorPosition`, once for each pose. */
export function locateSectors(): void {
  if (!projectPoint(f32x4.splat(0))) return;
  centreU = projected.u;
  centreV = projected.v;
}

/** From 0 to `SECTORS` around the object, for the last projected point. A diamond angle is even enough. */
function sectorPosition(): f32 {
  const x = projected.u - centreU;
  const y = projected.v - centreV;
  const cosine = x / (abs(x) + abs(y) + <f32>1e-6);
  return (y >= 0 ? 1 - cosine : 3 + cosine) * <f32>(SECTORS / 4);
}

let localBins: usize = 0;
let wholeBins: usize = 0;
let shares = f32x4.splat(0);

/** Makes `insideProbability` answer for the surroundings of the last projected point. */
export function selectSector(colours: Colours): void {
  localBins = histogramOf(colours, roundToInt(sectorPosition()) & (SECTORS - 1));
  wholeBins = histogramOf(colours, WHOLE);
  const totals = f32x4.add(countsOf(BINS), f32x4.splat(1e-10));
  shares = f32x4.div(f32x4(LOCAL_SHARE, LOCAL_SHARE, 1 - LOCAL_SHARE, 1 - LOCAL_SHARE), totals);
}

/** Local inside and outside, then the whole's. */
function countsOf(bin: i32): v128 {
  return v128.load64_lane(wholeBins + <usize>(bin << 3), v128.load64_zero(localBins + <usize>(bin << 3)), 1);
}

export function insideProbability(bin: i32): f32 {
  const parts = f32x4.mul(countsOf(bin), shares);
  const both = f32x4.add(f32x4.add(parts, v128.shuffle<f32>(parts, parts, 2, 3, 0, 1)), f32x4.splat(LIKELIHOOD_FLOOR));
  return f32x4.extract_lane(both, 0) / (f32x4.extract_lane(both, 0) + f32x4.extract_lane(both, 1));
}

/** `insideProbability` of four pixels, with the bins of `binAt`. */
export function insideProbabilities(pixels: v128): v128 {
  const byte = i32x4.splat(255);
  const red = v128.and(pixels, byte);
  const green = v128.and(i32x4.shr_u(pixels, 8), byte);
  const blue = v128.and(i32x4.shr_u(pixels, 16), byte);
  const middle = i32x4.sub(green, i32x4.splat(8));
  const redGreen = i32x4.shl(v128.and(i32x4.sub(red, middle), i32x4.splat(240)), 5);
  const blueGreen = i32x4.shl(v128.and(i32x4.sub(blue, middle), i32x4.splat(240)), 1);
  const brightness = i32x4.shr_u(i32x4.add(i32x4.add(red, blue), i32x4.shl(green, 1)), 5);
  const bins = v128.or(v128.or(redGreen, blueGreen), brightness);
  const first = likelihoodsOf(i32x4.extract_lane(bins, 0), i32x4.extract_lane(bins, 1));
  const second = likelihoodsOf(i32x4.extract_lane(bins, 2), i32x4.extract_lane(bins, 3));
  const inside = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
  return f32x4.div(inside, f32x4.add(inside, v128.shuffle<f32>(first, second, 1, 3, 5, 7)));
}

/** Inside and outside for one bin, then for the other. */
function likelihoodsOf(bin: i32, other: i32): v128 {
  const a = f32x4.mul(countsOf(bin), shares);
  const b = f32x4.mul(countsOf(other), shares);
  const both = f32x4.add(v128.shuffle<i64>(a, b, 0, 2), v128.shuffle<i64>(a, b, 1, 3));
  return f32x4.add(both, f32x4.splat(LIKELIHOOD_FLOOR));
}

/**
 * @param rate The share of the histograms that this frame replaces.
 * @param gap Pixels on each side of the contour that are skipped, as they may belong to the other side.
 */
export function learnColours(colours: Colours, view: View, count: i32, rate: f32, gap: f32): void {
  colours.gain = colours.gain === 0 ? 1 : colours.gain / (1 - rate);
  if (colours.gain > MAX_GAIN) rescale(colours);
  locateSectors();
  for (let index = 0, end = min(count, view.contourCount); index < end; index++) {
    const point = edgePointAt(view, CONTOUR, index);
    if (!projectEdge(point.position, point.tangent) || isCovered()) continue;
    learnSide(colours, -1, gap, point.inside * projected.scale - gap, offsetof<Counts>("inside"));
    learnSide(colours, 1, gap, point.outside * projected.scale - gap, offsetof<Counts>("outside"));
  }
}

function addCount(histogram: usize, bin: i32, side: usize, amount: f32): void {
  const address = changetype<usize>(recordAt<Counts>(histogram, bin)) + side;
  store<f32>(address, load<f32>(address) + amount);
}

function learnSide(colours: Colours, direction: f32, gap: f32, room: f32, side: usize): void {
  const level = levelAt(0);
  const sector = roundToInt(floor(sectorPosition()));
  const first = histogramOf(colours, sector & (SECTORS - 1));
  const second = histogramOf(colours, (sector + 1) & (SECTORS - 1));
  const whole = histogramOf(colours, WHOLE);
  const gain = colours.gain;
  let total: f32 = 0;
  for (let step = gap, last = lesser(room, LAST_STEP); step <= last; step += STEP) {
    const x = projected.u + direction * step * projected.normalU;
    const y = projected.v + direction * step * projected.normalV;
    if (!isInside(level, x, y, 0, 0)) break;
    const bin = binAt(level, roundToInt(x), roundToInt(y));
    addCount(first, bin, side, gain);
    addCount(second, bin, side, gain);
    addCount(whole, bin, side, gain);
    total += gain;
  }
  addCount(first, BINS, side, total);
  addCount(second, BINS, side, total);
  addCount(whole, BINS, side, total);
}

function rescale(colours: Colours): void {
  const first = histogramOf(colours, 0);
  for (let address = first; address < first + COUNT_BYTES; address += 16) {
    const counts = times(v128.load(address), 1 / colours.gain);
    // Counts that have faded away become zero before they become denormal, which is slow.
    v128.store(address, v128.and(counts, f32x4.gt(counts, f32x4.splat(1e-9))));
  }
  colours.gain = 1;
}
