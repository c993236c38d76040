import { mkdirSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect } from "vitest";
import { BOARD_CAMERA } from "./chessboard.js";

export const imageOf = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } }).removeAlpha();

/** Writes `0.jpg`, `1.jpg`, … and gives their paths. */
export function writePhotos(folder, frames) {
  mkdirSync(folder, { recursive: true });
  return Promise.all(
    frames.map(async (frame, i) => {
      const path = join(folder, `${i}.jpg`);
      await imageOf(frame).jpeg({ quality: 90 }).toFile(path);
      return path;
    }),
  );
}

/** A .y4m video at 5 frames a second, which ffmpeg and Chromium's fake camera both play. */
export function toY4m(frames) {
  const [{ width, height }] = frames;
  const header = Buffer.from(`YUV4MPEG2 W${width} H${height} F5:1 Ip A1:1 C420jpeg\n`);
  const colours = Buffer.alloc((width * height) / 2, 128);
  const luma = ({ data }) => new Uint8Array(width * height).map((_, i) => 16 + (219 * data[4 * i]) / 255);
  return Buffer.concat([header, ...frames.flatMap((frame) => [Buffer.from("FRAME\n"), luma(frame), colours])]);
}

/** The focal length within 0.3 %, and the centre within a pixel. */
export function expectCamera({ width, height, fx, fy, cx, cy }, camera = BOARD_CAMERA) {
  expect([width, height]).toEqual([camera.width, camera.height]);
  expect(Math.abs((fx * width) / camera.fx - 1)).toBeLessThan(0.003);
  expect(Math.abs((fy * height) / camera.fy - 1)).toBeLessThan(0.003);
  expect(Math.hypot(cx * width - 0.5 - camera.cx, cy * height - 0.5 - camera.cy)).toBeLessThan(1);
}
