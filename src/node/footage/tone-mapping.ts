// HDR video as an ordinary camera would have filmed it. The signals are those of ITU-R BT.2100, and the levels those of
// BT.2408. ffmpeg's own filters for this need a library that many builds lack.

export interface HdrSignal {
  readonly transfer: "hlg" | "pq";
  /** BT.2020's primaries rather than BT.709's. */
  readonly isWideGamut: boolean;
}

/** In cd/m²: a sheet of paper, and the display that HLG is defined on. */
const REFERENCE_WHITE = 203;
const HLG_PEAK = 1000;
const HLG_SYSTEM_GAMMA = 1.2;
const SDR_GAMMA = 2.4;
/** Light up to this share of white is kept. Brighter light is squeezed into the rest, so that its edges survive. */
const KNEE = 0.6;
const LEVELS = 2 ** 16;

/** Linear BT.2020 to BT.709, by rows (BT.2407). */
const TO_NARROW_GAMUT = [1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187];
const SAME_GAMUT = [1, 0, 0, 0, 1, 0, 0, 0, 1];
const [RED_LUMINANCE, GREEN_LUMINANCE, BLUE_LUMINANCE] = [0.2627, 0.678, 0.0593];

/** The scene's light, from 0 to 1. */
function hlgToLight(signal: number): number {
  const [a, b, c] = [0.17883277, 0.28466892, 0.55991073];
  return signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - c) / a) + b) / 12;
}

/** The display's light, as a multiple of white. */
function pqToLight(signal: number): number {
  const [m1, m2, c1, c2, c3] = [2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128];
  const power = signal ** (1 / m2);
  return (10_000 / REFERENCE_WHITE) * (Math.max(0, power - c1) / (c2 - c3 * power)) ** (1 / m1);
}

function tabulate(curve: (share: number) => number): Float32Array {
  return Float32Array.from({ length: LEVELS }, (_, level) => curve(level / (LEVELS - 1)));
}

/** Gives a function from RGB with 16 bits a channel, high byte first, to RGBA bytes. */
export function toneMapper({ transfer, isWideGamut }: HdrSignal): (samples: ArrayLike<number>) => Uint8Array {
  const lightOf = tabulate(transfer === "hlg" ? hlgToLight : pqToLight);
  // HLG leaves it to the display to turn the scene's light into its own.
  const gainOf = tabulate((luminance) =>
    transfer === "hlg" ? (HLG_PEAK / REFERENCE_WHITE) * luminance ** (HLG_SYSTEM_GAMMA - 1) : 1,
  );
  const byteOf = Uint8Array.from(tabulate((light) => Math.round(255 * light ** (1 / SDR_GAMMA))));
  const [rr, rg, rb, gr, gg, gb, br, bg, bb] = isWideGamut ? TO_NARROW_GAMUT : SAME_GAMUT;
  const levelOf = (share: number): number => (Math.min(1, Math.max(0, share)) * (LEVELS - 1) + 0.5) | 0;
  return (samples) => {
    const pixels = new Uint8Array((samples.length / 6) * 4).fill(255);
    for (let from = 0, to = 0; to < pixels.length; from += 6, to += 4) {
      const r = lightOf[(samples[from] << 8) | samples[from + 1]];
      const g = lightOf[(samples[from + 2] << 8) | samples[from + 3]];
      const b = lightOf[(samples[from + 4] << 8) | samples[from + 5]];
      const red = rr * r + rg * g + rb * b;
      const green = gr * r + gg * g + gb * b;
      const blue = br * r + bg * g + bb * b;
      let gain = gainOf[levelOf(RED_LUMINANCE * r + GREEN_LUMINANCE * g + BLUE_LUMINANCE * b)];
      // One factor for all three channels keeps the hue.
      const peak = gain * Math.max(red, green, blue);
      if (peak > KNEE) gain *= (1 - (1 - KNEE) ** 2 / (peak + 1 - 2 * KNEE)) / peak;
      pixels[to] = byteOf[levelOf(gain * red)];
      pixels[to + 1] = byteOf[levelOf(gain * green)];
      pixels[to + 2] = byteOf[levelOf(gain * blue)];
    }
    return pixels;
  };
}
