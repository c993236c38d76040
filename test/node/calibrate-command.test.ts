import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { BOARD_CAMERA, GOOD_VIEWS, renderBoard, renderBoards } from "../support/chessboard.js";
import { expectCamera, imageOf, toY4m, writePhotos } from "../support/chessboard-files.js";
import { orbit, pixelError, writeFootage } from "../support/footage.js";
import { TEST_CAMERA } from "../support/render.js";
import { useTempFolders } from "../support/temp-folder.js";

const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;
const folder = useTempFolders()();
const at = (...path) => join(folder, ...path);
const run = (...args) =>
  spawnSync(process.execPath, [resolve("dist/node/cli.js"), ...args], { cwd: folder, encoding: "utf8" });
const readJson = (name) => JSON.parse(readFileSync(at(name), "utf8"));
const camera = { ...BOARD_CAMERA, ...TEST_CAMERA, distortion: [0, 0, 0, 0, 0] };
const frames = renderBoards(GOOD_VIEWS, { camera });
const PHOTOS = "échiquier #1";

beforeAll(async () => {
  const [first] = await writePhotos(at(PHOTOS), frames);
  await sharp(first).rotate(90).toFile(at(PHOTOS, "0 upright.png"));
  await imageOf(renderBoard(undefined)).toFile(at(PHOTOS, "WALL.JPG"));
  writeFileSync(at(PHOTOS, "cut.jpg"), "no image");
  await writePhotos(at("three"), frames.slice(0, 3));
  await writePhotos(at("walls"), [renderBoard(undefined)]);
  mkdirSync(at("empty"));
});

test("a folder gives a file that track reads, and images of no use are named", async () => {
  const { status, stdout, stderr } = run("calibrate", PHOTOS, "--output", "new/camera.json", "--device-id", "Tablet");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Board: 9×6 inner corners\nViews: 10 used\n.*\nError: 0\.0\d px \(good\)\nField of view: \d/);
  expect(stderr).toContain("WALL.JPG: shows no chessboard");
  expect(stderr).toContain("cut.jpg: is not a readable image");
  expect(stderr).toContain("0 upright.png: is left out, as it has 240×320 pixels, not 320×240");
  expect(readJson("new/camera.json").deviceID).toBe("Tablet");
  expectCamera(readJson("new/camera.json").intrinsicsDist, camera);

  const footage = await writeFootage(at("new"), { poses: orbit(3), clutter: 0 });
  for (const undistort of [false, true]) {
    const configuration = readJson("new/track.vl");
    const data = { uri: "project-dir:frames/*.png", calibrationURI: "project-dir:camera.json", undistort };
    configuration.input.imageSources[0].data = data;
    writeFileSync(footage.path, JSON.stringify(configuration));
    const tracked = run("track", footage.path);
    expect(tracked.stderr).toBe("");
    const pose = JSON.parse(tracked.stdout.split("\n")[2]);
    expect(pixelError(footage.mesh, pose, footage.poses[2])).toBeLessThan(1);
    expect(pose.t[2] / footage.poses[2].t[2]).toBeCloseTo(1, 2);
  }
});

test.skipIf(!hasFfmpeg)("a video gives the camera", () => {
  writeFileSync(at("board.y4m"), toY4m([renderBoard(undefined, { camera }), ...frames]));
  const { status, stderr } = run("calibrate", "board.y4m", "--output", "video.json");
  expect(stderr).toContain("1 of 11 frames show no chessboard");
  expect(status).toBe(0);
  expectCamera(readJson("video.json").intrinsicsDist, camera);
});

test("views that do not suffice leave an earlier file as it was", () => {
  copyFileSync("test/calibration/fixtures/camera-v1.json", at("earlier.json"));
  const before = readJson("earlier.json");
  expect(run("calibrate", "three", "--output", "earlier.json").status).toBe(1);
  expect(readJson("earlier.json")).toEqual(before);
});

test.each([
  [[], 2, "needs a folder of images or a video"],
  [["three"], 2, "needs --output"],
  [["three", "walls", "--output", "none.json"], 2, '"walls" follows it'],
  [["three", "--output", "camera.yaml"], 2, "writes JSON"],
  [["three", "--output", "none.json"], 1, "three: gives no calibration. Too few different views: 3 of at least 8"],
  [["walls", "--output", "none.json"], 1, "No chessboard is seen"],
  [["empty", "--output", "none.json"], 1, "empty: holds no images"],
  [["gone", "--output", "none.json"], 1, "gone: cannot be read: no such file"],
  [["three", "--output", "three/0.jpg"], 1, "is the footage itself"],
  [[PHOTOS, "--output", "empty"], 1, "empty: cannot be written"],
])("calibrate %j fails, and says why", (args, status, cause) => {
  expect(run("calibrate", ...args)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(cause) });
  expect(existsSync(at("none.json"))).toBe(false);
});
