// The engine's textures only repeat. One that clamps or mirrors is redrawn so that repeating it looks the same.
import type { MeshTexture } from "../../geometry/mesh-colours.js";
import type { Wrap } from "./draft.js";
import { MAX_TEXTURE_SIDE } from "./texture-size.js";

/** The stretch of one texture coordinate that a redrawn texture covers. */
export interface Span {
  readonly start: number;
  readonly length: number;
  readonly wrap: Wrap;
}

/** Exporters round, and that is no reason to redraw. */
const SLACK = 1e-3;

/** For coordinates from `least` to `most`. */
export function spanOf(wrap: Wrap, least: number, most: number): Span {
  if (wrap === "repeat" || (least > -SLACK && most < 1 + SLACK)) return { start: 0, length: 1, wrap: "repeat" };
  if (wrap === "mirror") return { start: 0, length: 2, wrap };
  // Quarters let materials share a drawing, and the margin keeps the far border from bleeding in.
  const start = Math.min(Math.floor(4 * least - SLACK) / 4, 0);
  return { start, length: Math.max(Math.ceil(4 * most + SLACK) / 4, 1) - start, wrap };
}

/** For each pixel along a redrawn side, the first and the last of the pixels that it averages. */
function sourcePixels(size: number, { start, length, wrap }: Span): [number, number][] {
  const count = Math.min(Math.round(size * length), MAX_TEXTURE_SIDE);
  const pixelAt = (position: number): number => {
    const unwrapped = start + (length * position) / count;
    const coordinate = wrap === "mirror" && unwrapped > 1 ? 2 - unwrapped : unwrapped;
    return Math.max(0, Math.min(size - 1, Math.floor(coordinate * size)));
  };
  return Array.from({ length: count }, (_, i) => {
    const [first, last] = [pixelAt(i + 0.25), pixelAt(i + 0.75)];
    return first < last ? [first, last] : [last, first];
  });
}

export function redraw(texture: MeshTexture, across: Span, down: Span): MeshTexture {
  if (across.wrap === "repeat" && down.wrap === "repeat") return texture;
  const [columns, rows] = [sourcePixels(texture.width, across), sourcePixels(texture.height, down)];
  const data = new Uint8ClampedArray(4 * columns.length * rows.length);
  let at = 0;
  for (const [top, bottom] of rows) {
    for (const [left, right] of columns) {
      for (let channel = 0; channel < 4; channel++) {
        let sum = 0;
        for (let y = top; y <= bottom; y++) {
          for (let x = left; x <= right; x++) sum += texture.data[4 * (y * texture.width + x) + channel];
        }
        data[at++] = sum / ((bottom - top + 1) * (right - left + 1));
      }
    }
  }
  return { width: columns.length, height: rows.length, data };
}
