import { readdirSync } from "node:fs";
import { join } from "node:path";
import sharp, { type Sharp } from "sharp";
import { clamp, times, type Vector } from "./math.js";
import type { Random } from "./random.js";

/** Three sRGB bytes a pixel. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array;
}

export const toLinear = (x: number): number => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);
export const toSrgb = (x: number): number => (x <= 0.0031308 ? x * 12.92 : 1.055 * x ** (1 / 2.4) - 0.055);
export const LINEAR = Float32Array.from({ length: 256 }, (_, i) => toLinear(i / 255));
export const css = (colour: Vector): string => `rgb(${colour.map((x) => Math.round(255 * toSrgb(clamp(x, 0, 1))))})`;

/** A linear colour. Products favour red, yellow, blue and the greys. */
export function paint(random: Random, greyShare = 0.25): Vector {
  if (random.chance(greyShare)) {
    const grey = random.pick([0.015, 0.03, 0.08, 0.3, 0.65, 0.8]);
    return times(3, () => grey * random.range(0.93, 1.07));
  }
  const hue = random.chance(0.55)
    ? random.pick([0, 0, 0.4, 0.85, 0.85, 3.6, 3.7]) + random.within(0.12)
    : random.range(0, 6);
  const saturation = 0.93 - 0.7 * random.next() ** 2;
  const value = 0.93 - 0.6 * random.next() ** 1.6;
  return [5, 3, 1].map((n) =>
    toLinear(value * (1 - saturation * clamp(Math.min((n + hue) % 6, 4 - ((n + hue) % 6)), 0, 1))),
  );
}

export const open = ({ width, height, data }: Picture): Sharp => sharp(data, { raw: { width, height, channels: 3 } });

export async function toPicture(image: Sharp): Promise<Picture> {
  const { data, info } = await image.removeAlpha().toColourspace("srgb").raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data: new Uint8Array(data) };
}

export function drawSvg(width: number, height: number, content: string): Promise<Picture> {
  return toPicture(
    sharp(Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${content}</svg>`)),
  );
}

export function fill(width: number, height: number, colourAt: (u: number, v: number) => Vector): Picture {
  const data = new Uint8Array(3 * width * height);
  for (let i = 0; i < width * height; i++) {
    const colour = colourAt((i % width) / width, Math.floor(i / width) / height);
    for (let c = 0; c < 3; c++) data[3 * i + c] = 255 * Math.sqrt(clamp(colour[c], 0, 1));
  }
  return { width, height, data };
}

export async function readPhotos(folder: string): Promise<Picture[]> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(jpe?g|png)$/i.test(name))
    .sort();
  if (!names.length) throw new Error(`${folder}: no JPEG or PNG files`);
  return Promise.all(
    names.map((name) =>
      toPicture(sharp(join(folder, name)).resize(1280, 1280, { fit: "inside", withoutEnlargement: true })),
    ),
  );
}

/** Overlapping shapes of all sizes have about the statistics of a photograph. */
export function deadLeaves(random: Random): Promise<Picture> {
  const leaves = times(700, (i) => {
    const [w, h] = times(2, () => (random.scale(0.3, 3) * 500) / (i + 1) ** 0.55);
    const place = `translate(${random.range(0, 800)} ${random.range(0, 600)}) rotate(${random.pick([0, 8, random.range(0, 180)])})`;
    return `<rect x="${-w / 2}" y="${-h / 2}" width="${w}" height="${h}" rx="${random.pick([0, w])}" transform="${place}" fill="${css(paint(random, 0.6))}" opacity="${random.range(0.4, 1)}"/>`;
  });
  return drawSvg(800, 600, `<rect width="800" height="600" fill="#777"/>${leaves.join("")}`);
}

/** A piece of a photograph, at times mirrored or in other hues, so that a few photographs go a long way. */
export async function crop(
  random: Random,
  photos: Picture[],
  width: number,
  height: number,
  least = 0.5,
): Promise<Picture> {
  const photo = photos.length ? random.pick(photos) : await deadLeaves(random);
  const zoom = Math.min(photo.width / width, photo.height / height) * random.range(least, 1);
  const [w, h] = [Math.ceil(width * zoom), Math.ceil(height * zoom)];
  const piece = open(photo).extract({
    left: random.int(0, photo.width - w),
    top: random.int(0, photo.height - h),
    width: w,
    height: h,
  });
  const picture = await toPicture(piece.resize(width, height, { fit: "fill" }).flop(random.chance(0.5)));
  if (random.chance(0.7)) return picture;
  const order = random.shuffled([0, 1, 2]);
  return { width, height, data: picture.data.map((_, i, data) => data[i - (i % 3) + order[i % 3]]) };
}

const pyramids = new WeakMap<Picture, Picture[]>();

export function pyramid(picture: Picture): Picture[] {
  const levels = pyramids.get(picture) ?? [picture];
  for (let last = levels[levels.length - 1]; Math.min(last.width, last.height) > 16; levels.push(last)) {
    const [width, height, row, from] = [last.width >> 1, last.height >> 1, 3 * last.width, last.data];
    const data = new Uint8Array(3 * width * height);
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        for (let c = 0, j = 2 * y * row + 6 * x; c < 3; c++, j++)
          data[i++] = (from[j] + from[j + 3] + from[j + row] + from[j + row + 3] + 2) >> 2;
      }
    }
    last = { width, height, data };
  }
  pyramids.set(picture, levels);
  return levels;
}

/** The linear colour at a place in a picture that repeats. */
export function sample({ width, height, data }: Picture, uv: Float64Array, out: Float32Array): void {
  const linear = LINEAR;
  const x = (uv[0] - Math.floor(uv[0])) * width + 0.5;
  const y = (uv[1] - Math.floor(uv[1])) * height + 0.5;
  const column = x | 0;
  const row = y | 0;
  const right = x - column;
  const down = y - row;
  const x0 = 3 * ((column || width) - 1);
  const x1 = column < width ? 3 * column : 0;
  const y0 = 3 * width * ((row || height) - 1);
  const y1 = row < height ? 3 * width * row : 0;
  for (let c = 0; c < 3; c++) {
    const top = linear[data[y0 + x0 + c]] * (1 - right) + linear[data[y0 + x1 + c]] * right;
    out[c] = top * (1 - down) + (linear[data[y1 + x0 + c]] * (1 - right) + linear[data[y1 + x1 + c]] * right) * down;
  }
}
