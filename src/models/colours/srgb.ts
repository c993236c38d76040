import type { Rgb } from "./draft.js";

/** NaN becomes 0. */
export function clampToUnit(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

export function linearToSrgb(value: number): number {
  // The formula falls just short of 1.
  if (value >= 1) return 1;
  return clampToUnit(value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055);
}

export function toRgb(values: ArrayLike<number>, convert: (value: number) => number = clampToUnit): Rgb {
  return [convert(values[0]), convert(values[1]), convert(values[2])];
}

/** Fine enough for the darkest bytes, and much faster than a power for each of millions of values. */
const LINEAR_STEPS = 16383;
let linearToByte: Uint8Array | undefined;

/** Colours from 0 to 1, `stride` numbers apart, as three sRGB bytes each. */
export function toColourBytes(values: ArrayLike<number>, stride: number, space: "linear" | "srgb"): Uint8Array {
  linearToByte ??= new Uint8Array(LINEAR_STEPS + 1).map((_, step) => 255 * linearToSrgb(step / LINEAR_STEPS) + 0.5);
  const bytes = new Uint8Array(3 * Math.floor(values.length / stride));
  for (let from = 0, to = 0; to < bytes.length; from += stride) {
    for (let channel = 0; channel < 3; channel++) {
      const value = clampToUnit(values[from + channel]);
      bytes[to++] = space === "linear" ? linearToByte[(value * LINEAR_STEPS + 0.5) | 0] : 255 * value + 0.5;
    }
  }
  return bytes;
}

/** Gives 0xrrggbb. */
export type ColourPacker = (red: number, green: number, blue: number) => number;

/** For one file's colours. Those that should end at 1 often end at 255, which shows once a value is well above 1. */
export function colourPacker(most = 1): ColourPacker {
  let full = most;
  const toByte = (value: number): number => Math.round(255 * clampToUnit(value / full));
  return (red, green, blue) => {
    if (full === 1 && (red >= 2 || green >= 2 || blue >= 2)) full = 255;
    return (toByte(red) << 16) | (toByte(green) << 8) | toByte(blue);
  };
}
