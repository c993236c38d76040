// A level's thin edges as a byte a pixel.
import { roundToInt } from "../lanes";
import { LEVELS } from "../layout";
import { allocate, recordAt, release, setIntAt } from "../memory";
import { Level } from "./pyramid";

@unmanaged
export class Ridges {
  /** Strength in the upper four bits, and direction in sixteenths of a half turn in the lower. */
  pixels: usize;
  /** For each direction and each place on a line: the bytes from the line's point to that place. */
  lines: usize;
  stride: i32;
  height: i32;
  isBuilt: bool;
  padding: i8;
  morePadding: i16;
}

const DIRECTIONS = 16;
/** A line has eight places behind its point, nearest first, and then the point's own pixel and seven before it. */
export const PLACES = 16;
const LINE_BYTES: usize = DIRECTIONS * PLACES * 4;
/** Blank pixels around the map. */
const BORDER = 9;

const maps = memory.data(LEVELS * offsetof<Ridges>(), 16);

export function ridgesOf(levelIndex: i32): Ridges {
  return recordAt<Ridges>(maps, levelIndex);
}

export function clearRidges(ridges: Ridges, level: Level): void {
  const stride = level.width + 2 * BORDER;
  const bytes = stride * (level.height + 2 * BORDER);
  if (ridges.stride === stride && ridges.height === level.height) {
    memory.fill(ridges.pixels, 0, bytes);
    return;
  }
  release(ridges.lines);
  ridges.lines = allocate(LINE_BYTES + bytes);
  ridges.pixels = ridges.lines + LINE_BYTES;
  ridges.stride = stride;
  ridges.height = level.height;
  for (let index = 0; index < DIRECTIONS * PLACES; index++) {
    const angle = (<f32>(index / PLACES) * Mathf.PI) / <f32>DIRECTIONS;
    const place = index % PLACES;
    const steps = place < 8 ? -1 - place : place - 8;
    setIntAt(
      ridges.lines,
      index,
      roundToInt(Mathf.sin(angle) * <f32>steps) * stride + roundToInt(Mathf.cos(angle) * <f32>steps),
    );
  }
}

export function ridgeAddress(ridges: Ridges, x: i32, y: i32): usize {
  return ridges.pixels + <usize>((y + BORDER) * ridges.stride + x + BORDER);
}
