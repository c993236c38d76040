import type { Frame } from "../tracking/types.js";
import { type GreyImage, greyAt, greyImage, shrink } from "./grey-image.js";
import type { Point } from "./homography.js";
import { patchPoints } from "./patch-points.js";

/** Pixels along the longer side. More would show only when a small part of the poster fills the frame. */
const LARGEST_SIDE = 1024;
const SMALLEST_SIDE = 16;
/** Pixels along the side of a square of the same area, at which a picture's detail is judged. */
export const TYPICAL_SIZE = 240;
/** With so many patches on its opaque parts, a picture needs none whose look depends on what is behind it. */
const AMPLE_PATCHES = 60;
const PAPER = 255;

/** The poster's picture in grey, at sizes a root of two apart. */
export class Picture {
  readonly levels: GreyImage[];
  /** Height over width. */
  readonly aspect: number;
  /** For each level, the centres of patches worth matching. Any first few are spread over the picture. */
  private readonly points: Point[][];

  constructor({ width, height, data }: Frame) {
    this.aspect = height / width;
    const [grey, opacity] = [greyImage(width, height), greyImage(width, height)];
    for (let at = 0; at < width * height; at++) {
      opacity.data[at] = data[4 * at + 3] / 255;
      grey.data[at] = PAPER + opacity.data[at] * (greyAt(data, 4 * at) - PAPER);
    }
    this.levels = levelsOf(grey);
    const opacities = opacity.data.some((value) => value < 1) ? levelsOf(opacity) : undefined;
    this.points = this.levels.map((level, index) => patchPoints(level, this.aspect, opacities?.[index]));
    if (opacities && this.pointsFor(this.widthAt(TYPICAL_SIZE)).length < AMPLE_PATCHES) {
      this.points = this.levels.map((level) => patchPoints(level, this.aspect));
    }
  }

  /** How many pixels wide it is when it has the area of a square of this side. */
  widthAt(size: number): number {
    return size / Math.sqrt(this.aspect);
  }

  /** The level nearest to this many pixels wide. */
  imageFor(width: number): GreyImage {
    return this.levels[this.levelFor(width)];
  }

  pointsFor(width: number): readonly Point[] {
    return this.points[this.levelFor(width)];
  }

  private levelFor(width: number): number {
    const level = Math.round(2 * Math.log2(this.levels[0].width / width));
    return level > 0 ? Math.min(level, this.levels.length - 1) : 0;
  }
}

function levelsOf(image: GreyImage): GreyImage[] {
  const { width, height } = image;
  const levels: GreyImage[] = [];
  let scale = Math.min(1, LARGEST_SIDE / Math.max(width, height));
  do {
    const source = levels.at(-2) ?? image;
    levels.push(shrink(source, Math.ceil(width * scale), Math.ceil(height * scale)));
    scale *= Math.SQRT1_2;
  } while (Math.min(width, height) * scale >= SMALLEST_SIDE);
  return levels;
}
