import { compress } from "./compression.js";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** 8 bits of grey, with the usual compression and filters, not interlaced. */
const FORMAT = [8, 0, 0, 0, 0];

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
}

function crcOf(bytes: readonly number[]): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

export function pngChunk(type: string, content: Iterable<number>): number[] {
  const named = [...new TextEncoder().encode(type), ...content];
  return [...bigEndian(named.length - type.length), ...named, ...bigEndian(crcOf(named))];
}

/** A PNG file of the red channel of RGBA pixels. A library for this would cost each app 4 kB. */
export async function toGreyPng(width: number, height: number, rgba: ArrayLike<number>): Promise<Uint8Array> {
  // Each row starts with its filter, which is none.
  const rows = new Uint8Array((width + 1) * height);
  for (let pixel = 0; pixel < width * height; pixel++) rows[pixel + Math.floor(pixel / width) + 1] = rgba[4 * pixel];
  const header = pngChunk("IHDR", [...bigEndian(width), ...bigEndian(height), ...FORMAT]);
  return Uint8Array.from([...SIGNATURE, ...header, ...pngChunk("IDAT", await compress(rows)), ...pngChunk("IEND", [])]);
}
