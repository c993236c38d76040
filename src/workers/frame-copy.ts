import type { TurnableFrame } from "../input/bitmaps.js";

function swapRedAndBlue(pixels: Int32Array): void {
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at];
    pixels[at] = (pixel & 0xff00ff00) | ((pixel & 0xff) << 16) | ((pixel >> 16) & 0xff);
  }
}

/** Copies a bitmap's RGBA bytes through a video frame. Says no if they are not stored plain and upright. */
export async function copyPixels(bitmap: ImageBitmap, data: Uint8ClampedArray): Promise<boolean> {
  const frame: TurnableFrame = new VideoFrame(bitmap, { timestamp: 0 });
  try {
    const order = frame.format?.slice(0, 3);
    // A photo's bitmap keeps its EXIF orientation aside, and only drawing applies it.
    if ((order !== "RGB" && order !== "BGR") || frame.rotation || frame.flip) return false;
    // Asked to convert the format, Chromium would wait for all that the GPU has yet to draw.
    await frame.copyTo(data, { layout: [{ offset: 0, stride: 4 * bitmap.width }] });
    if (order === "BGR") swapRedAndBlue(new Int32Array(data.buffer));
    return true;
  } finally {
    frame.close();
  }
}
