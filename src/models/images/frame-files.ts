// The files of an image sequence that a platform's own decoders do not read.
import type { MeshTexture } from "../../geometry/mesh-colours.js";
import { decodeBmp, isBmp } from "./bmp.js";
import { decodeNetpbm, isNetpbm } from "./netpbm.js";

const VIDEO_ADVICE = 'is a video, not an image; give its source the type "video"';
const HEIC_ADVICE =
  'is a HEIC image, which cannot be decoded here; convert the frames to JPEG or PNG, or set an iPhone\'s camera to "Most Compatible"';

const VIDEO_NAME = /\.(mp4|m4v|mov|mkv|webm|avi|mpe?g|m2?ts|ts|wmv|flv|3gp|ogv|mxf|y4m)$/i;
/** MP4 and QuickTime, AVI, and Matroska with WebM. AVIF images start like MP4. */
const VIDEO_START = /^(.{4}(ftyp(?!avi|mif1)|moov|mdat|wide)|RIFF.{4}AVI |.E\xdf\xa3)/s;
const HEIC_START = /^.{4}ftyp(.{4})*(hei[cxms]|hev[cx])/s;
const START_LENGTH = 32;

/** BMP, PGM and PPM at their full size. Undefined for other formats. A failure's message gives only the cause. */
export function decodeFrameFile(bytes: Uint8Array): MeshTexture | undefined {
  if (isBmp(bytes)) return decodeBmp(bytes);
  return isNetpbm(bytes) ? decodeNetpbm(bytes) : undefined;
}

/** What to do with a file whose name shows that it is no image. */
export function adviceForName(name: string): string | undefined {
  return VIDEO_NAME.test(name) ? VIDEO_ADVICE : undefined;
}

/** What to do with a file that no decoder has read, if its kind is known. */
export function adviceForContent(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, START_LENGTH));
  if (HEIC_START.test(start)) return HEIC_ADVICE;
  return VIDEO_START.test(start) ? VIDEO_ADVICE : undefined;
}
