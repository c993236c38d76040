import { expect, onTestFinished, test, vi } from "vitest";
import { decodeInNode } from "../../src/importers/node-decoders.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { ObjectTracker } from "../../src/tracking/object-tracker.js";
import { QUARTERS, quartersOf, SQUARE, texturedGltf } from "../support/colours.js";
import { configurationOf } from "../support/configurations.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { toGlb } from "../support/model-files.js";

const FILES = {
  "whole.glb": toGlb(texturedGltf()),
  "bare.glb": toGlb(texturedGltf({ images: [{ uri: "gone.png" }] })),
};
const TEXTURE = { width: 1, height: 1, data: new Uint8Array(4) };

async function open(parameters, options = {}) {
  const setModel = vi.spyOn(ObjectTracker.prototype, "setModel");
  onTestFinished(() => setModel.mockRestore());
  const issues = [];
  const config = configurationOf({ modelURI: "whole.glb", initPose: { t: [0, 0, 4], q: [0, 0, 0, 1] }, ...parameters });
  const files = { ...memoryFiles(FILES), decode: decodeInNode };
  const session = await TrackingSession.open({ config, baseUrl: PROJECT }, files, options, {
    onIssue: (issue) => issues.push(issue),
  });
  onTestFinished(() => session.close());
  return {
    run: (name, param) => session.command({ name, param }),
    messages: () => [...session.warnings, ...issues].map(({ message }) => message),
    lastMesh: () => setModel.mock.lastCall[0].at(-1).mesh,
    settings: () => setModel.mock.contexts[0].settings,
  };
}

test("a part's colours reach the engine, also after it is mirrored", async () => {
  const { run, lastMesh } = await open({});
  expect(quartersOf(lastMesh())).toEqual(QUARTERS);
  await run("setModelPropertiesForAll", { transform: { s: [1, -1, 1], t: [0, 1, 0] } });
  expect(quartersOf(lastMesh())).toEqual([2, 3, 0, 1].map((i) => QUARTERS[i]));
});

test.each([
  ["auto", 1],
  ["shape", 0],
])("with appearance %s, a missing texture gives %i warnings for each load", async (appearance, count) => {
  const { run, messages } = await open({ modelURI: "bare.glb", appearance });
  expect(messages()).toEqual(Array(count).fill(expect.stringContaining("gone.png: cannot be read")));
  await run("addModel", { uri: "bare.glb" });
  expect(messages()).toHaveLength(2 * count);
});

test("appearance and textureColorSensitivity are read, changed and checked", async () => {
  const { run, settings, messages } = await open({ textureColorSensitivity: 0 });
  expect([settings().textureSensitivity, await run("getAttribute", { att: "appearance" })]).toEqual([
    0,
    { value: "auto" },
  ]);
  expect((await run("getNonDefaultAttributes")).parameters).toMatchObject({ textureColorSensitivity: 0 });
  await run("setAttribute", { att: "appearance", val: "realistic" });
  await run("setAttribute", { att: "textureColorSensitivity", val: "0.8" });
  expect(settings()).toMatchObject({ appearance: "realistic", textureSensitivity: 0.8 });
  await expect(run("setAttribute", { att: "appearance", val: "real" })).rejects.toThrow('"realistic"');
  await expect(run("setAttribute", { att: "textureColorSensitivity", val: "2" })).rejects.toThrow("from 0 to 1");
  expect(messages()).toEqual([]);
});

test("a given mesh keeps its colours, and a texture that materials share is shrunk once", async () => {
  const { run, lastMesh, messages } = await open({});
  const texture = { width: 2000, height: 1, data: new Uint8ClampedArray(8000).fill(70) };
  const colors = { materials: [{ texture }, { texture }], cornerUvs: new Float32Array(12) };
  await run("addModelData", { models: [{ mesh: { ...SQUARE, colors } }] });
  const [first, second] = lastMesh().colors.materials;
  expect([first.texture.width, quartersOf(lastMesh())[0], messages()]).toEqual([1024, [70, 70, 70], []]);
  expect(second.texture).toBe(first.texture);
});

test.each([
  [null, "colors must be an object"],
  [{ materials: [] }, "at least one material"],
  [{ materials: [{ baseColor: [255, 0, 0] }] }, "colors.materials[0].baseColor[0] must be a number from 0 to 1"],
  [{ materials: [{ usesVertexColors: true }] }, "needs colors.vertexColors"],
  [{ materials: [{ texture: TEXTURE }] }, "needs colors.cornerUvs"],
  [{ materials: [{ texture: { ...TEXTURE, width: 2 } }], cornerUvs: new Float32Array(12) }, "must have 8 values"],
  [{ materials: [{}], cornerUvs: new Float32Array(8) }, "must have 12 values, six for each triangle, not 8"],
  [{ materials: [{}], cornerUvs: new Float32Array(12).fill(Number.NaN) }, "cornerUvs[0] is NaN"],
  [{ materials: [{}], vertexColors: [1, 2, 3] }, "must be a Uint8Array"],
  [{ materials: [{}], triangleMaterials: Uint32Array.of(0, 1) }, "triangleMaterials[1] is 1"],
])("given colours are refused: case %#", async (colors, text) => {
  const meshes = [{ name: "lid", mesh: { ...SQUARE, colors } }];
  const failure = { errorCode: 301, info: "lid", message: expect.stringContaining(text) };
  await expect(open({}, { meshes })).rejects.toMatchObject(failure);
  await expect((await open({})).run("addModelData", { models: meshes })).rejects.toMatchObject(failure);
});
