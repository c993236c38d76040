import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fitCalibration } from "../../src/config/cameras/calibration.js";
import { toFrameOptions } from "../../src/config/tracker-settings.js";
import { CommandError } from "../../src/errors/command-error.js";
import { damaged } from "../support/damage.js";
import { CALIBRATION, failure, load, messagesOf, withParameters } from "./load.js";

const fixture = (name) => readFileSync(`test/config/fixtures/calibration-${name}`, "utf8");
const [YAML, XML, JSON_STORAGE, ROS] = ["opencv.yml", "opencv.xml", "opencv.json.txt", "ros.yaml"].map(fixture);
const NAMED = JSON.parse(fixture("opencv-names.json"));
const IN_PIXELS = { ...NAMED, fx: 600, fy: 600, cx: 319.5, cy: 239.5 };
const DISTORTION = [0.1, -0.2, 0.001, 0.002, 0.3];
const rosWith = (coefficients) => ROS.replace("0, 0, 0, 0, 0]", `${coefficients}]`);
const MESSAGE = `height: 480\nwidth: 640\ndistortion_model: "plumb_bob"\nD: [${DISTORTION}]
K: [600.0, 0.0, 319.5, 0.0, 600.0, 239.5, 0.0, 0.0, 1.0]\nroi:\n  width: 0\n---\nheight: 480\n`;

const loadWith = (data, files) =>
  load({ ...withParameters(), input: { imageSources: [{ type: "camera", data }] } }, { files });
const loadFile = (lens, data = { undistort: true }) => loadWith({ calibrationURI: "lens", ...data }, { lens });

function expectTheLens({ imageSource, warnings }) {
  const camera = fitCalibration(imageSource.calibration, 640, 480);
  expect(camera).toMatchObject({ fx: expect.closeTo(600, 0), fy: 600, cx: 319.5, cy: 239.5, skew: 0 });
  expect(toFrameOptions(imageSource, {}, camera).distortion).toEqual(DISTORTION);
  expect(warnings).toEqual([]);
}

test.each([
  ["OpenCV's names", JSON.stringify(NAMED)],
  ["OpenCV's names in pixels", JSON.stringify(IN_PIXELS)],
  ["a database with OpenCV's names", JSON.stringify([{ deviceID: "A", intrinsicsDist: NAMED }])],
  ["OpenCV 5's YAML", YAML],
  ["OpenCV 4's YAML", YAML.replace("%YAML 1.2", "%YAML:1.0").replace("600.,", "6.0000000000000000e+02,")],
  ["OpenCV 2's YAML", YAML.replace("%YAML 1.2\n---", "%YAML:1.0")],
  ["OpenCV's XML", XML],
  [
    "its interactive tool's XML",
    XML.replace(/<image_width>.*_height>/s, "<cameraResolution>640 480</cameraResolution>"),
  ],
  ["OpenCV's JSON", JSON_STORAGE],
  ["ROS's YAML", rosWith(DISTORTION)],
  [
    "ROS's rational model with nothing in it",
    rosWith([...DISTORTION, 0, 0, 0]).replace("plumb_bob", "rational_polynomial"),
  ],
  ["no-break spaces", YAML.replaceAll(": ", ":\u00a0")],
  ["a CameraInfo message", MESSAGE],
  ["UTF-16 with CRLF", Buffer.from(`\ufeff${YAML.replaceAll("\n", "\r\n")}`, "utf16le")],
  [
    "lists of rows",
    JSON.stringify({
      image_size: [640, 480],
      mtx: [
        [600, 0, 319.5],
        [0, 600, 239.5],
        [0, 0, 1],
      ],
      dist: [DISTORTION],
    }),
  ],
])("a file with %s gives the lens", async (_, content) => {
  expectTheLens(await loadFile(content));
});

test.each([NAMED, IN_PIXELS])("so does the inline calibration %j", async (calibration) => {
  expectTheLens(await loadWith({ calibration, undistort: true }));
});

test.each([
  ['lens model "equidistant"', ROS.replace("plumb_bob", "equidistant")],
  ['lens model "fisheye"', XML.replace("<flags>", "<fisheye_model>1</fisheye_model><flags>")],
  ["distortion_coefficients is of the rational", rosWith([...DISTORTION, 0.4, 0, 0])],
  ["rational model", JSON.stringify({ ...NAMED, k4: 0.4 })],
  ["add image_width and image_height", ROS.replace("image_height", "#")],
  ["outside the image of 300 by 480", ROS.replace("640", "300")],
  [
    "camera_matrix must be the nine numbers",
    ROS.replace("600, 0, 319.5, 0, 600, 239.5, 0, 0", "600, 0, 0, 0, 600, 0, 319.5, 239.5"),
  ],
  ["camera_matrix must hold numbers, but has .nan", ROS.replace("600", ".nan")],
  ["calibration.fy must be", JSON.stringify({ ...IN_PIXELS, fy: 1.25 })],
  ["line 8 is not valid YAML", ROS.replace("1]", "1")],
  ["is not valid XML", XML.slice(0, 300)],
  ["has no camera_matrix", "name: other"],
  ["is empty", ""],
  ["ost.yaml", "# oST version 5.0 parameters\n\n[image]\n\nwidth\n640\n"],
  ["too large", ROS.padEnd(2 ** 21 + 1)],
  ["nested too deeply", "<a>".repeat(100_000)],
])("a file is refused with: %s", async (cause, content) => {
  const loading = loadFile(content);
  await expect(loading).rejects.toMatchObject(failure(99, cause));
  await expect(loading).rejects.toThrow(/^\/project\/lens:/);
});

test.each([
  ["if they are a fisheye's", rosWith([0.1, 0, 0, 0]).replace("distortion_model", "#")],
  ["has no distortion_coefficients", ROS.replace("distortion_coefficients", "other")],
  ["roi has no effect", MESSAGE.replace("width: 0", "width: 320")],
  ["k3 is read as p1", JSON.stringify({ ...CALIBRATION, k1: 0.1, k2: -0.2, k3: 0.3 })],
  ["dist_coeffs has no effect", JSON.stringify({ ...CALIBRATION, dist_coeffs: DISTORTION })],
])("a file gets the warning: %s", async (cause, content) => {
  expect(messagesOf(await loadFile(content))).toEqual([expect.stringContaining(cause)]);
});

test("distortion that is left in unasked is a warning", async () => {
  expect(messagesOf(await loadFile(YAML, {}))).toEqual([expect.stringContaining("up to 13 pixels is not removed")]);
  expect(messagesOf(await loadFile(YAML, { undistort: false }))).toEqual([]);
  expect(messagesOf(await loadFile(ROS, {}))).toEqual([]);
});

test("a damaged file gives a usable camera, or an error that names it", async () => {
  const files = fc.oneof(...[YAML, XML, JSON_STORAGE, ROS, JSON.stringify(IN_PIXELS)].map(damaged));
  const property = fc.asyncProperty(files, async (content) => {
    const outcome = await loadFile(content).catch((error) => error);
    if (outcome instanceof CommandError) expect(outcome.message).toMatch(/^\/project\/lens:/);
    else
      expect(Object.values(fitCalibration(outcome.imageSource.calibration, 640, 480)).every(Number.isFinite)).toBe(
        true,
      );
  });
  await fc.assert(property, { seed: 16, numRuns: 400 });
});
