import sharp from "sharp";
import { NUMBER_SQUARES, rayCaster } from "./footage.js";
import { CALIBRATION } from "./object.js";

const { fx, fy, cx, cy } = CALIBRATION;
const FACE_BRIGHTNESS = [120, 230, 175];

/** Where an ideal lens would show what a lens with OpenCV's k1 shows at a point. */
function undistort(u: number, v: number, k1: number) {
  const [bentX, bentY] = [(u / CALIBRATION.width - cx) / fx, (v / CALIBRATION.height - cy) / fy];
  let stretch = 1;
  for (let round = 0; round < 6; round++) stretch = 1 + (k1 * (bentX ** 2 + bentY ** 2)) / stretch ** 2;
  return [((bentX / stretch) * fx + cx) * CALIBRATION.width, ((bentY / stretch) * fy + cy) * CALIBRATION.height];
}

/** A frame of the footage as a PNG file, with the object in one colour channel before a blue wall. */
export function renderPicture(frame: number, { k1 = 0, channel = 0 } = {}) {
  const { width, height } = CALIBRATION;
  const faceAt = rayCaster(frame);
  const pixels = Buffer.alloc(3 * width * height);
  for (let v = 0; v < height; v++) {
    for (let u = 0; u < width; u++) {
      const face = k1 ? faceAt(...undistort(u + 0.5, v + 0.5, k1)) : faceAt(u + 0.5, v + 0.5);
      pixels[3 * (v * width + u) + (face < 0 ? 2 : channel)] = FACE_BRIGHTNESS[face] ?? 90;
    }
  }
  NUMBER_SQUARES.forEach(({ x, y }, bit) => {
    for (let v = y - 6; v < y + 6; v++)
      pixels.fill(255 * ((frame >> bit) & 1), 3 * (v * width + x - 6), 3 * (v * width + x + 6));
  });
  return sharp(pixels, { raw: { width, height, channels: 3 } })
    .png()
    .toBuffer();
}

/** What the test server holds under /pictures/, an index page included. */
export async function renderPictures() {
  const pictures = { "bent.png": await renderPicture(0, { k1: 1.5, channel: 1 }) };
  for (const frame of [0, 2, 4, 7, 10]) pictures[`frame_${frame}.png`] = await renderPicture(frame);
  const links = Object.keys(pictures)
    .sort()
    .map((name) => `<a href="${name}">${name}</a>`);
  return { ...pictures, "": links.join("") };
}
