// Windows bitmaps: with a palette, packed in runs or not, or with 16, 24 or 32 bits a pixel. Transparency is ignored.
import type { MeshTexture } from "../../geometry/mesh-colours.js";
import { checkImageSize } from "../colours/texture-size.js";
import { viewOf } from "../scalars.js";
import { cutShort } from "./image-fault.js";

/** Offsets in the file. */
const AT = { pixels: 10, infoSize: 14, width: 18, height: 22, bits: 28, compression: 30, masks: 54 };
const LEAST_INFO_SIZE = 40;
const COMPRESSION = { none: 0, runsOfBytes: 1, masks: 3 };
const BITS_BY_COMPRESSION: Readonly<Record<number, readonly number[]>> = {
  [COMPRESSION.none]: [1, 4, 8, 16, 24, 32],
  [COMPRESSION.runsOfBytes]: [8],
  [COMPRESSION.masks]: [16, 32],
};
/** What follows a zero in packed rows. Any higher number counts pixels that are stored as they are. */
const ESCAPE = { endOfRow: 0, endOfImage: 1, skip: 2 };
const MAX_RUN = 255;
const MASKS_OF_16_BITS = [0x7c00, 0x3e0, 0x1f];
const MASKS_OF_BYTES = [0xff0000, 0xff00, 0xff];

export function isBmp(bytes: Uint8Array): boolean {
  return bytes[0] === 0x42 && bytes[1] === 0x4d;
}

function unpackRuns(packed: Uint8Array, rowSize: number, height: number): Uint8Array {
  if (rowSize * height > MAX_RUN * packed.length) throw cutShort();
  const rows = new Uint8Array(rowSize * height);
  for (let from = 0, x = 0, y = 0; y < height; ) {
    if (from + 2 > packed.length) throw cutShort();
    const count = packed[from++];
    const value = packed[from++];
    if (count) for (let i = 0; i < count && x < rowSize; i++) rows[y * rowSize + x++] = value;
    else if (value === ESCAPE.endOfImage) break;
    else if (value === ESCAPE.endOfRow) [x, y] = [0, y + 1];
    else if (value === ESCAPE.skip) [x, y] = [x + packed[from++], y + packed[from++]];
    else {
      for (let i = 0; i < value && x < rowSize; i++) rows[y * rowSize + x++] = packed[from + i];
      from += value + (value % 2);
    }
  }
  return rows;
}

function littleEndian(bytes: Uint8Array, at: number, size: number): number {
  let value = 0;
  for (let i = 0; i < size; i++) value |= bytes[at + i] << (8 * i);
  return value;
}

/** Undefined for the rare kinds: OS/2's, runs of four bits, and those that wrap a JPEG or PNG. */
export function decodeBmp(bytes: Uint8Array): MeshTexture | undefined {
  if (bytes.length < AT.masks) throw cutShort();
  const field = (offset: number): number => viewOf(bytes).getInt32(offset, true);
  const [width, height, bits] = [field(AT.width), Math.abs(field(AT.height)), bytes[AT.bits]];
  const compression = field(AT.compression);
  const isKnown = field(AT.infoSize) >= LEAST_INFO_SIZE && BITS_BY_COMPRESSION[compression]?.includes(bits);
  if (!isKnown || width < 1 || !height) return undefined;
  checkImageSize(width, height);
  const rowSize = 4 * Math.ceil((width * bits) / 32);
  const stored = bytes.subarray(field(AT.pixels) >>> 0);
  const rows = compression === COMPRESSION.runsOfBytes ? unpackRuns(stored, rowSize, height) : stored;
  if (rows.length < rowSize * (height - 1) + (width * bits) / 8) throw cutShort();

  const palette = AT.infoSize + field(AT.infoSize);
  const colourAt = (row: number, x: number): number => {
    if (bits > 8) return littleEndian(rows, row + (x * bits) / 8, bits / 8);
    const index = (rows[row + ((x * bits) >> 3)] >> (8 - bits - ((x * bits) & 7))) & ((1 << bits) - 1);
    return littleEndian(bytes, palette + 4 * index, 3);
  };
  const usualMasks = bits === 16 ? MASKS_OF_16_BITS : MASKS_OF_BYTES;
  const masks =
    compression === COMPRESSION.masks ? [0, 4, 8].map((i) => littleEndian(bytes, AT.masks + i, 4) >>> 0) : usualMasks;
  const isTopFirst = field(AT.height) < 0;
  const data = new Uint8Array(4 * width * height).fill(255);
  for (let y = 0, to = 0; y < height; y++) {
    const row = rowSize * (isTopFirst ? y : height - 1 - y);
    for (let x = 0; x < width; x++, to += 4) {
      const colour = colourAt(row, x);
      for (let i = 0; i < 3; i++) data[to + i] = (255 * ((colour & masks[i]) >>> 0)) / masks[i] + 0.5;
    }
  }
  return { width, height, data };
}
