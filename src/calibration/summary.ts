import type { CalibrationResult } from "./types.js";

/** A result in words, as pairs of a heading and its text. */
export function summarize(result: CalibrationResult): [heading: string, text: string][] {
  const { board, views, fieldOfView, standardDeviations: deviations, intrinsics, intrinsicsDist } = result;
  const { width, height, fx, fy, cx, cy, calibrationError, quality } = intrinsicsDist;
  const pair = (x: number, y: number): string => `${x.toFixed(1)}, ${y.toFixed(1)} px`;
  const dropped = views.dropped ? `, ${views.dropped} dropped for not fitting the others` : "";
  const distortion = intrinsics.quality === "good" ? "slight" : 'needs "undistort": true';
  return [
    ["Board", `${board.columns}×${board.rows} inner corners`],
    ["Views", `${views.used} used${dropped}`],
    ["Image", `${width}×${height} px`],
    ["Error", `${calibrationError.toFixed(2)} px (${quality})`],
    ["Field of view", `${fieldOfView.horizontal.toFixed(1)}° × ${fieldOfView.vertical.toFixed(1)}°`],
    ["Focal length", `${pair(fx * width, fy * height)} (± ${Math.max(deviations.fx, deviations.fy)})`],
    ["Centre", `${pair(cx * width - 0.5, cy * height - 0.5)} (± ${Math.max(deviations.cx, deviations.cy)})`],
    ["Distortion", distortion],
  ];
}
