import { expect, onTestFinished, test } from "vitest";
import { compose, invert, scalePose } from "../../src/geometry/pose.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { toObj } from "../support/model-files.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { boxShape, bracketShape, flangeShape, scaleShape } from "../support/shapes.js";
import { SMALL_WORKSPACE, workSpacesOf } from "../support/workspaces.js";

const [bracket, flange] = [bracketShape(), flangeShape()];
const [near] = orbit(1);
const [far] = orbit(1, 0, 0.42);
const [left, right] = [-0.09, 0.09].map((x) => ({ ...far, t: [x, far.t[1], far.t[2]] }));
const both = renderFrame(
  [
    { mesh: bracket, modelToCamera: left },
    { mesh: flange, modelToCamera: right },
  ],
  { clutter: 10 },
);
const [onlyBracket, onlyFlange] = [bracket, flange].map((mesh) =>
  renderFrame([{ mesh, modelToCamera: near }], { clutter: 10 }),
);
const files = () =>
  memoryFiles({
    "bracket.obj": toObj(bracket),
    "flange.obj": toObj(scaleShape(flange, 1000)),
    "spaces.json": JSON.stringify(workSpacesOf(SMALL_WORKSPACE)),
  });
const bracketAt = (pose) => ({
  name: "bracket",
  models: [{ uri: "bracket.obj" }],
  parameters: { initPose: pose && roughly(pose) },
});
const flangeAt = (pose) => ({
  name: "flange",
  parameters: { modelURI: "flange.obj", metric: "mm", initPose: pose && scalePose(roughly(pose), 1000) },
});

async function open(parameters, options = {}, platform = {}) {
  const config = { type: "VisionLibTrackerConfig", version: 1, tracker: { type: "multiModelTracker", parameters } };
  const session = await TrackingSession.open({ config, baseUrl: PROJECT }, files(), options, platform);
  onTestFinished(() => session.close());
  const run = (name, param?) => session.command({ name, param });
  const see = async (frame) => (await session.processFrame(frame, TEST_CAMERA)).objects;
  return {
    session,
    run,
    see,
    runOn: (anchorName, name, param?) => run("anchorCommand", { anchorName, content: { name, param } }),
    tracked: async (frame) => (await see(frame)).filter(({ state }) => state === "tracked").map(({ name }) => name),
  };
}

test("anchors are tracked together, each in its own unit, and all are drawn", async () => {
  const { session } = await open({ showLineModel: true, anchors: [bracketAt(left), flangeAt(right)] });
  const { objects, lineModels } = await session.processFrame(both, TEST_CAMERA);
  expect(session.warnings).toEqual([]);
  expect(pixelError(bracket, objects[0], left)).toBeLessThan(1);
  expect(objects[1].t[2]).toBeCloseTo(1000 * right.t[2], -1.3);
  expect(lineModels).toHaveLength(2);
});

test("anchors come and go, and a disabled one has no result", async () => {
  const meshes = [{ name: "part", mesh: bracket }];
  const { run, tracked } = await open({}, { anchors: [{ name: "bracket", meshes, parameters: { initPose: left } }] });
  await run("addAnchor", { ...flangeAt(right), enabled: false });
  expect(await run("anchorEnabled", { anchorName: "flange" })).toEqual({ value: false });
  expect(await tracked(both)).toEqual(["bracket"]);
  await run("enableAnchor", { anchorName: "flange" });
  expect(await tracked(both)).toEqual(["bracket", "flange"]);
  await run("removeAnchor", { anchorName: "bracket" });
  expect(await run("anchorExists", { anchorName: "bracket" })).toEqual({ value: false });
  await run("disableAnchor", { anchorName: "flange" });
  expect(await tracked(both)).toEqual([]);
});

test("parameters are inherited, and set for all or for each", async () => {
  const own = { name: "b", parameters: { minInlierRatioInit: 0.2 } };
  const { run } = await open({ minInitQuality: 0.7, anchors: [{ name: "a" }, own] });
  const values = async () => (await run("getAttributeSeparately", { att: "minInitQuality" })).map(({ value }) => value);
  expect(await values()).toEqual(["0.7", "0.2"]);
  await run("setAttribute", { att: "minInitQuality", val: "0.5" });
  await run("addAnchor", { name: "c" });
  const set = (...pairs) =>
    run("setAttributeSeparately", {
      name: "minInitQuality",
      values: pairs.map(([anchor, value]) => ({ anchor, value })),
    });
  await set(["b", "0.1"]);
  await expect(set(["a", "0.3"], ["b", "7"])).rejects.toMatchObject({ errorCode: 703 });
  expect(await values()).toEqual(["0.5", "0.1", "0.5"]);
});

test("a child starts from its parent's pose, even if it is listed first", async () => {
  const { run, runOn, tracked } = await open({ anchors: [flangeAt(undefined), bracketAt(left)] });
  expect(await tracked(both)).toEqual(["bracket"]);
  await run("setAnchorParent", { anchorName: "flange", parentAnchorName: "bracket" });
  await runOn("flange", "setRelativeInitPose", scalePose(compose(invert(left), right), 1000));
  await run("resetHard");
  expect(await tracked(both)).toEqual(["flange", "bracket"]);
  const cycle = run("setAnchorParent", { anchorName: "bracket", parentAnchorName: "flange" });
  await expect(cycle).rejects.toMatchObject({ errorCode: 502 });
  await run("removeAnchorParent", { anchorName: "flange" });
  await run("resetHard");
  expect(await tracked(both)).toEqual(["bracket"]);
});

test.each([
  { workSpaceDefinition: SMALL_WORKSPACE },
  { workSpaceDefinition: workSpacesOf(SMALL_WORKSPACE) },
  { workSpaceDefinitionURI: "spaces.json" },
])("an anchor is found from its own WorkSpace (%#)", async (definition) => {
  const { session, tracked } = await open({ anchors: [{ ...bracketAt(undefined), ...definition }] });
  expect(session.warnings).toEqual([]);
  expect(await tracked(onlyBracket)).toEqual(["bracket"]);
});

test("WorkSpaces sent to the tracker reach every anchor", async () => {
  const { run, runOn } = await open({ anchors: [bracketAt(undefined), flangeAt(undefined)] });
  const { poseCount } = await runOn("bracket", "setWorkSpaces", workSpacesOf(SMALL_WORKSPACE));
  expect(await run("setWorkSpacesFromFile", "spaces.json")).toMatchObject({ poseCount: 2 * poseCount });
});

test.each([
  ["addAnchor", { name: "bracket" }, 500],
  ["addAnchor", { name: "new", models: [{ uri: "missing.obj" }] }, 300],
  ["enableAnchor", { anchorName: "none" }, 501],
  ["setRecognition", { anchors: ["none"] }, 501],
  ["removeAllModels", undefined, 706],
])("%s %j is refused and changes nothing", async (name, param, errorCode) => {
  const { run, see } = await open({ anchors: [bracketAt(left), flangeAt(right)] });
  await expect(run(name, param)).rejects.toMatchObject({ errorCode });
  expect(await see(both)).toMatchObject([{ state: "tracked" }, { state: "tracked" }]);
});

test("a file cannot name two anchors alike", async () => {
  const failure = { errorCode: 500, info: "tracker.parameters.anchors[1].name" };
  await expect(open({ anchors: [{ name: "a" }, { name: "a" }] })).rejects.toMatchObject(failure);
});

test("a recognition group tracks one of its anchors at a time", async () => {
  const { run, tracked } = await open({ recognition: true, anchors: [bracketAt(left), flangeAt(right)] });
  expect([await tracked(both), await tracked(both)]).toMatchObject([{ length: 1 }, { length: 1 }]);
  await run("setRecognition");
  expect(await tracked(both)).toHaveLength(2);
});

test.each([
  [true, ["flange"]],
  [false, []],
])("with resumeOnLoss %s, the next object gives %j", async (resumeOnLoss, expected) => {
  const anchors = [flangeAt(near), bracketAt(near)];
  const { run, tracked } = await open({ recognition: { resumeOnLoss }, maxFramesFeaturePrediction: 0, anchors });
  expect(await tracked(onlyBracket)).toEqual(["bracket"]);
  expect(await tracked(onlyFlange)).toEqual(expected);
  await run("resetSoft");
  expect(await tracked(onlyFlange)).toEqual(["flange"]);
});

test("a rival whose search on another thread has not answered yet can still win", async () => {
  const createDetector = () => ({
    setTarget: async () => {},
    detect: () => new Promise(() => {}),
    forget() {},
    dispose() {},
  });
  // The bracket's base alone also fits the image, but explains less of it.
  const meshes = [{ name: "base", mesh: boxShape([0.12, 0.02, 0.08], [0, -0.025, 0]) }];
  const base = { name: "base", meshes, parameters: { initPose: near, minInitQuality: 0.1 } };
  const anchors = [{ ...bracketAt(undefined), workSpaceDefinition: SMALL_WORKSPACE }];
  const { tracked } = await open({ recognition: true, anchors }, { anchors: [base] }, { createDetector });
  expect(await tracked(onlyBracket)).toEqual(["bracket"]);
});
