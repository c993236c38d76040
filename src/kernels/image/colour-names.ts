// Eight broad colours, to each of which a pixel belongs more or less. They are wide enough to outlast a cheap camera.
import { greater, lesser, roundLanes, times, vector, xOf, yOf, zOf } from "../lanes";
import { allocate, floatAt } from "../memory";

export const NAMES = 8;
/** A membership is a whole number up to this. */
export const FULL_MEMBER = 31;
/** Degrees: the middle of red, orange, yellow, green, blue and purple, and how far each reaches in full. */
const HUES = memory.data<f32>([355, 25, 52, 125, 215, 305]);
const HUE_WIDTHS = memory.data<f32>([16, 12, 14, 45, 35, 35]);
const HUE_FALLOFF: f32 = 25;
const LIGHT = 6;
const BLACK = 7;
/** Steps of each channel in the table. */
const STEPS = 24;

let table: usize = 0;
let gains = f32x4.splat(1);

function ramp(value: f32, from: f32, to: f32): f32 {
  return lesser(1, greater(0, (value - from) / (to - from)));
}

function writeMemberships(target: usize, red: f32, green: f32, blue: f32): void {
  const value = greater(red, greater(green, blue));
  const range = value - lesser(red, lesser(green, blue)) + <f32>1e-6;
  const saturation = range / (value + 0.1);
  const sextant: f32 =
    value === red ? (green - blue) / range : value === green ? 2 + (blue - red) / range : 4 + (red - green) / range;
  const full = <f32>FULL_MEMBER;
  for (let name = 0; name < LIGHT; name++) {
    const turn = abs(sextant * 60 - floatAt(HUES, name));
    const beyond = lesser(turn, abs(turn - 360)) - floatAt(HUE_WIDTHS, name);
    store<u8>(target + <usize>name, <u8>(full * ramp(saturation, 0.08, 0.32) * ramp(beyond, HUE_FALLOFF, 0)));
  }
  store<u8>(target + LIGHT, <u8>(full * ramp(saturation, 0.55, 0.27) * ramp(value, 0.12, 0.42)));
  store<u8>(target + BLACK, <u8>(full * ramp(saturation, 0.7, 0.35) * ramp(value, 0.5, 0.22)));
}

function buildTable(): void {
  table = allocate(STEPS * STEPS * STEPS * NAMES);
  for (let index = 0; index < STEPS * STEPS * STEPS; index++) {
    const steps = vector(<f32>(index % STEPS), <f32>((index / STEPS) % STEPS), <f32>(index / (STEPS * STEPS)));
    // Squared, so that dark colours get finer steps.
    const entry = times(f32x4.mul(steps, steps), <f32>1 / <f32>((STEPS - 1) * (STEPS - 1)));
    writeMemberships(table + <usize>(index * NAMES), xOf(entry), yOf(entry), zOf(entry));
  }
}

function stepsOf(colour: v128): v128 {
  return roundLanes(times(f32x4.sqrt(f32x4.pmin(colour, f32x4.splat(1))), <f32>(STEPS - 1)));
}

/** The address of a colour's memberships, a byte for each name. */
function membershipsOf(colour: v128): usize {
  if (!table) buildTable();
  const at = stepsOf(colour);
  const index = i32x4.extract_lane(at, 0) + STEPS * (i32x4.extract_lane(at, 1) + STEPS * i32x4.extract_lane(at, 2));
  return table + <usize>(index * NAMES);
}

/** The name that suits one of the model's colours best. */
export function nameOf(colour: v128): i32 {
  const memberships = membershipsOf(colour);
  // Where they tie, a hue wins over a grey.
  let best = 0;
  for (let name = 1; name < NAMES; name++) {
    if (load<u8>(memberships + <usize>name) > load<u8>(memberships + <usize>best)) best = name;
  }
  return best;
}

/** One of the frame's colours, as it would be with a usual exposure and white. */
export function balanced(colour: v128): v128 {
  return f32x4.mul(colour, gains);
}

export function membershipsInFrame(colour: v128): usize {
  return membershipsOf(balanced(colour));
}

/** For each value of a byte: how far into the table it leads as red, as green and as blue. */
const pixelOffsets = memory.data(256 * 16, 16);

/** Call before `membershipsOfPixel`, once for each frame. */
export function readyPixelNames(): void {
  if (!table) buildTable();
  const strides = i32x4(NAMES, NAMES * STEPS, NAMES * STEPS * STEPS, 0);
  for (let value = 0; value < 256; value++) {
    const steps = stepsOf(balanced(f32x4.splat(<f32>value / 255)));
    v128.store(pixelOffsets + <usize>(value << 4), i32x4.mul(steps, strides));
  }
}

/** `membershipsInFrame` for the bytes of a pixel. */
export function membershipsOfPixel(pixel: i32): usize {
  const red = load<i32>(pixelOffsets + <usize>((pixel << 4) & 4080));
  const green = load<i32>(pixelOffsets + <usize>((pixel >> 4) & 4080), 4);
  return table + <usize>(red + green + load<i32>(pixelOffsets + <usize>((pixel >> 12) & 4080), 8));
}

/** See `frameGains`, which chooses them. */
export function setGains(red: f32, green: f32, blue: f32): void {
  gains = vector(red, green, blue);
}
