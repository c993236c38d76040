import { blur } from "./filters.js";
import { times, type Vector } from "./math.js";
import { open, toSrgb } from "./pictures.js";
import { Random } from "./random.js";
import type { Rendering } from "./render.js";

/** The faults of one camera. */
export interface Sensor {
  exposure: number;
  balance: Vector;
  saturation: number;
  contrast: number;
  black: number;
  vignette: number;
  blur: number;
  sharpening: number;
  haloWidth: number;
  chromaBlur: number;
  noise: number;
  quality: number;
}

export function makeSensor(random: Random): Sensor {
  const cast = random.range(0.04, 0.25);
  return {
    exposure: random.chance(0.65) ? random.scale(0.7, 1.4) : random.scale(0.3, 2.4),
    balance: [1 + random.within(cast), 1 + random.within(cast / 2), 1 + random.within(cast)],
    saturation: random.chance(0.5) ? random.range(0.8, 1.2) : random.range(0.6, 1.6),
    contrast: random.range(-0.15, 0.7),
    black: random.chance(0.4) ? random.range(0, 0.13) : random.range(-0.06, 0.02),
    vignette: random.range(0, 0.45),
    blur: 0.4 + 1.1 * random.next() ** 2,
    sharpening: random.chance(0.65) ? random.range(0.2, 1.6) : 0,
    haloWidth: random.range(0.9, 1.8),
    chromaBlur: random.range(0.6, 2),
    noise: random.scale(0.003, 0.025),
    quality: random.int(60, 92),
  };
}

/** The gain that automatic exposure would choose: between a grey average and bright highlights. */
export function meter({ planes: [red, green, blue] }: Rendering): number {
  const levels = Float32Array.from(
    times(Math.floor(red.length / 97), (i) => 0.3 * red[97 * i] + 0.55 * green[97 * i] + 0.15 * blue[97 * i]),
  ).sort();
  const average = levels.reduce((a, b) => a + b) / levels.length;
  return Math.min(4, Math.sqrt((0.22 / average) * (0.65 / levels[Math.floor(0.97 * levels.length)])));
}

const STEPS = 4095;
const ENCODED = Float32Array.from({ length: STEPS + 1 }, (_, i) => toSrgb(i / STEPS));
const grainSource = new Random(0);
const GRAIN = Float32Array.from({ length: 1 << 16 }, () => grainSource.normal());

/** The JPEG file that a sensor makes of a rendering, which is used up. */
export function develop(
  random: Random,
  rendering: Rendering,
  sensor: Sensor,
  gain = meter(rendering),
): Promise<Buffer> {
  const [width, height] = [rendering.camera[4] | 0, rendering.camera[5] | 0];
  const { contrast, black, saturation, sharpening, noise } = sensor;
  const curve = ENCODED.map((x) => (x + contrast * (x * x * (3 - 2 * x) - x) - black) / (1 - black));
  const falloff = (4 * sensor.vignette) / (width * width + height * height);
  for (const [c, plane] of rendering.planes.entries()) {
    blur(plane, width, sensor.blur);
    const scale = STEPS * gain * sensor.exposure * sensor.balance[c];
    let state = random.int(1, 1e9) | 0;
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0; x < width; x++, i++) {
        const dimming = 1 - falloff * ((x - width / 2) * (x - width / 2) + (y - height / 2) * (y - height / 2));
        const value = curve[Math.min(curve.length - 1, (plane[i] * scale * dimming) | 0)];
        state = (Math.imul(state, 1664525) + 1013904223) | 0;
        plane[i] = value + noise * (1.4 - value) * GRAIN[state >>> 16];
      }
    }
  }
  // The three planes become luma and two colour differences.
  const [red, luma, blue] = rendering.planes;
  for (let i = 0; i < luma.length; i++) {
    luma[i] = 0.299 * red[i] + 0.587 * luma[i] + 0.114 * blue[i];
    red[i] = saturation * (red[i] - luma[i]);
    blue[i] = saturation * (blue[i] - luma[i]);
  }
  for (const plane of [red, blue]) blur(plane, width, sensor.chromaBlur);
  const soft = sharpening ? blur(luma.slice(), width, sensor.haloWidth) : luma;
  const data = new Uint8ClampedArray(3 * luma.length);
  for (let i = 0; i < luma.length; i++) {
    const sharp = luma[i] + sharpening * (luma[i] - soft[i]);
    data[3 * i] = 255 * (sharp + red[i]);
    data[3 * i + 1] = 255 * (sharp - 0.509 * red[i] - 0.194 * blue[i]);
    data[3 * i + 2] = 255 * (sharp + blue[i]);
  }
  return open({ width, height, data: new Uint8Array(data.buffer) })
    .jpeg({ quality: sensor.quality, chromaSubsampling: "4:2:0" })
    .toBuffer();
}
