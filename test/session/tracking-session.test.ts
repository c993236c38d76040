import { expect, onTestFinished, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
import { resizeIntrinsics } from "../../src/geometry/intrinsics.js";
import { scalePose } from "../../src/geometry/pose.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { configurationOf } from "../support/configurations.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { toObj } from "../support/model-files.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { boxShape, bracketShape, meshOf, scaleShape } from "../support/shapes.js";

const mesh = bracketShape();
const [truth] = orbit(1);
const frame = renderFrame([{ mesh, modelToCamera: truth }]);

async function open(options = {}, source = { baseUrl: PROJECT }, files = memoryFiles({})) {
  const defaults = { meshes: [{ name: "bracket", mesh }], parameters: { initPose: roughly(truth) } };
  const session = await TrackingSession.open(source, files, { ...defaults, ...options });
  onTestFinished(() => session.close());
  return session;
}

test("a mesh in memory is tracked in its own unit", async () => {
  const inInches = scaleShape(mesh, 1 / 0.0254);
  const pose = scalePose(truth, 1 / 0.0254);
  const meshes = [{ name: "bracket", mesh: inInches }];
  const session = await open({ meshes, parameters: { metric: "in", initPose: roughly(pose) } });
  const { objects, intrinsics } = await session.processFrame(frame, resizeIntrinsics(TEST_CAMERA, 640, 480));
  expect(intrinsics).toEqual(TEST_CAMERA);
  expect(objects).toMatchObject([{ name: "TrackedObject", state: "tracked" }]);
  expect(pixelError(inInches, objects[0], pose)).toBeLessThan(1);
});

test("parts are scaled, turned and moved into one model, and a shared file is read once", async () => {
  const part = (s, t, q) => ({ uri: "cube.obj", transform: { s, t, q } });
  const models = [
    part([0.12, 0.02, 0.08], [0, -0.025, 0]),
    part([0.05, 0.02, 0.08], [-0.05, 0.01, 0], [0, 0, 1, 1]),
    part([0.03, 0.03, 0.03], [0.03, 0, 0.015]),
    { ...part([0.2, 0.2, 0.2]), enabled: false },
  ];
  const files = memoryFiles({ "cube.obj": toObj(boxShape([1, 1, 1])) });
  const session = await open({ meshes: [] }, { config: configurationOf({ models }), baseUrl: PROJECT }, files);
  const { objects } = await session.processFrame(frame, TEST_CAMERA);
  expect(pixelError(mesh, objects[0], truth)).toBeLessThan(1);
  expect(files.reads).toHaveLength(1);
});

test("commands and frames run in the order of the calls", async () => {
  const session = await open({ parameters: {} });
  const [before, none, , after, pose] = await Promise.all([
    session.processFrame(frame, TEST_CAMERA),
    session.command({ name: "getInitPose" }),
    session.command({ name: "setInitPose", param: { t: truth.t, r: truth.q } }),
    session.processFrame(frame, TEST_CAMERA),
    session.command({ name: "getInitPose" }),
  ]);
  expect(before.objects[0]).toEqual({ name: "TrackedObject", state: "lost", quality: expect.any(Number) });
  expect(none).toBeNull();
  expect(after.objects[0].state).toBe("tracked");
  expect(pose).toEqual({ t: truth.t, q: truth.q.map((value) => expect.closeTo(value)), r: pose.q });
});

test("after resetHard without an init pose, nothing is left to start from", async () => {
  const session = await open();
  await session.processFrame(frame, TEST_CAMERA);
  await session.command({ name: "setInitPose" });
  expect((await session.processFrame(frame, TEST_CAMERA)).objects[0].state).toBe("tracked");
  await session.command({ name: "resetHard" });
  expect((await session.processFrame(frame, TEST_CAMERA)).objects[0].state).toBe("lost");
});

test.each([
  [{ name: "fly" }, 701, "fly", 'Unknown command "fly"'],
  [{ name: "constructor" }, 701, "constructor", "Unknown command"],
  [null, 701, "", "needs a name"],
  [{ name: "setInitPose", param: { t: [0, 1], q: [0, 0, 0, 1] } }, 703, "param.t", "must be 3 numbers"],
  [{ name: "resetSoft", param: { all: true } }, 703, "param.all", "must be left out"],
])("%j is refused and changes nothing", async (command, errorCode, info, text) => {
  const session = await open();
  const error = await session.command(command).catch((thrown) => thrown);
  const restored = new CommandError(structuredClone(error.toJSON()));
  expect(restored).toMatchObject({
    errorCode,
    info,
    command: command?.name ?? "",
    message: expect.stringContaining(text),
  });
  expect((await session.command({ name: "getInitPose" })).t).toEqual(roughly(truth).t);
});

test("a bad frame is refused and the next is tracked", async () => {
  const session = await open();
  await expect(session.processFrame({ ...frame, height: 100 })).rejects.toThrow("has 128000 bytes, not 307200");
  await expect(session.processFrame({ ...frame, width: 0 })).rejects.toThrow("each side must be from 16");
  await expect(session.processFrame(frame, { ...TEST_CAMERA, fx: Number.NaN })).rejects.toThrow("intrinsics");
  expect((await session.processFrame(frame, TEST_CAMERA)).objects[0].state).toBe("tracked");
});

test("closing cancels what is waiting", async () => {
  const session = await open();
  const waiting = session.command({ name: "resetSoft" });
  session.close();
  await expect(waiting).rejects.toMatchObject({ errorCode: 700, command: "resetSoft" });
  await expect(session.processFrame(frame)).rejects.toMatchObject({ errorCode: 700 });
});

test("an empty mesh is named", async () => {
  const failure = {
    errorCode: 301,
    command: "createTracker",
    message: expect.stringContaining('"lid" has no triangles'),
  };
  await expect(open({ meshes: [{ name: "lid", mesh: meshOf([], []) }] })).rejects.toMatchObject(failure);
});

test("a calibration from code wins, and its coefficients give the corrected image", async () => {
  const calibration = { width: 320, height: 240, fx: 1, fy: 1.25, cx: 0.5, cy: 0.5, k1: 0.3 };
  const config = { ...configurationOf({}), input: { imageSources: [{ type: "inject" }] } };
  const session = await open({ calibration }, { config, baseUrl: PROJECT });
  const { intrinsics, undistortedImage } = await session.processFrame(frame);
  expect([intrinsics.fy, undistortedImage.width]).toEqual([300, 320]);
  expect(Buffer.from(undistortedImage.data).equals(Buffer.from(frame.data))).toBe(false);
});

test("with a calibration from code, the file is not told that it lacks one", async () => {
  const calibration = { width: 320, height: 240, fx: 1, fy: 1.25, cx: 0.5, cy: 0.5 };
  const imageSources = [{ type: "inject", data: { undistort: true, deviceID: "Tablet" } }];
  const source = { config: { ...configurationOf({}), input: { imageSources } }, baseUrl: PROJECT };
  const complaints = async (options) =>
    (await open(options, source)).warnings.filter(({ message }) => message.includes("calibration"));
  expect(await complaints({})).toHaveLength(2);
  expect(await complaints({ calibration })).toEqual([]);
});

test("an anchor's WorkSpace keys have no effect in a modelTracker, as their warning says", async () => {
  const config = configurationOf({});
  config.tracker.workSpaceDefinitionURI = "gone.json";
  const { warnings } = await open({}, { config, baseUrl: PROJECT });
  expect(warnings).toMatchObject([{ code: 200, info: "tracker.workSpaceDefinitionURI" }]);
});

test("a mesh cannot have the name of one of the file's parts", async () => {
  const config = configurationOf({ models: [{ name: "bracket" }] });
  await expect(open({}, { config, baseUrl: PROJECT })).rejects.toMatchObject({ errorCode: 303, info: "bracket" });
});
