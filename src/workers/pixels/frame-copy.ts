import type { TurnableFrame } from "../../input/bitmaps.js";

/** Copies a bitmap's bytes through a video frame, and gives their order. Nothing if they are not stored plain and upright. */
export async function copyPixels(bitmap: ImageBitmap, data: Uint8ClampedArray): Promise<"RGB" | "BGR" | undefined> {
  const frame: TurnableFrame = new VideoFrame(bitmap, { timestamp: 0 });
  try {
    const order = frame.format?.slice(0, 3);
    // A photo's bitmap keeps its EXIF orientation aside, and only drawing applies it.
    if ((order !== "RGB" && order !== "BGR") || frame.rotation || frame.flip) return undefined;
    // Asked to convert the format, Chromium would wait for all that the GPU has yet to draw.
    await frame.copyTo(data, { layout: [{ offset: 0, stride: 4 * bitmap.width }] });
    return order;
  } finally {
    frame.close();
  }
}
