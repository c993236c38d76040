import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
import type { Pose } from "../../src/geometry/pose.js";
import { servedUrl } from "../../src/importers/model-importer.js";
import { decodeInNode } from "../../src/importers/node-decoders.js";
import { loadModel } from "../../src/models/load-model.js";
import { filmed } from "../support/engine.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { toBinaryStl, toGlb, toGltfParts, toObj, toPly } from "../support/model-files.js";
import { boxShape, bracketShape, meshOf, scaleShape, trianglesOf } from "../support/shapes.js";
import { to3mf } from "./3mf-files.js";
import * as files from "./encoded-files.js";

const { fbxGeometry, fbxNode, fbxOf, fbxScene, toBinaryFbx, toTextFbx } = files;
const BOX = boxShape([1, 2, 3], [4, 5, 6]);
const CORNER = meshOf([1, 0, 0, 0, 1, 0, 0, 0, 1], [0, 1, 2]);

const load = (name, content, options?) =>
  loadModel(PROJECT + name, { ...memoryFiles({ [name]: content }), decode: decodeInNode }, options);
const show = (point) => point.map((value) => +value.toFixed(3)).join();
const cornersOf = (mesh) => trianglesOf(mesh).flat().map(show);
const shapeOf = (mesh) =>
  trianglesOf(mesh)
    .map((corners) => corners.map(show).sort().join(" "))
    .sort();

const BUILT_IN = [
  ["draco.glb", files.toDracoGlb],
  ["meshopt.glb", files.toMeshoptGlb],
  ["khr-meshopt.glb", (mesh) => files.toMeshoptGlb(mesh, "KHR_meshopt_compression")],
  ["slicer.3mf", to3mf],
  ["text.fbx", (mesh) => toTextFbx(fbxOf(mesh))],
  ["binary.fbx", (mesh) => toBinaryFbx(fbxOf(mesh))],
  ["wide.fbx", (mesh) => toBinaryFbx(fbxOf(mesh), 7500)],
];
const OPTIONAL = [
  ["a.off", files.toOff],
  ["a.dae", files.toCollada],
  ["a.dxf", files.toDxf],
  ["a.3ds", files.to3ds],
  ["a.stp", files.toStep],
];

describe("one shape in every format", () => {
  const inMillimetres = scaleShape(bracketShape(), 1000);
  const poseWith = async (model) => {
    const q = [0.92, 0.1, 0.3, -0.232];
    const { film } = await filmed({ model: scaleShape(model, 0.001), initPose: { t: [0.004, 0, 0.4], q } });
    return [1, 2, 3].map(() => film({ t: [0, 0, 0.4], q }))[2].modelToCamera;
  };
  const plain = [
    ["a.obj", toObj],
    ["a.stl", toBinaryStl],
    ["a.ply", (mesh) => toPly(mesh, "binary_little_endian")],
    ["a.glb", (mesh) => toGlb(toGltfParts(mesh))],
  ];
  let expected: Pose;

  test.each([...plain, ...BUILT_IN, ...OPTIONAL])("%s gives the same triangles and pose", async (name, write) => {
    const model = await load(name, write(inMillimetres));
    expect(shapeOf(model)).toEqual(shapeOf(inMillimetres));
    expected ??= await poseWith(inMillimetres);
    const { t, q } = await poseWith(model);
    expect(Math.hypot(...t.map((value, i) => value - expected.t[i]))).toBeLessThan(0.0005);
    expect(Math.hypot(...q.map((value, i) => value - expected.q[i]))).toBeLessThan(0.002);
  });
});

describe.each(BUILT_IN)("%s", (name, write) => {
  const bytes = Buffer.from(write(BOX));

  test("is recognised in upper case and without an extension", async () => {
    for (const other of [name.toUpperCase(), "download"])
      expect(shapeOf(await load(other, bytes))).toEqual(shapeOf(BOX));
  });

  test("when damaged or cut, gives a sound mesh or an error that names the file", async () => {
    const damage = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { maxLength: 3 });
    const property = fc.asyncProperty(damage, fc.option(fc.nat(bytes.length), { freq: 2 }), async (changes, size) => {
      const damaged = Buffer.from(bytes);
      for (const [position, value] of changes) damaged[position] = value;
      const result = await load(name, damaged.subarray(0, size ?? undefined)).catch((error) => error);
      if (!(result instanceof Error)) return void expect(result.positions.every(Number.isFinite)).toBe(true);
      expect(result).toBeInstanceOf(CommandError);
      expect(result.message).toMatch(/^\/project\/.+: /);
      expect(result.message).not.toMatch(/Cannot read|not a function|not iterable|bounds of the DataView/);
    });
    await fc.assert(property, { seed: 11, numRuns: 150 });
  });
});

describe.each([
  ["text", toTextFbx],
  ["binary", toBinaryFbx],
])("%s FBX", (_, write) => {
  test.each([
    [{ "Lcl Translation": [10, 0, 0], "Lcl Rotation": [0, 0, 90], "Lcl Scaling": [2, 3, 4] }, "10,2,0 7,0,0 10,0,4"],
    [{ "Lcl Rotation": [90, 0, 90] }, "0,1,0 0,0,1 1,0,0"],
    [{ "Lcl Rotation": [90, 0, 90], RotationOrder: 5 }, "0,0,1 -1,0,0 0,-1,0"],
    [{ PreRotation: [0, 0, 90], "Lcl Rotation": [90, 0, 0] }, "0,1,0 0,0,1 1,0,0"],
    [{ PostRotation: [90, 0, 90] }, "0,0,1 1,0,0 0,1,0"],
    [{ RotationPivot: [1, 0, 0], RotationOffset: [0, 0, 5], "Lcl Rotation": [0, 0, 180] }, "1,0,5 2,-1,5 2,0,6"],
    [{ ScalingPivot: [1, 0, 0], ScalingOffset: [0, 5, 0], "Lcl Scaling": [2, 2, 2] }, "1,5,0 -1,7,0 -1,5,2"],
  ])("applies %j", async (properties, corners) => {
    expect(cornersOf(await load("a.fbx", write(fbxOf(CORNER, properties)))).join(" ")).toBe(corners);
  });

  test("children share a geometry, and inherit all but the geometric transform", async () => {
    const parent = fbxNode(1n, { "Lcl Translation": [10, 0, 0], GeometricTranslation: [0, 0, 7] });
    const objects = [parent, fbxNode(2n, { "Lcl Scaling": [2, 2, 2] }), fbxGeometry(3n, CORNER)];
    const links = ["10", "21", "31", "32"].map((pair) => [...pair].map(BigInt));
    const mesh = await load("a.fbx", write(fbxScene(objects, links)));
    expect(cornersOf(mesh).join(" ")).toBe("11,0,7 10,1,7 10,0,8 12,0,0 10,2,0 10,0,2");
    await expect(load("a.fbx", write(fbxScene(objects, [...links, [1n, 2n]])))).rejects.toThrow("a loop of nodes");
  });

  test("a repeated connection counts once", async () => {
    const objects = [fbxNode(1n), fbxNode(2n, { "Lcl Translation": [5, 0, 0] }), fbxGeometry(3n, CORNER)];
    const links = ["10", "10", "21", "21", "32", "32"].map((pair) => [...pair].map(BigInt));
    expect(cornersOf(await load("a.fbx", write(fbxScene(objects, links)))).join(" ")).toBe("6,0,0 5,1,0 5,0,1");
  });

  test("refuses deep nesting", async () => {
    const nested = Array.from({ length: 70 }).reduce((inner) => ["A", [], inner], ["A", []]);
    await expect(load("a.fbx", write([nested]))).rejects.toThrow("nested more than 64 deep");
  });
});

test("binary FBX may hold an audio clip, whose number of channels is a byte", async () => {
  const channels = ["Properties70", [], ["P", ["Channels", "UByte", "", "", { byte: 2 }]]];
  const clip = ["Audio", [9n, "Audio::beep", "Clip"], channels, ["Content", [Buffer.from("RIFF")]]];
  const records = fbxOf(BOX);
  records.find(([name]) => name === "Objects").push(clip);
  expect(shapeOf(await load("a.fbx", toBinaryFbx(records, 7700)))).toEqual(shapeOf(BOX));
});

describe("text PLY", () => {
  const header = `ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z
element face 2\nproperty list uchar int vertex_indices\nend_header\n`;

  test.each([
    ["surplus values after faces", "0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 200 200 200\n3 0 2 3 200 200 200\n"],
    ["surplus values that could pass for a face", "0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 3 1 1 1\n3 0 2 3 3 1 1 1"],
    ["surplus values after vertices", "0 0 0 1\r\n1 0 0 1\r\n1 1 0 nan\r\n0 1 0 1\r\n3 0 1 2\r\n3 0 2 3"],
    ["several rows on a line", "0 0 0 1 0 0\n1 1 0 0 1 0\n3 0 1 2 3 0 2 3\n"],
    ["a row on several lines", "0 0\n0\n1 0 0\n1 1 0\n0 1 0\n3\n0 1 2\n3\n0 2 3\n"],
  ])("may have %s", async (_, rows) => {
    expect(cornersOf(await load("a.ply", header + rows)).join(" ")).toBe("0,0,0 1,0,0 1,1,0 0,0,0 1,1,0 0,1,0");
  });

  test("with surplus values is still refused when cut short", async () => {
    const rows = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 200 200 200\n";
    await expect(load("a.ply", header + rows)).rejects.toThrow("cut short");
  });
});

test("a name that was read in the wrong encoding gets advice, and no other name does", async () => {
  const failureOf = (name) => loadModel(PROJECT + name, memoryFiles({})).catch(({ message }) => message);
  for (const name of ["•”•i.obj", "–{‘Ì.obj", "äåòàëü.obj"])
    expect(await failureOf(name)).toMatch(/cannot be read.*save that as UTF-8/);
  for (const name of ["部品.obj", "Größe.obj", "ação.obj"]) expect(await failureOf(name)).not.toContain("UTF-8");
});

test("text FBX reads the same however it was saved", async () => {
  const text = toTextFbx(fbxOf(BOX));
  const savings = [`\ufeff${text}`, text.replaceAll("\n", "\r"), Buffer.from(`\ufeff${text}`, "utf16le")];
  for (const saved of savings) expect(shapeOf(await load("a.fbx", saved))).toEqual(shapeOf(BOX));
});

test.each([
  ["a.dae", files.toCollada],
  ["a.off", files.toOff],
  ["a.step", files.toStep],
])("%s may be saved as UTF-16", async (name, write) => {
  expect(shapeOf(await load(name, Buffer.from(`\ufeff${write(BOX)}`, "utf16le")))).toEqual(shapeOf(BOX));
});

test("an importer's files are found under Vite's development server", () => {
  const served = (folder) => servedUrl(new URL(`http://localhost/${folder}/assimpjs/dist/assimpjs.js`));
  for (const folder of ["node_modules/.vite/deps", "node_modules/babylon-model-tracker/dist", "node_modules"]) {
    expect(served(folder)).toBe("http://localhost/node_modules/assimpjs/dist/assimpjs.js");
  }
});

test("FBX 6 keeps polygons in the node", async () => {
  const text = `Objects: { Model: "Model::a", "Mesh" { Properties60: { Property: "Lcl Translation", "", "A+",0,0,3 }
Vertices: 0,0,0,1,0,0\n,1,1,0,0,1,0 PolygonVertexIndex: 0,1,2,-4 } }
Connections: { Connect: "OO", "Model::a", "Model::Scene" }`;
  const corners = cornersOf(await load("a.fbx", text));
  expect([corners.length, new Set(corners)]).toEqual([6, new Set(["0,0,3", "1,0,3", "1,1,3", "0,1,3"])]);
});

test("STEP in any unit, and IGES, arrive in millimetres", async () => {
  const inMetres = files.toStep(BOX).replace(".MILLI.", "$");
  expect(shapeOf(await load("download", `\ufeff${inMetres}`))).toEqual(shapeOf(scaleShape(BOX, 1000)));
  const cube = readFileSync("node_modules/occt-import-js/test/testfiles/cube-10x10mm/Cube 10x10.igs");
  const heights = (await load("a.igs", cube)).positions.filter((_, i) => i % 3 === 2);
  expect(Math.max(...heights) - Math.min(...heights)).toBeCloseTo(10);
});

describe("line elements", () => {
  const points = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
  const ply = (element, rows) => `ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y
property float z\nelement ${element}\nend_header\n${points.replaceAll("v ", "")}${rows}`;
  const edges = "edge 2\nproperty int vertex1\nproperty int vertex2\nproperty uchar red";
  const gltf = (mode) => {
    const { json, binary } = toGltfParts(CORNER);
    return toGlb({ json: { ...json, meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode }] }] }, binary });
  };
  const fbxLine = ["Geometry", [2n], ["Points", [new Float64Array(9)]], ["PointsIndex", [Int32Array.of(0, 1, ~2)]]];
  const links = ["10", "21"].map((pair) => [...pair].map(BigInt));

  test.each([
    ["a.obj", `${points}l 1/1 2/1 -1`, "0112"],
    ["a.obj", `${points}f 1 2\nf 2 3`, "0112"],
    ["a.ply", ply(edges, "0 1 9\n1 2 9"), "0112"],
    ["a.ply", ply("face 1\nproperty list uchar int vertex_indices", "2 0 2"), "02"],
    ["a.glb", gltf(1), "01"],
    ["a.glb", gltf(2), "011220"],
    ["a.glb", gltf(3), "0112"],
    ["a.fbx", toTextFbx(fbxScene([fbxNode(1n), fbxLine], links)), "0112"],
  ])("of %s are read, and are enough only where that is allowed (%#)", async (name, content, lines) => {
    expect((await load(name, content, { allowLinesOnly: true })).lines.join("")).toBe(lines);
    await expect(load(name, content)).rejects.toThrow("has no triangles");
  });

  test("must end at vertices", async () => {
    const loading = load("a.ply", ply(edges, "0 1 9\n1 3 9"), { allowLinesOnly: true });
    await expect(loading).rejects.toThrow("a line with a vertex beyond its 3 vertices");
  });
});

function fbxWithHugeArray() {
  const bytes = toBinaryFbx(fbxOf(BOX));
  bytes.writeUInt32LE(2e9, bytes.indexOf("Verticesd") + 9);
  return bytes;
}

test.each([
  ["a.fbx", fbxWithHugeArray(), "the limit is 1 GB unpacked"],
  ["a.glb", files.toMeshoptGlb(BOX, undefined, { count: 3e9 }), "the limit is 1 GB unpacked"],
  ["a.glb", files.toMeshoptGlb(BOX, undefined, { byteLength: 5 }), "damaged meshopt data"],
  ["a.glb", files.toMeshoptGlb(BOX, undefined, { byteStride: 3 }), "compression needs a byteStride"],
  ["a.obj", `v 0 0 0\nf${" 1".repeat(20_001)}`, "more than 20000 corners"],
  ["a.fbx", "\nhello", "line 2: this is not FBX"],
  ["a.dae", "<COLLADA", "is damaged, or is a kind of .dae file"],
  ["a.step", "ISO-10303-21;", "is damaged, or is a kind of .step file"],
])("a bad %s is explained (%#)", async (name, content, cause) => {
  await expect(load(name, content)).rejects.toMatchObject({ errorCode: 301, message: expect.stringContaining(cause) });
});
