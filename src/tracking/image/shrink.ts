import type { Box } from "../../geometry/box.js";
import { TILE } from "../../kernels/layout.js";
import type { Address, Kernels } from "../kernels.js";
import type { Frame } from "../types.js";

/** From this ratio of sizes on, averaging four whole pixels is as exact as interpolating, and much quicker. */
export const AVERAGING_RATIO = 1.99;

/** A frame coordinate a quarter of an output pixel before (even `tap`) or after the centre of pixel `tap / 2`. */
function coordinateOf(tap: number, ratio: number): number {
  return Math.floor((tap + 0.5) * 0.5 * ratio);
}

/** Makes the tracking image from frames of one width. Copying a whole frame would cost more than tracking it. */
export class Shrinker {
  private readonly rows: Address;
  private readonly taps: Address;

  constructor(
    private readonly kernels: Kernels,
    readonly frameWidth: number,
    readonly width: number,
  ) {
    const tapOffset = (_: unknown, tap: number): number =>
      4 * Math.min(frameWidth - 1, coordinateOf(tap, frameWidth / width));
    this.rows = kernels.call.allocate(2 * 4 * frameWidth);
    this.taps = kernels.upload(Int32Array.from({ length: 2 * (width + TILE) }, tapOffset));
  }

  fill({ left, top, right, bottom }: Box, { data }: Frame, ratioY: number): void {
    const { rows, taps, frameWidth } = this;
    const { call } = this.kernels;
    const memory = new Uint8Array(call.memory.buffer);
    const { buffer, byteOffset } = data;
    const rowBytes = 4 * frameWidth;
    const first = 4 * coordinateOf(2 * left, frameWidth / this.width);
    const bytes = 4 * coordinateOf(2 * right - 1, frameWidth / this.width) + 4 - first;
    for (let tap = 2 * top; tap < 2 * bottom; tap++) {
      const part = new Uint8Array(buffer, byteOffset + coordinateOf(tap, ratioY) * rowBytes + first, bytes);
      memory.set(part, rows + (tap & 1) * rowBytes + first);
      if (tap & 1) call.shrinkRow(tap >> 1, left, right, rows, rows + rowBytes, taps);
    }
  }

  dispose(): void {
    this.kernels.call.release(this.rows);
    this.kernels.call.release(this.taps);
  }
}
