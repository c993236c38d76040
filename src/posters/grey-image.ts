import type { Frame } from "../tracking/types.js";

/** Grey levels from 0 to 255, top row first. */
export interface GreyImage {
  readonly width: number;
  readonly height: number;
  readonly data: Float32Array;
}

/** Pixels along the shorter side of a pyramid's last level, at least: room for a few patches. */
const SMALLEST_SIDE = 48;

export function greyImage(width: number, height: number): GreyImage {
  return { width, height, data: new Float32Array(width * height) };
}

export function greyAt(rgba: Frame["data"], at: number): number {
  return (77 * rgba[at] + 150 * rgba[at + 1] + 29 * rgba[at + 2]) / 256;
}

/** Bilinear. The place must lie inside the image, short of its last row and column. */
export function sample({ width, data }: GreyImage, u: number, v: number): number {
  const column = u | 0;
  const row = v | 0;
  const at = row * width + column;
  const top = data[at] + (u - column) * (data[at + 1] - data[at]);
  const bottom = data[at + width] + (u - column) * (data[at + width + 1] - data[at + width]);
  return top + (v - row) * (bottom - top);
}

/** Each new pixel is the mean of the area that it covers. */
export function shrink(image: GreyImage, width: number, height: number): GreyImage {
  return shrinkAndTranspose(shrinkAndTranspose(image, width), height);
}

function shrinkAndTranspose({ width, height, data }: GreyImage, newWidth: number): GreyImage {
  const result = greyImage(height, newWidth);
  const step = width / newWidth;
  for (let column = 0; column < newWidth; column++) {
    const [from, to] = [column * step, Math.min(width, (column + 1) * step)];
    for (let source = Math.floor(from); source < to; source++) {
      const share = (Math.min(to, source + 1) - Math.max(from, source)) / step;
      for (let row = 0; row < height; row++) result.data[column * height + row] += share * data[row * width + source];
    }
  }
  return result;
}

/** A frame in grey, and halved again and again. Its memory serves frame after frame. */
export class GreyPyramid {
  levels: GreyImage[] = [];

  fits({ width, height }: Frame): boolean {
    return this.levels[0]?.width === width && this.levels[0].height === height;
  }

  load(frame: Frame): void {
    if (!this.fits(frame)) {
      this.levels = [greyImage(frame.width, frame.height)];
      for (let level = 1; Math.min(frame.width, frame.height) >> level >= SMALLEST_SIDE; level++) {
        this.levels.push(greyImage(frame.width >> level, frame.height >> level));
      }
    }
    const { data } = this.levels[0];
    const rgba = frame.data;
    for (let at = 0; at < data.length; at++) data[at] = greyAt(rgba, 4 * at);
    for (let level = 1; level < this.levels.length; level++) halve(this.levels[level - 1], this.levels[level]);
  }
}

function halve({ width, data }: GreyImage, half: GreyImage): void {
  const halved = half.data;
  for (let row = 0, to = 0; row < half.height; row++) {
    for (let at = 2 * row * width, end = to + half.width; to < end; at += 2, to++) {
      halved[to] = (data[at] + data[at + 1] + data[at + width] + data[at + width + 1]) / 4;
    }
  }
}

/** A pixel coordinate of an image, in the one that is `factor` times as large. */
export function rescale(coordinate: number, factor: number): number {
  return (coordinate + 0.5) * factor - 0.5;
}
