import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import sharp from "sharp";
import { expect } from "vitest";
import { NUMBER_SQUARES, rayCaster } from "./footage.js";
import { CALIBRATION, swingAt } from "./object.js";

/** Of intersection over union. A shift of two camera pixels falls below it. */
export const LINED_UP = 0.98;

/** Reads what the lab's canvas shows, given that the footage should cover it, or with `contain` fit into it. */
export async function readScreen(page, fit = "cover") {
  const png = Buffer.from((await page.evaluate(() => lab.snapshot())).split(",")[1], "base64");
  const { data, info } = await sharp(png).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const colourAt = (x: number, y: number) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
  const zoom = Math[fit === "cover" ? "max" : "min"](width / CALIBRATION.width, height / CALIBRATION.height);
  const left = (width - zoom * CALIBRATION.width) / 2;
  const top = (height - zoom * CALIBRATION.height) / 2;

  const bits = NUMBER_SQUARES.map(
    ({ x, y }) => colourAt(Math.floor(left + zoom * x), Math.floor(top + zoom * y))[1] > 128,
  );
  const frame = bits.reduce((sum, isSet, bit) => sum + (Number(isSet) << bit), 0);

  /** How well the green pixels cover the object of a frame. */
  const overlapWith = (shownFrame: number, leastGreen = 240) => {
    const faceAt = rayCaster(shownFrame);
    let both = 0;
    let either = 0;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const at = 4 * (y * width + x);
        const isDrawn = data[at] < 10 && data[at + 1] > leastGreen;
        const isReal = faceAt((x + 0.5 - left) / zoom, (y + 0.5 - top) / zoom) >= 0;
        both += Number(isDrawn && isReal);
        either += Number(isDrawn || isReal);
      }
    }
    return both / either;
  };
  const colours = () => Array.from({ length: width * height }, (_, at) => colourAt(at % width, Math.floor(at / width)));
  const shareOf = (isWanted) => colours().filter(isWanted).length / (width * height);
  /** The mean of all channels, in levels of 255. */
  const differenceFrom = (other) =>
    data.reduce((sum, value, at) => sum + Math.abs(value - other.data[at]), 0) / (3 * width * height);
  if (process.env.SCREENSHOTS)
    await writeFile(
      join(process.env.SCREENSHOTS, `${expect.getState().currentTestName.replace(/\W+/g, "-")}.png`),
      png,
    );
  return { frame, data, colourAt, overlapWith, shareOf, differenceFrom };
}

/** Waits until the mesh has been drawn on the object at both ends of its swing, which no fixed pose can be. */
export async function expectToFollow(page, fit = "cover") {
  const best = { left: 0, right: 0 };
  const look = async () => {
    const { frame, overlapWith } = await readScreen(page, fit);
    const end = swingAt(frame) < 0 ? "left" : "right";
    if (Math.abs(swingAt(frame)) > 0.5) best[end] = Math.max(best[end], overlapWith(frame));
    return Math.min(best.left, best.right);
  };
  await expect.poll(look).toBeGreaterThan(LINED_UP);
}
