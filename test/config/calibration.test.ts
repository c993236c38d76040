import { expect, test } from "vitest";
import { fitCalibration } from "../../src/config/cameras/calibration.js";

const CALIBRATION = { width: 800, height: 600, fx: 0.75, fy: 1.25, cx: 0.5, cy: 0.625, s: 0.125 };

test.each([
  ["its own size", 800, 600, { fx: 600, fy: 750, cx: 399.5, cy: 374.5, skew: 100 }],
  ["half the size", 400, 300, { fx: 300, fy: 375, cx: 199.5, cy: 187, skew: 50 }],
  ["a wider crop", 800, 450, { fx: 600, fy: 750, cx: 399.5, cy: 299.5, skew: 100 }],
  ["a turned device", 600, 800, { fx: 750, fy: 600, cx: 299.5, cy: 399.5, skew: 0 }],
])("a calibration is fitted to %s", (_, width, height, expected) => {
  expect(fitCalibration(CALIBRATION, width, height)).toEqual({ width, height, ...expected });
});

test("without one, pixels are square and the longer side sets the focal length", () => {
  expect(fitCalibration(undefined, 1000, 500)).toMatchObject({ fx: 830, fy: 830, cx: 499.5, cy: 249.5 });
  expect(fitCalibration(undefined, 500, 1000)).toMatchObject({ fx: 830, fy: 830, cx: 249.5, cy: 499.5 });
});

test.each([
  ["widened", [1440, 1080, 1125, 1500], [1920, 1080]],
  ["heightened", [720, 480, 1687.5, 1500], [720, 540], 1687.5],
  ["widened and turned", [1440, 1080, 1125, 1500], [1080, 1920]],
  ["widened out of portrait", [960, 1080, 750, 1500], [1920, 1080]],
])("a calibration of oblong pixels fits the image %s", (_, [width, height, fx, fy], shown, focalLength = 1500) => {
  const stored = { width, height, fx: fx / width, fy: fy / height, cx: 0.5, cy: 0.5 };
  const camera = fitCalibration(stored, ...shown);
  expect([camera.fx, camera.fy]).toEqual([expect.closeTo(focalLength), expect.closeTo(focalLength)]);
});
