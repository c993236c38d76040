// Colours as vectors: red, green and blue from 0 to 1, with 0 in the fourth lane.
import { dot, plusProduct, roundToInt, times, vector, xOf, yOf, zOf } from "../lanes";
import { unpackColour } from "../model/paint";
import { Level, toLevel } from "./pyramid";

/** Added to a brightness before dividing by it, as the darkest pixels are mostly noise. */
export const DARK: f32 = 0.08;

export function colourOf(bytes: i32): v128 {
  return times(unpackColour(bytes & 0xffffff), 1.0 / 255);
}

export function brightnessOf(colour: v128): f32 {
  return dot(colour, vector(0.3, 0.45, 0.25));
}

/** Two colour differences over the brightness, in the first two lanes. Shading leaves them nearly unchanged. */
export function chromaOf(colour: v128): v128 {
  const differences = vector(xOf(colour) - yOf(colour), 1.15 * (zOf(colour) - 0.5 * (xOf(colour) + yOf(colour))), 0);
  return times(differences, 0.5 / (brightnessOf(colour) + DARK));
}

export function lengthOf(a: v128): f32 {
  return sqrt<f32>(dot(a, a));
}

/** From 0 towards 1; one half at `half`. */
export function saturate(value: f32, half: f32): f32 {
  return value / (value + half);
}

/** A natural logarithm, good to 0.01: enough for a measure, and far quicker than the exact one. */
export function roughLog(value: f32): f32 {
  const bits = reinterpret<i32>(value);
  const fraction = <f32>(bits & 0x7fffff) / 8388608;
  return (<f32>((bits >> 23) - 127) + fraction + 0.344 * fraction * (1 - fraction)) * Mathf.LN2;
}

/** Bilinear, at full-size coordinates. Outside the image it gives the nearest pixels. */
export function sampleColour(level: Level, u: f32, v: f32): v128 {
  const x = min(max(roundToInt(toLevel(level, u) * 64), 0), ((level.width - 1) << 6) - 1);
  const y = min(max(roundToInt(toLevel(level, v) * 64), 0), ((level.height - 1) << 6) - 1);
  const address = level.colour + <usize>((max(y >> 6, 0) * level.stride + max(x >> 6, 0)) << 2);
  const top = v128.load8x8_u(address);
  const rise = i16x8.sub(v128.load8x8_u(address + <usize>(level.stride << 2)), top);
  const pair = i16x8.add(i16x8.shl(top, 6), i16x8.mul(rise, i16x8.splat(<i16>(y & 63))));
  const left = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(pair));
  const right = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(pair));
  const mixed = plusProduct(left, f32x4.sub(right, left), f32x4.splat(<f32>(x & 63) / 64));
  return f32x4.mul(mixed, times(vector(1, 1, 1), 1.0 / (64 * 255)));
}

/** The chroma in the first two lanes, and the log of the brightness in the third. */
export function toneOf(colour: v128): v128 {
  return f32x4.replace_lane(chromaOf(colour), 2, roughLog(brightnessOf(colour) + DARK));
}

/** Which lanes of a tone to sum. */
export function chromaLanes(): v128 {
  return vector(1, 1, 0);
}

export function brightnessLane(): v128 {
  return vector(0, 0, 1);
}

/** How different two tones look, where a change of hue counts for more than one of brightness. */
export function toneDistance(a: v128, b: v128): f32 {
  return lengthOf(f32x4.mul(f32x4.sub(a, b), vector(1, 1, 0.4)));
}
