import fc from "fast-check";
import { expect, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
import { boundsOf } from "../../src/geometry/bounds.js";
import { decodeInNode } from "../../src/importers/node-decoders.js";
import { loadModel } from "../../src/models/load-model.js";
import { damaged } from "../support/damage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { toIfc } from "./ifc-files.js";

async function load(content, name = "a.ifc") {
  const warnings = [];
  const files = { ...memoryFiles({ [name]: content }), decode: decodeInNode };
  return {
    ...(await loadModel(PROJECT + name, files, { onIssue: ({ message }) => warnings.push(message) })),
    warnings,
  };
}

const WALL = toIfc([{ box: [4000, 200, 3000], at: [1000, 2000, 0], colour: [1, 0.5, 0] }]);
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const WALL_BOUNDS = { min: near([-1, 1.9, 0]), max: near([3, 2.1, 3]) };

test("IFC arrives in metres, in its own axes and with its colours", async () => {
  const model = await load(WALL);
  expect(boundsOf([model])).toEqual(WALL_BOUNDS);
  expect([model.indices.length, model.colors.materials, model.warnings]).toEqual([
    36,
    [{ baseColor: [1, 0.5, 0] }],
    [],
  ]);
  const inMetres = await load(toIfc([{ box: [4, 0.2, 3], at: [1, 2, 0] }], "$"));
  expect([boundsOf([inMetres]), inMetres.colors]).toEqual([WALL_BOUNDS, undefined]);
});

test.each([
  ["A.IFC", `\ufeff${WALL.replaceAll("\n", "\r\n")}`],
  ["utf16.ifc", Buffer.from(`\ufeff${WALL}`, "utf16le")],
  ["latin1.ifc", Buffer.from(WALL, "latin1")],
  ["download", WALL],
])("%s reads like a clean file", async (name, content) => {
  expect(boundsOf([await load(content, name)])).toEqual(WALL_BOUNDS);
});

test("an opening is cut out, and neither it nor a space is part of the model", async () => {
  const opening = { type: "IFCOPENINGELEMENT", box: [1000, 900, 1000], at: [0, 0, 1000], cuts: 0 };
  const unseen = ["IFCSPACE", "IFCSPATIALZONE", "IFCVIRTUALELEMENT"].map((type) => ({ type, box: [9000, 9000, 9000] }));
  const model = await load(toIfc([{ box: [4000, 200, 3000] }, opening, ...unseen]));
  expect(boundsOf([model])).toEqual({ min: near([-2, -0.1, 0]), max: near([2, 0.1, 3]) });
  expect([...new Set(model.positions.filter((_, i) => i % 3 === 2).map(Math.round))].sort()).toEqual([0, 1, 2, 3]);
});

test("an element that cannot be built is warned of", async () => {
  const text = toIfc([{ box: [1, 1, 1] }, { box: [1, 1, 1] }]).replace("IFCEXTRUDEDAREASOLID", "IFCUNHEARDOFSOLID");
  expect((await load(text)).warnings).toEqual([
    expect.stringContaining("no triangles of 1 of its elements, such as #"),
  ]);
});

test("a model in map coordinates is moved by whole kilometres, keeps its size, and says so", async () => {
  const model = await load(toIfc([{ box: [402, 200, 100], at: [512_345_678, 5_412_345_678, 300_000] }]));
  expect(boundsOf([model])).toEqual({ min: near([345.477, 345.578, 300], 4), max: near([345.879, 345.778, 300.1], 4) });
  expect(model.warnings).toEqual([expect.stringContaining("its point (512000, 5412000, 0) m is the origin here")]);
});

test.each([
  ["is cut short", WALL.slice(0, -60)],
  ["is not IFC in its text form", "<ifcXML/>"],
  ["a kind of .ifc file that the importer cannot read", WALL.replace("IFC4", "OTHER")],
  ["has no triangles", toIfc([])],
])("a file is refused with: %s", async (cause, content) => {
  await expect(load(content)).rejects.toMatchObject({ errorCode: 301, message: expect.stringContaining(cause) });
});

test("a damaged file gives a sound mesh or an error that names the file", async () => {
  const property = fc.asyncProperty(damaged(WALL), async (text) => {
    const result = await load(text).catch((error) => error);
    if (result instanceof Error)
      expect([result instanceof CommandError, result.message]).toEqual([
        true,
        expect.stringMatching(/^\/project\/a.ifc: /),
      ]);
    else expect(result.positions.every(Number.isFinite)).toBe(true);
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});
