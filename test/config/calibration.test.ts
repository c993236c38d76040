import { expect, test } from "vitest";
import { fitCalibration } from "../../src/config/calibration.js";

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
