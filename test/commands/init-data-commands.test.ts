import { expect, test } from "vitest";
import { mesh, openAutoInit, truth } from "../support/auto-init-session.js";
import { roughly } from "../support/footage.js";
import { toObj } from "../support/model-files.js";
import { SMALL_WORKSPACE, workSpacesOf } from "../support/workspaces.js";

const POINT = { type: "plane", parameters: { planeWidth: 0, planeLength: 0 } };
const FROM_BELOW = { type: "Simple", origin: { parameters: { sphereThetaStart: 170 } } };

test("WorkSpaces add up, replace those before, and spare the default", async () => {
  const { learn, find, store } = await openAutoInit();
  const below = await learn(FROM_BELOW);
  expect(await find()).toBe("lost");
  const small = await learn();
  expect(await learn(FROM_BELOW, SMALL_WORKSPACE)).toMatchObject({ poseCount: below.poseCount + small.poseCount });
  expect(await find()).toBe("tracked");
  expect(store.files.size).toBe(3);
});

test("an init pose stays as a fallback, and an app can wait with its WorkSpaces", async () => {
  const setup = { parameters: { initPose: roughly(truth) }, options: { awaitsWorkSpaces: true } };
  const { learn, find, states } = await openAutoInit(setup);
  expect([await find(), states]).toEqual(["tracked", []]);
  await learn(FROM_BELOW);
  expect(await find()).toBe("tracked");
});

test.each([
  [{ type: "Simple", transformation: { s: [2, 2, 2] } }, /workSpaces\[0\].transformation has a scale/],
  [{ type: "Simple", upVector: [0, 0, 0] }, /upVector has no direction/],
  [{ type: "Simple", rollAngleStep: 0 }, /rollAngleStep above 0/],
  [{ type: "Simple", origin: { parameters: { sphereSamples: 1e9 } } }, /limit of 10000/],
  [{ type: "WorkSpaceDef" }, /origin is missing/],
  [{ type: "Cube" }, /type must be .*Simple/],
  [{ type: "WorkSpaceDef", origin: POINT, destination: POINT }, /no pose/],
])("%j is refused and changes nothing", async (workSpace, message) => {
  const { learn, find } = await openAutoInit();
  await learn();
  const failure = { errorCode: 703, command: "setWorkSpaces", message: expect.stringMatching(message) };
  await expect(learn(workSpace)).rejects.toMatchObject(failure);
  expect(await find()).toBe("tracked");
});

test("a WorkSpace file may have comments and name a model in the project, and its faults have a line", async () => {
  const destination = { parameters: { modelURI: "project-dir:bracket.obj" } };
  const line = { type: "plane", parameters: { planeWidth: 0 } };
  const skipping = { type: "WorkSpaceDef", origin: line, destination: POINT, colour: "red" };
  const files = {
    "bracket.obj": toObj(mesh),
    "views/good.json": `\ufeff// Two of them\r\n${JSON.stringify(workSpacesOf({ ...SMALL_WORKSPACE, destination }, skipping))}`,
    "bad.json": `\n\n${JSON.stringify(workSpacesOf({ type: "Simple", fieldOfView: 0 }))}`,
  };
  const { run, find, issues } = await openAutoInit({ files });
  await run("setWorkSpacesFromFile", { uri: "views/good.json" });
  expect(await find()).toBe("tracked");
  expect(issues.map(({ message }) => message)).toEqual([
    expect.stringMatching(/workSpaces\[1\] skips 1 of its 3 poses/),
    expect.stringMatching(/good.json:2: workSpaces\[1\].colour has no effect/),
  ]);
  await expect(run("setWorkSpacesFromFile", { uri: "bad.json" })).rejects.toThrow(/bad.json:3: .*fieldOfView/);
});

test("views seen while tracking are written, and find the object in another run", async () => {
  const first = await openAutoInit({ parameters: { autoInit: false, initPose: roughly(truth) } });
  await expect(first.run("writeInitData")).rejects.toMatchObject({ errorCode: 706 });
  await first.see();
  const { uri } = await first.run("writeInitData");
  expect(uri).toMatch(/^local-storage-dir:\/VisionLib\/InitData_\d{4}-[\w-]+\.binz$/);
  expect((await first.run("writeInitData", "local_storage_dir:a_")).uri).toMatch(/^local-storage-dir:\/a_\d.*binz$/);
  expect(await first.run("writeInitData", { uri: "A.BINZ" })).toEqual({ uri: "file:///project/A.BINZ" });

  const second = await openAutoInit({ parameters: { autoInit: false }, platform: { store: first.store } });
  await second.run("readInitData", { uri });
  expect(await second.find()).toBe("tracked");
  await second.run("resetInitData");
  expect(await second.find()).toBe("lost");
});

test("a shipped file answers the WorkSpaces that it was learned from", async () => {
  const first = await openAutoInit();
  void first.learn();
  const { uri } = await first.run("writeInitData");
  const files = { "app.binz": first.store.files.get(uri) };
  const second = await openAutoInit({ files, parameters: { initDataURI: "app.binz" } });
  expect(await second.learn()).toMatchObject({ fromCache: true });
  expect(second.store.files.size).toBe(0);
});
