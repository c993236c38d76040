// PGM and PPM, binary or as text, with up to 16 bits a sample.
import type { MeshTexture } from "../../geometry/mesh-colours.js";
import { checkImageSize } from "../colours/texture-size.js";
import { cutShort, unreadable } from "./image-fault.js";

const KINDS: Readonly<Record<string, { readonly channels: number; readonly isText: boolean }>> = {
  P2: { channels: 1, isText: true },
  P3: { channels: 3, isText: true },
  P5: { channels: 1, isText: false },
  P6: { channels: 3, isText: false },
};
const [LINE_FEED, RETURN, SPACE, COMMENT, ZERO, NINE] = [..."\n\r #09"].map((letter) => letter.charCodeAt(0));
const MAX_SAMPLE = 65_535;

const signatureOf = (bytes: Uint8Array): string => String.fromCharCode(bytes[0], bytes[1]);

export function isNetpbm(bytes: Uint8Array): boolean {
  return Object.hasOwn(KINDS, signatureOf(bytes));
}

export function decodeNetpbm(bytes: Uint8Array): MeshTexture {
  const { channels, isText } = KINDS[signatureOf(bytes)];
  let at = 2;
  const nextNumber = (): number => {
    for (let isComment = false; at < bytes.length && (isComment || bytes[at] <= SPACE || bytes[at] === COMMENT); at++) {
      isComment = bytes[at] === COMMENT || (isComment && bytes[at] !== LINE_FEED && bytes[at] !== RETURN);
    }
    if (at >= bytes.length) throw cutShort();
    const start = at;
    let value = 0;
    while (bytes[at] >= ZERO && bytes[at] <= NINE) value = 10 * value + bytes[at++] - ZERO;
    if (at === start) throw unreadable(`byte ${at} should start a number`);
    return value;
  };
  const [width, height, white] = [nextNumber(), nextNumber(), nextNumber()];
  if (!width || !height || !white || white > MAX_SAMPLE) {
    throw unreadable(`its header gives ${width} by ${height} pixels with values up to ${white}`);
  }
  checkImageSize(width, height);
  const sampleSize = white > 255 && !isText ? 2 : 1;
  const size = width * height * channels * sampleSize;
  // One blank ends the header, but programs on Windows write two.
  at += bytes[at] === RETURN && bytes[at + 1] === LINE_FEED && bytes.length - at - 2 >= size ? 2 : 1;
  if (bytes.length - at < size) throw cutShort();
  const nextBinary = (): number => (sampleSize === 2 ? 256 * bytes[at++] + bytes[at++] : bytes[at++]);
  const nextSample = isText ? nextNumber : nextBinary;
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let to = 0; to < data.length; to += 4) {
    for (let i = 0; i < 3; i++) data[to + i] = i < channels ? (255 * nextSample()) / white : data[to];
  }
  return { width, height, data };
}
