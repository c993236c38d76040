import type { Frame } from "../tracking/types.js";

export type ImageType = "png" | "jpg";

/** Pixels along a picture's longer side. More detail than this is lost in any tracking image. */
export const PICTURE_SIZE = 2048;
/** Of 100. */
export const JPEG_QUALITY = 92;

/** A platform's image files. A failure's message gives only the cause. */
export interface ImageCodec {
  /** Upright, with its transparency, and shrunk to `PICTURE_SIZE`. */
  decode(file: Uint8Array): Promise<Frame>;
  /** Of opaque pixels. */
  encode(frame: Frame, type: ImageType): Promise<Uint8Array>;
}
