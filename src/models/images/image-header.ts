import { viewOf } from "../scalars.js";

type Size = [width: number, height: number];

const PNG = 0x89504e47;
const JPEG = 0xffd8;
const BMP = 0x424d;
const GIF = 0x47494638;

function jpegSize(view: DataView): Size {
  for (let at = 2; at + 9 <= view.byteLength && view.getUint8(at) === 0xff; at += 2 + view.getUint16(at + 2)) {
    const marker = view.getUint8(at + 1);
    if (marker >= 0xc0 && marker <= 0xc3) return [view.getUint16(at + 7), view.getUint16(at + 5)];
  }
  return [0, 0];
}

/** What an image file says its size is, or zeros. WebP is left out, because it cannot exceed the limit. */
export function declaredImageSize(bytes: Uint8Array): Size {
  const view = viewOf(bytes);
  if (bytes.length < 26) return [0, 0];
  if (view.getUint32(0) === PNG) return [view.getUint32(16), view.getUint32(20)];
  if (view.getUint32(0) === GIF) return [view.getUint16(6, true), view.getUint16(8, true)];
  if (view.getUint16(0) === BMP) return [view.getInt32(18, true), Math.abs(view.getInt32(22, true))];
  return view.getUint16(0) === JPEG ? jpegSize(view) : [0, 0];
}
