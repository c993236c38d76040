import type { MeshTexture } from "../../geometry/mesh-colours.js";

/** Finer detail than this does not show in a tracking image. */
export const MAX_TEXTURE_SIDE = 1024;

/** 16,384 pixels square: the most that graphics cards take. */
const MAX_IMAGE_PIXELS = 2 ** 28;
const MAX_IMAGE_SIDE = 2 ** 15;

/** Refuses an image by what its header says, before memory is set aside for it. */
export function checkImageSize(width: number, height: number): void {
  if (width * height > MAX_IMAGE_PIXELS || Math.max(width, height) > MAX_IMAGE_SIDE) {
    throw new Error(`is too large: it has ${width} by ${height} pixels, and the limit is 16384 by 16384`);
  }
}

/** Averages each side down to the limit on its own: texture coordinates do not care for proportions. */
export function shrinkTexture(texture: MeshTexture): MeshTexture {
  const { width: fullWidth, height: fullHeight, data: full } = texture;
  const [width, height] = [Math.min(fullWidth, MAX_TEXTURE_SIDE), Math.min(fullHeight, MAX_TEXTURE_SIDE)];
  if (width === fullWidth && height === fullHeight) return texture;
  const [stepX, stepY] = [fullWidth / width, fullHeight / height];
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  const row = new Float32Array(4 * fullWidth);
  const overlap = (pixel: number, cell: number, step: number): number =>
    (Math.min(pixel + 1, (cell + 1) * step) - Math.max(pixel, cell * step)) / step;
  for (let y = 0; y < height; y++) {
    row.fill(0);
    for (let from = Math.floor(y * stepY); from < Math.min((y + 1) * stepY, fullHeight); from++) {
      const weight = overlap(from, y, stepY);
      for (let i = 0, at = from * row.length; i < row.length; i++) row[i] += weight * full[at + i];
    }
    for (let x = 0; x < width; x++) {
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let from = Math.floor(x * stepX); from < Math.min((x + 1) * stepX, fullWidth); from++) {
        const weight = overlap(from, x, stepX);
        red += weight * row[4 * from];
        green += weight * row[4 * from + 1];
        blue += weight * row[4 * from + 2];
      }
      const at = 4 * (y * width + x);
      data[at] = red;
      data[at + 1] = green;
      data[at + 2] = blue;
    }
  }
  return { width, height, data };
}
