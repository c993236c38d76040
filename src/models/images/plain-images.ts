// TGA and BMP, which older modelling tools favour. Browsers cannot decode the first, nor sharp either.
import type { MeshTexture } from "../../geometry/mesh-colours.js";
import { checkImageSize, shrinkTexture } from "../colours/texture-size.js";
import { viewOf } from "../scalars.js";
import { decodeBmp, isBmp } from "./bmp.js";
import { cutShort } from "./image-fault.js";

/** Pixels of one grey byte, or of blue, green and red bytes with or without a fourth. */
interface Rows {
  readonly width: number;
  readonly height: number;
  readonly pixelSize: number;
  readonly rowSize: number;
  readonly isTopFirst: boolean;
}

const TGA_HEADER_SIZE = 18;
const TGA_PACKED = 8;

function toTexture(stored: Uint8Array, { width, height, pixelSize, rowSize, isTopFirst }: Rows): MeshTexture {
  if (stored.length < rowSize * (height - 1) + width * pixelSize) throw cutShort();
  const data = new Uint8Array(4 * width * height).fill(255);
  const step = pixelSize > 1 ? 1 : 0;
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0, from = rowSize * (isTopFirst ? y : height - 1 - y); x < width; x++, from += pixelSize, to += 4) {
      data[to] = stored[from + 2 * step];
      data[to + 1] = stored[from + step];
      data[to + 2] = stored[from];
    }
  }
  return { width, height, data };
}

/** Each packet holds up to 128 pixels, or one pixel to repeat that often. */
function unpackRuns(packed: Uint8Array, size: number, pixelSize: number): Uint8Array {
  if (size > 128 * packed.length) throw cutShort();
  const pixels = new Uint8Array(size);
  for (let from = 0, to = 0; to < size; ) {
    const header = packed[from++];
    const length = ((header & 127) + 1) * pixelSize;
    const storedLength = header & 128 ? pixelSize : length;
    if (from + storedLength > packed.length) throw cutShort();
    for (let i = 0; i < length; i++) pixels[to++] = packed[from + (i % storedLength)];
    from += storedLength;
  }
  return pixels;
}

/** TGA has no signature, so its header must make sense. */
function decodeTga(bytes: Uint8Array): MeshTexture | undefined {
  const [idLength, hasPalette, type] = bytes;
  const [kind, pixelSize] = [type & ~TGA_PACKED, bytes[16] / 8];
  const isKnown = kind === 2 ? pixelSize === 3 || pixelSize === 4 : kind === 3 && pixelSize === 1;
  if (hasPalette || !isKnown) return undefined;
  const [width, height] = [12, 14].map((offset) => viewOf(bytes).getUint16(offset, true));
  if (!width || !height) return undefined;
  checkImageSize(width, height);
  const rowSize = width * pixelSize;
  const stored = bytes.subarray(TGA_HEADER_SIZE + idLength);
  const pixels = type & TGA_PACKED ? unpackRuns(stored, rowSize * height, pixelSize) : stored;
  return toTexture(pixels, { width, height, pixelSize, rowSize, isTopFirst: (bytes[17] & 32) > 0 });
}

/** Undefined for every other format, and for TGA with a palette. */
export function decodePlainImage(bytes: Uint8Array): MeshTexture | undefined {
  const image = isBmp(bytes) ? decodeBmp(bytes) : decodeTga(bytes);
  return image && shrinkTexture(image);
}
