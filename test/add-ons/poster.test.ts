import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { compose, invert, scalePose } from "../../src/geometry/pose.js";
import { fromRotationVector } from "../../src/geometry/quaternion.js";
import { openTracker } from "../../src/node/index.js";
import { pixelError, roughly, toCalibration, toPng, writeConfiguration } from "../support/footage.js";
import { toObj } from "../support/model-files.js";
import { cornerError, POSTER_CAMERA, posterPicture, posterPose, renderPoster } from "../support/poster.js";
import { renderFrame } from "../support/render.js";
import { bracketShape } from "../support/shapes.js";
import { useTempFolders } from "../support/temp-folder.js";

const tempFolder = useTempFolders();
const PICTURE = posterPicture(1);
const WIDTH = 0.3;
const POSE = posterPose(0.6, 35, 60, 20);
const POSTER = { imageURI: "project-dir:Affiche été.PNG", realWidth: 300 };
const CALIBRATED = { type: "inject", data: { calibration: toCalibration(POSTER_CAMERA) } };

const frameAt = (pose, look = {}) => renderPoster(PICTURE, WIDTH, pose, POSTER_CAMERA, look);
const errorOf = (object, truth = POSE) => cornerError(PICTURE, WIDTH, scalePose(object, 0.001), truth, POSTER_CAMERA);

async function open(parameters, { type = "posterTracker", source = CALIBRATED, picture = toPng(PICTURE) } = {}) {
  const folder = tempFolder();
  await writeFile(join(folder, "Affiche été.PNG"), await picture);
  await writeFile(join(folder, "other.png"), await toPng(posterPicture(2)));
  await writeFile(join(folder, "bracket.obj"), toObj(bracketShape()));
  const tracker = await openTracker(await writeConfiguration(folder, type, parameters, source));
  onTestFinished(() => tracker.close());
  return tracker;
}

test.each(["posterTracker", "holoLensPosterTracker"])("%s finds its picture, in millimetres", async (type) => {
  const transform = { t: [0, 0, 0], r: [0, 0, 0] };
  const tracker = await open({ ...POSTER, transform, featurePrediction: true, extendibleTracking: false }, { type });
  expect(await tracker.nextFrame(frameAt(undefined))).toMatchObject([{ name: "TrackedObject", state: "lost" }]);
  const [found] = await tracker.nextFrame(frameAt(POSE));
  expect(found.state).toBe("tracked");
  expect(errorOf(found)).toBeLessThan(1);
  const [other] = await tracker.nextFrame(renderPoster(posterPicture(2), WIDTH, POSE, POSTER_CAMERA));
  expect(other.state).toBe("lost");
  expect(tracker.warnings).toEqual([]);
});

test("transform places the poster in the model", async () => {
  const placement = { t: [100, 0, -50], q: fromRotationVector([Math.PI / 2, 0, 0]) };
  const tracker = await open({ ...POSTER, transform: { t: placement.t, r: [Math.PI / 2, 0, 0] } });
  const [found] = await tracker.nextFrame(frameAt(POSE));
  expect(errorOf(compose(found, placement))).toBeLessThan(1);
});

test("without a calibration the focal length is refined until the corners fit", async () => {
  const tracker = await open(POSTER, { source: { type: "inject" } });
  const lens = { ...POSTER_CAMERA, fx: 700, fy: 700 };
  const pose = posterPose(0.6, 45, 60, 20);
  const frame = renderPoster(PICTURE, WIDTH, pose, lens);
  const depths = [];
  for (let turn = 0; turn < 50; turn++) depths.push((await tracker.nextFrame(frame))[0].t[2]);
  expect(Math.abs(depths[0] - 600)).toBeGreaterThan(60);
  expect(Math.abs(depths.at(-1) - 600)).toBeLessThan(15);
});

test("device poses carry a poster that is out of view", async () => {
  const tracker = await open({ ...POSTER, extendibleTracking: true });
  await tracker.nextFrame(frameAt(POSE), invert(POSE));
  const away = posterPose(0.6, 35, 60, 20, 1.5);
  const [carried] = await tracker.nextFrame(frameAt(undefined), invert(away));
  expect(carried).toMatchObject({ state: "critical", carriedBy: "device" });
  expect(carried.t[0]).toBeCloseTo(1500, -1);
});

test("a poster is tracked beside a model, and one can be added", async () => {
  const mesh = bracketShape();
  const modelPose = { t: [0.13, 0, 0.45], q: fromRotationVector([2.6, 0.3, 0.5]) };
  const pose = posterPose(0.8, 20, 90, 0, -0.2);
  const anchors = [
    { name: "bracket", parameters: { modelURI: "bracket.obj", initPose: roughly(modelPose) } },
    { name: "poster", parameters: { ...POSTER, metric: "mm" } },
  ];
  const tracker = await open({ anchors }, { type: "multiModelTracker" });
  const parameters = { imageURI: "other.png", realWidth: WIDTH };
  await tracker.command({ name: "addAnchor", param: { name: "other", parameters } });
  const background = renderFrame([{ mesh, modelToCamera: modelPose }], { camera: POSTER_CAMERA });
  const [bracket, poster, other] = await tracker.nextFrame(frameAt(pose, { background }));
  expect(pixelError(mesh, bracket, modelPose, POSTER_CAMERA)).toBeLessThan(1.5);
  expect(errorOf(poster, pose)).toBeLessThan(1);
  expect(other.state).toBe("lost");
  expect(tracker.warnings).toEqual([]);
});

test("of a recognition group, the poster in view wins", async () => {
  const anchors = [
    { name: "other", parameters: { imageURI: "other.png" } },
    { name: "poster", parameters: { imageURI: POSTER.imageURI } },
  ];
  const tracker = await open({ anchors, realWidth: WIDTH, recognition: true }, { type: "multiModelTracker" });
  expect((await tracker.nextFrame(frameAt(POSE))).map(({ state }) => state)).toEqual(["lost", "tracked"]);
});

test("what only a model has is refused or warned of, and tracking goes on", async () => {
  const tracker = await open({ ...POSTER, laplaceThreshold: 3, autoInit: true });
  await expect(tracker.command({ name: "addModel", param: { uri: "bracket.obj" } })).rejects.toThrow("is a poster");
  await tracker.command({ name: "setAttribute", param: { att: "normalThreshold", val: "1" } });
  await tracker.command({ name: "setAttribute", param: { att: "realWidth", val: "1" } });
  expect(tracker.warnings.map(({ info }) => info.split(".").at(-1)).sort()).toEqual([
    "autoInit",
    "laplaceThreshold",
    "normalThreshold",
    "realWidth",
  ]);
  expect(errorOf((await tracker.nextFrame(frameAt(POSE)))[0])).toBeLessThan(1);
});

test("a model warns of a poster's keys", async () => {
  const parameters = { modelURI: "bracket.obj", initPose: POSE, realWidth: 2 };
  const { warnings } = await open(parameters, { type: "modelTracker" });
  expect(warnings).toMatchObject([{ message: expect.stringContaining("realWidth has no effect without a poster's") }]);
});

test("a width that cannot be meant is warned of", async () => {
  const { warnings } = await open({ imageURI: POSTER.imageURI });
  expect(warnings).toMatchObject([{ code: 302, message: expect.stringContaining("0.001 m wide") }]);
});

test.each([
  ["missing", { imageURI: "gone.png" }, toPng(PICTURE), /gone\.png: cannot be read/],
  ["empty", POSTER, new Uint8Array(), /été\.PNG: is not a readable image/],
  ["cut off", POSTER, toPng(PICTURE).then((png) => png.subarray(0, 4000)), /été\.PNG: is not a readable image/],
  ["blank", POSTER, toPng({ ...PICTURE, data: PICTURE.data.map(() => 200) }), /été\.PNG: .*detail/],
])("a picture that is %s is refused by name", async (_, parameters, picture, message) => {
  await expect(open(parameters, { picture })).rejects.toMatchObject({
    errorCode: 350,
    message: expect.stringMatching(message),
  });
});
