import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
import { cross, length, subtract } from "../../src/geometry/vector.js";
import { loadModel } from "../../src/models/load-model.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { toBinaryStl, toGlb, toGltf, toGltfParts, toObj, toPly, toTextStl } from "../support/model-files.js";
import { boxShape, mergeShapes, meshOf, trianglesOf } from "../support/shapes.js";

const RUNS = { seed: 7, numRuns: 40 };
const BOX = boxShape([1, 2, 3]);
const TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const load = (name, content) => loadModel(PROJECT + name, memoryFiles({ [name]: content }));
const areaOf = (mesh) =>
  trianglesOf(mesh).reduce((sum, [a, b, c]) => sum + length(cross(subtract(b, a), subtract(c, a))) / 2, 0);

const TEXT_FORMATS = [
  ["a.obj", toObj],
  ["text.stl", toTextStl],
  ["text.ply", (mesh) => toPly(mesh, "ascii").toString()],
  ["a.gltf", (mesh) => toGltf(toGltfParts(mesh))],
];
const FORMATS = [
  ...TEXT_FORMATS,
  ["binary.stl", toBinaryStl],
  ["solid-comment.stl", (mesh) => toBinaryStl(mesh, "solid part".padEnd(80))],
  ["little.ply", (mesh) => toPly(mesh, "binary_little_endian")],
  ["big.ply", (mesh) => toPly(mesh, "binary_big_endian")],
  ["a.glb", (mesh) => toGlb(toGltfParts(mesh))],
];

describe.each(FORMATS)("%s", (name, write) => {
  test("gives back any mesh exactly", async () => {
    const coordinate = fc.float({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const corners = fc.array(fc.array(coordinate, { minLength: 9, maxLength: 9 }), { maxLength: 5 });
    const property = fc.asyncProperty(corners, async (triangles) => {
      const mesh = mergeShapes(BOX, ...triangles.map((triangle) => meshOf(triangle, [0, 1, 2])));
      expect(trianglesOf(await load(name, write(mesh)))).toEqual(trianglesOf(mesh));
    });
    await fc.assert(property, RUNS);
  });

  test("is recognised in upper case and without an extension", async () => {
    for (const other of [name.toUpperCase(), "download"]) {
      expect(trianglesOf(await load(other, write(BOX)))).toEqual(trianglesOf(BOX));
    }
  });

  test("when damaged, gives a sound mesh or an error that names the file", async () => {
    const bytes = Buffer.from(write(BOX));
    const damage = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(damage, async (changes) => {
      const damaged = Buffer.from(bytes);
      for (const [position, value] of changes) damaged[position] = value;
      const result = await load(name, damaged).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(CommandError);
      else expect(trianglesOf(result).flat(2).every(Number.isFinite)).toBe(true);
    });
    await fc.assert(property, { ...RUNS, numRuns: 150 });
  });
});

// OBJ has no count and no end mark, so only some cuts show.
test.each(FORMATS.filter(([name]) => name !== "a.obj"))("%s is refused when cut short", async (name, write) => {
  const bytes = Buffer.from(write(BOX));
  const property = fc.asyncProperty(fc.nat(bytes.length - 8), async (size) => {
    const failure = { errorCode: 301, message: expect.stringContaining(name) };
    await expect(load(name, bytes.subarray(0, size))).rejects.toMatchObject(failure);
  });
  await fc.assert(property, RUNS);
});

test.each(TEXT_FORMATS)("%s reads the same however it was saved", async (name, write) => {
  const text = write(BOX);
  const savings = [
    `\ufeff${text}`,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    `\n${text.replaceAll("\n", " \t\n\n").trimEnd()}`,
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    Buffer.from(text, "utf16le"),
  ];
  for (const saved of savings) expect(trianglesOf(await load(name, saved))).toEqual(trianglesOf(BOX));
});

test("concave polygons keep their area in any plane", async () => {
  const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 14 });
  const property = fc.asyncProperty(radii, fc.nat(2), fc.boolean(), async (star, axis, reversed) => {
    const step = (2 * Math.PI) / star.length;
    const points = star.map((r, i) => [r * Math.cos(i * step), r * Math.sin(i * step)].toSpliced(axis, 0, 5).join(" "));
    const order = reversed ? [...star.keys()].reverse() : [...star.keys()];
    const area = star.reduce((sum, r, i) => sum + (r * star.at(i - 1) * Math.sin(step)) / 2, 0);
    const obj = `v ${points.join("\nv ")}\nf ${order.map((i) => i + 1).join(" ")}`;
    const ply = `ply\nformat ascii 1.0\nelement face 1\nproperty list uchar int vertex_index
element vertex ${star.length}\nproperty double x\nproperty double y\nproperty double z\nend_header
${star.length} ${order.join(" ")}\n${points.join("\n")}`;
    expect(areaOf(await load("a.obj", obj))).toBeCloseTo(area, 3);
    expect(areaOf(await load("a.ply", ply))).toBeCloseTo(area, 3);
  });
  await fc.assert(property, RUNS);
});

test("OBJ: slashes, negative and early indices, colours, comments and continued lines", async () => {
  const obj = `# pièce\nmtllib missing.mtl\nf 1 2 3\nv 0 0 0 1 0 0\nv +2. 0 0 # right\nv 0 .2E+1 0\nvn 0 0 1\nvt 0 0
l 1 2\nf 1 2\nf -3/1/1 -2//1 \\\r\n -1/1 # again\n`;
  expect([...(await load("a.obj", obj)).indices]).toEqual([0, 1, 2, 0, 1, 2]);
  expect(areaOf(await load("a.obj", obj))).toBe(4);
});

test("STL: several solids, upper case, names that look like keywords and NaN normals", async () => {
  const solid = toTextStl(BOX).replaceAll("part", "vertex block").replaceAll("normal 0", "normal nan");
  expect(areaOf(await load("a.stl", solid + solid.toUpperCase()))).toBe(44);
});

test("binary STL: a count left at zero, and padding at the end", async () => {
  expect(areaOf(await load("a.stl", toBinaryStl(BOX).fill(0, 80, 84)))).toBe(22);
  expect(areaOf(await load("a.stl", Buffer.concat([toBinaryStl(BOX, "solid"), Buffer.alloc(70)])))).toBe(22);
});

test.each([
  ["a.obj", "", 301, "/project/a.obj: is empty"],
  ["a.obj", TRIANGLE, 301, "has no triangles"],
  ["a.obj", `${TRIANGLE}f 1 1 2`, 301, "zero area"],
  ["a.obj", `${TRIANGLE}f 1 2`, 301, "line 4: the file is cut short"],
  ["a.obj", `${TRIANGLE}f 1 2 4\nf 1 2 3`, 301, "line 4: there is no vertex 4, only 3"],
  ["a.obj", `${TRIANGLE}f 0 1 2`, 301, "line 4: there is no vertex 0"],
  ["a.obj", "v 0 0 0\r\nv 1 nan 0", 301, 'line 2: "nan" is not a number'],
  ["a.obj", "v 0,5 0 0", 301, "decimals need a point"],
  ["a.obj", "v 1 2\nv 1 2 3", 301, "line 1: a number is missing"],
  ["a.obj", `${TRIANGLE}v 1e99 0 0\nf 1 2 3`, 301, "Infinity, in vertex 4"],
  ["a.obj", "<!DOCTYPE html>", 301, "is a web page"],
  ["a.stl", "version https://git-lfs.github.com/spec/v1", 301, "Git LFS"],
  ["a.stl", toBinaryStl(meshOf([0, 0, 0, 1, Number.NaN, 0, 0, 1, 0], [0, 1, 2])), 301, "NaN, in vertex 2"],
  ["a.stl", toBinaryStl(BOX).fill(255, 80, 84), 301, "announces 4294967295 triangles and holds 12"],
  ["a.ply", toPly(BOX, "ascii").toString().replace("float x", "real x"), 301, "line 4: a property needs"],
  ["a.ply", toPly(BOX, "ascii").toString().replace("vertex 8", "vertex 99999999999"), 301, "cut short"],
  ["a.ply", toPly(meshOf([0, 0, 0], [0, 1, 2]), "ascii"), 301, "beyond its 1 vertices"],
  ["a.ply", toPly(BOX, "ascii").toString().replace("property uchar", "proprety uchar"), 301, "line 7: this is not"],
  ["a.ply", toPly(BOX, "ascii").toString().replace("vertex_indices", "corners"), 301, "faces without vertex_indices"],
  ["a.sldprt", "part", 100, ".sldprt models cannot be read; use .obj, .stl"],
  ["a.obj", undefined, 300, "/project/a.obj: cannot be read: no such file"],
])("a bad %s is explained (%#)", async (name, content, errorCode, cause) => {
  await expect(load(name, content)).rejects.toMatchObject({ errorCode, message: expect.stringContaining(cause) });
});
