import { expect, test } from "vitest";
import { loadModel } from "../../src/models/load-model.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { bytesOf, toGlb, toGltfParts } from "../support/model-files.js";
import { meshOf, trianglesOf } from "../support/shapes.js";

const { json, binary } = toGltfParts(meshOf([1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1], [0, 1, 2]));
const QUARTER_TURN_ABOUT_Z = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

/** Loads the one-triangle scene with changes. More data become buffer views 2, 3, … */
function load(changes, ...more) {
  const bufferViews = [...json.bufferViews];
  let bytes = binary;
  for (const { values, byteStride } of more) {
    bufferViews.push({ buffer: 0, byteOffset: bytes.length, byteLength: values.byteLength, byteStride });
    bytes = Buffer.concat([bytes, bytesOf(values)]);
  }
  const glb = toGlb({ json: { ...json, bufferViews, ...changes }, binary: bytes });
  return loadModel(`${PROJECT}a.glb`, memoryFiles({ "a.glb": glb }));
}

const cornersOf = (mesh) =>
  trianglesOf(mesh).flatMap((corners) => corners.map((p) => p.map((x) => +x.toFixed(4)).join()));

test("node transforms add up, and nodes outside the default scene are left out", async () => {
  const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 100, 1];
  const nodes = [
    { mesh: 0 },
    { matrix, children: [2] },
    { mesh: 0, translation: [10, 0, 0], rotation: QUARTER_TURN_ABOUT_Z, scale: [2, 3, 4] },
  ];
  const mesh = await load({ nodes, scene: 1, scenes: [{ nodes: [0] }, { nodes: [1] }] });
  expect(cornersOf(mesh)).toEqual(["10,2,100", "7,0,100", "10,0,96"]);
});

test("a file without scenes shows each node once", async () => {
  expect((await load({ scenes: undefined, nodes: [{ mesh: 0 }, { children: [0] }] })).indices).toHaveLength(3);
});

test.each([
  ["strip", 5, [0, 1, 2, 1, 2, 3]],
  ["fan", 6, [0, 1, 2, 0, 2, 3]],
])("a %s without indices becomes triangles, and lines do not", async (_, mode, indices) => {
  const primitives = [mode, 1].map((each) => ({ attributes: { POSITION: 0 }, mode: each }));
  expect([...(await load({ meshes: [{ primitives }] })).indices]).toEqual(indices);
});

test("quantised, interleaved and sparse positions", async () => {
  const sparse = { count: 1, indices: { bufferView: 3, componentType: 5123 }, values: { bufferView: 4 } };
  const positions = {
    bufferView: 2,
    byteOffset: 2,
    componentType: 5122,
    normalized: true,
    count: 3,
    type: "VEC3",
    sparse,
  };
  const mesh = await load(
    { accessors: [positions, json.accessors[1]] },
    { values: new Int16Array([9, 32767, 0, 0, 9, 0, -32768, 0, 9, 5, 5, 5]), byteStride: 8 },
    { values: new Uint16Array([2]) },
    { values: new Int16Array([0, 0, 16384]) },
  );
  expect(cornersOf(mesh)).toEqual(["1,0,0", "0,-1,0", "0,0,0.5"]);
});

test("instances each get a copy", async () => {
  const extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 2 } } };
  const accessors = [...json.accessors, { bufferView: 2, componentType: 5126, count: 2, type: "VEC3" }];
  const nodes = [{ mesh: 0, scale: [2, 2, 2], extensions }];
  const mesh = await load({ nodes, accessors }, { values: new Float32Array([0, 0, 0, 5, 0, 0]) });
  expect(cornersOf(mesh)).toEqual(["2,0,0", "0,2,0", "0,0,2", "12,0,0", "10,2,0", "10,0,2"]);
});

test("an external buffer is found beside the file, and named when it is missing", async () => {
  const gltf = JSON.stringify({ ...json, buffers: [{ uri: "my%20data.bin" }] });
  const url = `${PROJECT}cad/a.gltf`;
  const mesh = await loadModel(url, memoryFiles({ "cad/a.gltf": gltf, "cad/my data.bin": binary }));
  expect(cornersOf(mesh)).toEqual(["1,0,0", "0,1,0", "0,0,1"]);
  await expect(loadModel(url, memoryFiles({ "cad/a.gltf": gltf }))).rejects.toThrow("cad/my data.bin: cannot be read");
});

test.each([
  [{ asset: { version: "1.0" } }, 'asset.version must be "2.0"'],
  [{ nodes: [{ mesh: 3 }] }, "meshes[3], which does not exist"],
  [{ nodes: [{ mesh: 0, children: [0] }] }, "nodes[0] has two parents, or is its own ancestor"],
  [{ accessors: [{ ...json.accessors[0], count: 5 }] }, "bufferViews[0] holds less"],
  [{ accessors: [{ componentType: 5126, type: "VEC3", count: 1e10 }] }, "the limit is 10 million triangles"],
])("%j is refused", async (changes, cause) => {
  await expect(load(changes)).rejects.toMatchObject({ errorCode: 301, message: expect.stringContaining(cause) });
});
