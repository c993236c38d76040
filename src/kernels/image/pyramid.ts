// The current frame in colour and grey, halved level by level. Only the areas asked for are filled in.
import { LEVELS, TILE } from "../layout";
import { allocate, recordAt, release } from "../memory";

@unmanaged
export class Level {
  /** RGBA. */
  colour: usize;
  grey: usize;
  width: i32;
  height: i32;
  /** Pixels from one row to the next. */
  stride: i32;
  /** This level's pixels per full-size pixel. */
  scale: f32;
}

const levels = memory.data(LEVELS * offsetof<Level>(), 16);

export function levelAt(index: i32): Level {
  return recordAt<Level>(levels, index);
}

/** A full-size coordinate at this level; pixel centres are whole numbers at both. */
export function toLevel(level: Level, coordinate: f32): f32 {
  return (coordinate + 0.5) * level.scale - 0.5;
}

export function fromLevel(level: Level, coordinate: f32): f32 {
  return (coordinate + 0.5) / level.scale - 0.5;
}

/** Whether a box of these half sizes fits around a point of the level, with room to interpolate. */
export function isInside(level: Level, x: f32, y: f32, reachX: f32, reachY: f32): bool {
  return x >= reachX && y >= reachY && x + reachX < <f32>(level.width - 1) && y + reachY < <f32>(level.height - 1);
}

/** Returns the address of the full-size colour image, whose rows are padded to whole tiles. */
export function resizePyramid(width: i32, height: i32): usize {
  const paddedWidth = (width + TILE - 1) & -TILE;
  const paddedHeight = (height + TILE - 1) & -TILE;
  for (let index = 0; index < LEVELS; index++) {
    const level = levelAt(index);
    release(level.colour);
    release(level.grey);
    level.width = width >> index;
    level.height = height >> index;
    level.stride = paddedWidth >> index;
    level.scale = <f32>1 / <f32>(1 << index);
    const pixels = level.stride * ((paddedHeight >> index) + 1);
    level.colour = allocate(pixels * 4);
    level.grey = allocate(pixels);
  }
  return levelAt(0).colour;
}

/** Fills every level from the full-size colours. The bounds are multiples of `TILE`. */
export function buildPyramid(left: i32, top: i32, right: i32, bottom: i32, inGrey: bool, isBgr: bool): void {
  for (let index = 0; index < LEVELS; index++) {
    const level = levelAt(index);
    for (let y = top >> index; y < bottom >> index; y++) {
      if (index > 0) halveRow(levelAt(index - 1), level, y, left >> index, right >> index);
      else if (isBgr) swapRedAndBlue(level, y, left, right);
      greyRow(level, y, left >> index, right >> index);
      if (inGrey && index === 0) dropColour(level, y, left, right);
    }
  }
}

function swapRedAndBlue(level: Level, y: i32, left: i32, right: i32): void {
  const row = level.colour + <usize>((y * level.stride) << 2);
  for (let at = row + <usize>(left << 2), end = row + <usize>(right << 2); at < end; at += 16) {
    const pixels = v128.load(at);
    v128.store(at, i8x16.shuffle(pixels, pixels, 2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15));
  }
}

function dropColour(level: Level, y: i32, left: i32, right: i32): void {
  for (let pixel = <usize>(y * level.stride + left), end = pixel + <usize>(right - left); pixel < end; pixel += 4) {
    const greys = v128.load32_zero(level.grey + pixel);
    v128.store(
      level.colour + (pixel << 2),
      i8x16.swizzle(greys, i8x16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3)),
    );
  }
}

function halveRow(source: Level, target: Level, y: i32, left: i32, right: i32): void {
  const rowBytes = <usize>(source.stride << 2);
  let from = source.colour + <usize>(2 * y) * rowBytes + <usize>(left << 3);
  const row = target.colour + <usize>((y * target.stride) << 2);
  for (let to = row + <usize>(left << 2), end = row + <usize>(right << 2); to < end; to += 16, from += 32) {
    const first = i8x16.avgr_u(v128.load(from), v128.load(from + rowBytes));
    const second = i8x16.avgr_u(v128.load(from, 16), v128.load(from + rowBytes, 16));
    const even = v128.shuffle<u32>(first, second, 0, 2, 4, 6);
    const odd = v128.shuffle<u32>(first, second, 1, 3, 5, 7);
    v128.store(to, i8x16.avgr_u(even, odd));
  }
}

/** (R + 2G + B) / 4 in the low byte of each pixel. */
function greyOf(pixels: v128, lowByte: v128): v128 {
  const redBlue = i8x16.avgr_u(pixels, i32x4.shr_u(pixels, 16));
  return v128.and(i8x16.avgr_u(redBlue, i32x4.shr_u(pixels, 8)), lowByte);
}

function greyRow(level: Level, y: i32, left: i32, right: i32): void {
  const lowByte = i32x4.splat(255);
  let from = level.colour + <usize>((y * level.stride + left) << 2);
  const row = level.grey + <usize>(y * level.stride);
  for (let to = row + <usize>left, end = row + <usize>right; to < end; to += 8, from += 32) {
    const words = i16x8.narrow_i32x4_u(greyOf(v128.load(from), lowByte), greyOf(v128.load(from, 16), lowByte));
    v128.store64_lane(to, i8x16.narrow_i16x8_u(words, words), 0);
  }
}
