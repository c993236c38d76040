import { expect, test } from "vitest";
import { modelKeyOf } from "../../src/init-data/keys.js";
import { pixelError } from "../support/footage.js";
import { PROJECT } from "../support/memory-files.js";
import { BRACKET_PARTS, openBracket, truth } from "../support/part-session.js";
import { boxShape, bracketShape, meshOf } from "../support/shapes.js";
import { SMALL_WORKSPACE, workSpacesOf } from "../support/workspaces.js";

const namesOf = ({ models }) => models.map(({ modelName }) => modelName);
const boxOf = ({ models }, name) => models.find(({ modelName }) => modelName === name).modelPosition;

test("models and modelURI add up, with defaults and automatic names", async () => {
  const { info, track } = await openBracket({
    models: [BRACKET_PARTS[0], { uri: "wall.obj" }],
    modelURI: "block.obj",
  });
  const parts = await info();
  expect(parts.map(({ name }) => name)).toEqual(["base", "Model_0", "Model_1"]);
  expect(parts[0]).toEqual({
    name: "base",
    uri: "project-dir:/base.obj",
    enabled: true,
    occluder: false,
    useLines: false,
    transform: { t: [0, 0, 0], q: [0, 0, 0, 1], r: [0, 0, 0, 1], s: [1, 1, 1] },
  });
  expect(pixelError(bracketShape(), await track(), truth)).toBeLessThan(1);
});

test("parts change between frames, and the track goes on without an init pose", async () => {
  const { run, track, files } = await openBracket();
  await track();
  await run("setInitPose");
  const steps = [
    ["setModelProperties", { name: "block", enabled: false }, ["base", "wall"]],
    ["setModelPropertiesForAll", { enabled: true }, ["base", "wall", "block"]],
    ["setModelProperty", { name: "wall", property: "occluder", value: "true" }, ["base", "block"]],
    [
      "setMultipleModelProperties",
      {
        models: [
          { name: "wall", occluder: false },
          { name: "block", occluder: true },
        ],
      },
      ["base", "wall"],
    ],
    ["removeModel", { modelName: "block" }, ["base", "wall"]],
  ];
  for (const [name, param, names] of steps) {
    expect(await run(name, param)).toBeUndefined();
    const object = await track();
    expect([object.state, namesOf(object)]).toEqual(["tracked", names]);
  }
  expect(files.reads).toHaveLength(3);
});

test.each(["removeAllModels", "removeAllModel"])("the track outlasts %s if parts follow at once", async (name) => {
  const { run, track, info } = await openBracket();
  await track();
  await run("setInitPose");
  await run(name);
  expect(await info()).toEqual([]);
  expect(await run("addModel", { uri: "bracket.obj" })).toEqual({ addedModel: "Model_0" });
  expect(await track()).toMatchObject({ state: "tracked", models: [{ modelName: "Model_0" }] });
  await run("setModelPropertiesForAll", { enabled: false });
  expect(await track()).toEqual({ name: "TrackedObject", state: "lost", quality: 0 });
});

test("a part that is not there scores clearly below those that are", async () => {
  const { run, track } = await openBracket();
  await track();
  const transform = { s: [0.02, 0.02, 0.02], t: [-0.05, 0.046, 0.02] };
  expect(await run("addModel", { name: "knob", uri: "cube.obj", transform })).toEqual({ addedModel: "knob" });
  const { models } = await track();
  const knob = models.pop();
  for (const { quality, numberOfCorrespondences, modelPosition } of models) {
    expect(quality).toBeGreaterThan(knob.quality + 0.2);
    expect(numberOfCorrespondences).toBeGreaterThan(20);
    expect(modelPosition.minX).toBeLessThan(modelPosition.maxX);
  }
});

test("uri and each member of transform change by themselves", async () => {
  const { run, track, info } = await openBracket();
  const before = boxOf(await track(), "block");
  await run("setModelProperties", { name: "block", uri: "cube.obj", transform: { s: [0.03, 0.03, 0.03] } });
  await run("setModelProperties", { name: "block", transform: { r: [0, 2, 0, 0] } });
  await run("setModelProperties", { name: "block", transform: { t: [0.03, 0, 0.015] } });
  expect((await info())[2]).toMatchObject({
    uri: "cube.obj",
    transform: { s: [0.03, 0.03, 0.03], q: [0, 1, 0, 0], t: [0.03, 0, 0.015] },
  });
  const after = boxOf(await track(), "block");
  for (const side of Object.keys(before)) expect(Math.abs(after[side] - before[side])).toBeLessThan(0.01);
});

test("a part can be added before it has a file", async () => {
  const { run, track } = await openBracket({ models: BRACKET_PARTS.slice(0, 2) });
  await run("addModel", { name: "later" });
  expect(namesOf(await track())).toEqual(["base", "wall"]);
  await run("setModelProperties", { name: "later", uri: "block.obj" });
  expect(namesOf(await track())).toEqual(["base", "wall", "later"]);
});

test("an occluder hides the edges behind it", async () => {
  const { run, see } = await openBracket({ modelURI: "bracket.obj", showLineModel: true });
  const all = (await see()).lineModels[0].lines.length;
  await run("addModel", { uri: "cube.obj", occluder: true, transform: { s: [0.06, 0.1, 0.06], t: [0.06, 0, 0.04] } });
  expect((await see()).lineModels[0].lines.length).toBeLessThan(0.8 * all);
});

test.each([[{ models: [{ uri: "rim.obj", useLines: true }] }], [{ modelURI: "bracket.obj", lineModelURI: "rim.obj" }]])(
  "%j has the file's lines and no others",
  async (parameters) => {
    const dashesOf = async (given) => {
      const { see } = await openBracket({ ...given, showLineModel: true });
      return (await see()).lineModels[0].lines;
    };
    const [own, generated] = [await dashesOf(parameters), await dashesOf({ modelURI: "bracket.obj" })];
    expect(own.length).toBeGreaterThan(10);
    expect(own.length).toBeLessThan(0.5 * generated.length);
  },
);

test("meshes in memory are added, named and replaced", async () => {
  const { run, track, info } = await openBracket({ models: BRACKET_PARTS.slice(0, 2) });
  const mesh = boxShape([0.03, 0.03, 0.03]);
  const models = [
    { mesh, enabled: false },
    { name: "Model_0", mesh },
  ];
  expect(await run("addModelData", { models })).toEqual({ addedModels: [{ name: "Model_1" }, { name: "Model_0" }] });
  await run("addModelData", { replace: true, models: [{ name: "Model_0", mesh, transform: { t: [0.03, 0, 0.015] } }] });
  expect(await info()).toMatchObject([{}, {}, { enabled: false }, { name: "Model_0", uri: "" }]);
  expect((await track()).models[2].quality).toBeGreaterThan(0.6);
});

test.each([
  ["addModel", { name: "wall", uri: "cube.obj" }, 303, "wall"],
  ["addModel", { uri: "gone.obj" }, 300, `${PROJECT}gone.obj`],
  ["addModel", { uri: "rim.obj" }, 301, `${PROJECT}rim.obj`],
  ["addModel", undefined, 703, "param"],
  ["addModelData", { models: [{ name: "wall", mesh: boxShape([1, 1, 1]) }] }, 303, "wall"],
  ["addModelData", { models: [{ mesh: meshOf([0, 0, 0], [0, 1, 2]) }] }, 301, "Model_0"],
  ["addModelData", { models: [{ mesh: { positions: [0], indices: [0] } }] }, 703, "param.models[0].mesh.positions"],
  ["removeModel", { modelName: "lid" }, 305, "lid"],
  ["setModelProperties", { name: "wall", useLines: true }, 301, `${PROJECT}wall.obj`],
  ["setModelProperties", { name: "wall", transform: { s: [1, 0, 1] } }, 703, "param.transform"],
  ["setModelProperties", { name: "wall", transform: { t: [1e300, 0, 0] } }, 703, "wall"],
  ["setModelPropertiesForAll", { uri: "gone.obj" }, 300, `${PROJECT}gone.obj`],
  ["setMultipleModelProperties", { models: [{ name: "wall", enabled: false }, { name: "lid" }] }, 305, "lid"],
])("%s (case %#) is refused and changes nothing", async (command, param, errorCode, infoText) => {
  const { run, info } = await openBracket();
  const before = await info();
  await expect(run(command, param)).rejects.toMatchObject({ errorCode, command, info: infoText });
  expect(await info()).toEqual(before);
  expect(await run("addModel", { uri: "cube.obj" })).toEqual({ addedModel: "Model_0" });
});

test("AutoInit waits for a model, and keeps its WorkSpaces while there is none", async () => {
  const tasks = [];
  const learner = (task) => new Promise(() => tasks.push(task));
  const { run, see } = await openBracket({ autoInit: true }, { learner });
  await expect(run("setWorkSpaces", workSpacesOf(SMALL_WORKSPACE))).rejects.toMatchObject({ errorCode: 706 });
  await see();
  await run("addModel", { uri: "bracket.obj" });
  await see();
  await expect.poll(() => tasks.length).toBe(1);
  await run("removeAllModels");
  await run("addModel", { uri: "rim.obj", useLines: true });
  await expect.poll(() => tasks[1]?.parts[0].lines).toHaveLength(12);
  const withLines = tasks[1].parts[0];
  expect(await modelKeyOf([withLines])).not.toBe(await modelKeyOf([{ ...withLines, lines: undefined }]));
});
