import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inScratchFolder } from "./clips.mjs";
import { BENCH_FOLDER } from "./scorer.mjs";

/** What OpenCV 4.6 finds in the same photographs, in pixels. */
const OPENCV = { fx: 532.8, fy: 532.9, cx: 342.5, cy: 233.9 };

/** Calibrates the camera of 13 real photographs, and compares it with OpenCV's result. */
export async function measureCalibration() {
  return inScratchFolder(async (folder) => {
    const output = join(folder, "camera.json");
    const command = ["dist/node/cli.js", "calibrate", join(BENCH_FOLDER, "chessboard"), "--output", output];
    execFileSync(process.execPath, command, { stdio: "pipe" });
    const { views, intrinsicsDist } = JSON.parse(readFileSync(output, "utf8"));
    const { width, height, fx, fy, cx, cy, k1, calibrationError } = intrinsicsDist;
    const focalOff = Math.max(Math.abs((fx * width) / OPENCV.fx - 1), Math.abs((fy * height) / OPENCV.fy - 1));
    const centreOffPx = Math.hypot(cx * width - 0.5 - OPENCV.cx, cy * height - 0.5 - OPENCV.cy);
    return {
      chessboard: { views: views.used, errorPx: calibrationError, focalOffPercent: 100 * focalOff, centreOffPx, k1 },
    };
  });
}
