import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Calibrator, calibrationFileText } from "../../src/calibration/calibrator.js";
import { findCalibration } from "../../src/config/cameras/calibration-files.js";
import { BOARD_CAMERA, GOOD_VIEWS, renderBoard, renderBoards, seededRandom } from "../support/chessboard.js";
import { expectCamera } from "../support/chessboard-files.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";

const FRAMES = renderBoards();
const FIXTURE = readFileSync("test/calibration/fixtures/camera-v1.json", "utf8");

function calibratorOf(frames) {
  const calibrator = new Calibrator();
  const steps = frames.map((frame) => calibrator.see(frame));
  return { calibrator, steps, last: steps.at(-1) };
}

test("good views give the camera, with OpenCV's k1, k2, p1, p2 and k3 as k1 to k5", () => {
  const { calibrator, steps } = calibratorOf(FRAMES);
  expect(steps.map(({ progress }) => progress === 1)).toEqual(FRAMES.map((_, i) => i >= 7));
  const result = calibrator.solve("Tablet");
  expectCamera(result.intrinsics);
  expectCamera(result.intrinsicsDist);
  const near = (value, digits = 2) => expect.closeTo(value, digits);
  expect(result).toMatchObject({
    deviceID: "Tablet",
    board: { columns: 9, rows: 6 },
    views: { used: 10, dropped: 0 },
    fieldOfView: { horizontal: near(59.5, 0), vertical: near(46.2, 0) },
    intrinsics: { k1: 0, k2: 0, quality: "poor" },
    intrinsicsDist: { k1: near(-0.2), k2: near(0.08), k3: near(0.002, 3), k4: near(-0.001, 3), k5: 0, quality: "good" },
  });
  expect(result.intrinsicsDist.calibrationError).toBeLessThan(0.06);
  expect(result.standardDeviations.fx).toBeGreaterThan(0.05);
  expect(result.standardDeviations.fx).toBeLessThan(0.5);
});

test("a wide lens gets its third radial coefficient", () => {
  const camera = { ...BOARD_CAMERA, fx: 330, fy: 330, distortion: [-0.3, 0.1, 0, 0, -0.012] };
  const { intrinsicsDist } = calibratorOf(renderBoards(GOOD_VIEWS, { camera })).calibrator.solve();
  expectCamera(intrinsicsDist, camera);
  expect(intrinsicsDist.k5).toBeCloseTo(-0.012, 2);
});

test("a sheet that bows does not change the camera", () => {
  const frames = renderBoards(GOOD_VIEWS.map((view, i) => ({ ...view, bow: 0.004 + 0.0005 * i })));
  expectCamera(calibratorOf(frames).calibrator.solve().intrinsicsDist);
});

test("a view from another camera is dropped", () => {
  const camera = { ...BOARD_CAMERA, fx: 400, fy: 460 };
  const stranger = renderBoard({ at: [0.5, 0.35], tilt: [-30, 30], size: 0.55 }, { camera });
  const result = calibratorOf([stranger, ...FRAMES]).calibrator.solve();
  expect(result.views).toEqual({ used: 10, dropped: 1 });
  expectCamera(result.intrinsicsDist);
});

const changed = (change, options = {}) =>
  renderBoards(
    GOOD_VIEWS.map((view) => ({ ...view, ...change })),
    options,
  );
const stretched = (i) => ({ camera: { ...BOARD_CAMERA, fy: i % 2 ? 480 : 640 } });

test.each([
  ["too few views", () => FRAMES.slice(0, 7), "7 of at least 8"],
  ["one view many times", () => Array(10).fill(FRAMES[0]), "1 of at least 8"],
  ["no tilt", () => changed({ tilt: [0, 0] }), "Tilt the board"],
  ["one tilt", () => changed({ tilt: [25, 10] }), "Tilt the board"],
  ["one place", () => changed({ at: [0.3, 0.3], size: 0.4 }), "at the image's top right corner"],
  [
    "little perspective",
    () => changed({}, { camera: { ...BOARD_CAMERA, fx: 9000, fy: 9000 }, noise: 10 }),
    "uncertain",
  ],
  ["two cameras", () => GOOD_VIEWS.map((view, i) => renderBoard(view, stretched(i))), "do not fit one camera"],
])("%s: advice, and no result", (_, frames, advice) => {
  const { calibrator, last } = calibratorOf(frames());
  expect(last.advice).toContain(advice);
  expect(last.progress).toBeLessThan(1);
  expect(() => calibrator.solve()).toThrow(last.advice);
});

test("a frame is not kept when only looking or at another size, and reset forgets all", () => {
  const { calibrator } = calibratorOf(FRAMES.slice(0, 1));
  expect(calibrator.see(FRAMES[1], false)).toMatchObject({ columns: 9, isKept: false, views: 1 });
  const upright = renderBoard({}, { camera: { ...BOARD_CAMERA, width: 480, height: 640 } });
  expect(calibrator.see(upright)).toMatchObject({
    isKept: false,
    views: 1,
    advice: expect.stringContaining("480×640"),
  });
  calibrator.reset();
  expect(() => calibrator.solve()).toThrow("No chessboard");
  expect(calibrator.see(upright)).toMatchObject({ isKept: true, views: 1 });
});

test("at most 40 views are kept, and tilted ones still count after many that were not", () => {
  const camera = { ...BOARD_CAMERA, width: 320, height: 240, fx: 280, fy: 280, cx: 164, cy: 116 };
  const random = seededRandom(1);
  const place = () => 0.25 + 0.5 * random();
  const flat = Array.from({ length: 66 }, () => ({ at: [place(), place()], roll: 180 * random(), size: 0.4 }));
  const { calibrator, steps, last } = calibratorOf(renderBoards([...flat, ...GOOD_VIEWS], { camera }));
  expect(steps[flat.length - 1]).toMatchObject({ views: 40, advice: expect.stringContaining("Tilt") });
  expect(last).toMatchObject({ views: 40, progress: 1 });
  expectCamera(calibrator.solve().intrinsicsDist, camera);
});

test("a board that is held still replaces the same view of it in motion", () => {
  const skewed = { camera: { ...BOARD_CAMERA, fy: 575 } };
  const moving = GOOD_VIEWS.map((view) => renderBoard(view, skewed));
  const { calibrator, last } = calibratorOf(FRAMES.flatMap((still, i) => [moving[i], still, still]));
  expect(last.views).toBe(10);
  expectCamera(calibrator.solve().intrinsicsDist);
});

describe.each([
  ["a new file", () => calibrationFileText(calibratorOf(FRAMES).calibrator.solve("Tablet"))],
  ["a stored file of version 1", () => FIXTURE],
])("%s", (_, text) => {
  test("is read without a warning, with and without undistort", async () => {
    const files = memoryFiles({ "camera.json": text() });
    for (const undistort of [false, true]) {
      const query = { deviceID: "Tablet", undistort };
      const { calibration, warnings } = await findCalibration(`${PROJECT}camera.json`, files, query);
      expect(warnings).toEqual([]);
      expectCamera(calibration);
      expect(calibration.k1).toBeCloseTo(undistort ? -0.2 : 0);
    }
  });
});
