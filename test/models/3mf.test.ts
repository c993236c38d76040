import fc from "fast-check";
import { encode } from "fast-png";
import { expect, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
import { decodeInNode } from "../../src/importers/node-decoders.js";
import { loadModel } from "../../src/models/load-model.js";
import { damaged } from "../support/damage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { meshXml, modelXml, pack3mf } from "./3mf-files.js";

const CORNER = { positions: [1, 0, 0, 0, 1, 0, 0, 0, 1], indices: [0, 1, 2] };
const SQUARE = { positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], indices: [0, 1, 2, 0, 2, 3] };
const ITEM = '<item objectid="5"/>';
const BASES =
  '<basematerials id="1"><base name="a>b" displaycolor="#FF0000"/><base displaycolor="#0000FF80"/></basematerials>';
const squareXml = (resources, attributes, properties) =>
  modelXml(`${resources}<object id="5" ${attributes}>${meshXml(SQUARE, properties)}</object>`, ITEM);
const holder = (id, ...components) =>
  `<object id="${id}"><components>${components.map((each) => `<component ${each}/>`).join("")}</components></object>`;

async function load(content, name = "a.3mf") {
  const warnings = [];
  const files = { ...memoryFiles({ [name]: content }), decode: decodeInNode };
  return {
    ...(await loadModel(PROJECT + name, files, { onIssue: ({ message }) => warnings.push(message) })),
    warnings,
  };
}

test("components in other parts are placed by their own transforms and then the item's, without modifiers", async () => {
  const path = 'p:path="/3D/Objects/pi%C3%A8ce.model"';
  const root = holder(1, `${path} objectid="1" transform="0 1 0 -1 0 0 0 0 1 5 0 0"`, `${path} objectid="2"`);
  const other = `<object id="1">${meshXml(CORNER)}</object><object id="2" type="other">${meshXml(SQUARE)}</object>`;
  const build = `<item objectid="1" transform="2 0 0 0 1 0 0 0 1 0 0 7"/><!-- <item objectid="1"/> --><item ${path} objectid='1'/>`;
  const { positions, warnings } = await load(
    pack3mf(modelXml(root, build), { "3d/objects/Pièce.model": modelXml(other) }),
  );
  expect([...positions]).toEqual([10, 1, 7, 8, 0, 7, 10, 0, 8, ...CORNER.positions]);
  expect(warnings).toEqual([]);
});

test("a triangle has its own base material, or else its object's", async () => {
  const { colors } = await load(pack3mf(squareXml(BASES, 'pid="1" pindex="1"', ["", 'pid="1" p1="0"'])));
  expect([...colors.triangleMaterials].map((i) => colors.materials[i].baseColor)).toEqual([
    [0, 0, 1],
    [1, 0, 0],
  ]);
});

test("a colour group colours corners", async () => {
  const group = '<m:colorgroup id="1"><m:color color="#FF8000"/><m:color color="#0000FF"/></m:colorgroup>';
  const { colors, indices } = await load(pack3mf(squareXml(group, 'pid="1" pindex="0"', ["", 'p1="1" p2="1" p3="0"'])));
  const greens = [...indices].map((vertex) => colors.vertexColors[3 * vertex + 1]);
  expect(greens).toEqual([128, 128, 128, 0, 0, 128]);
});

test("a texture is read from the archive, with v from its bottom", async () => {
  const group = `<m:texture2d id="1" path="/3D/a.png"/><m:texture2dgroup id="2" texid="1">
    <m:tex2coord u="0" v="0.25"/><m:tex2coord u="1" v="0.25"/><m:tex2coord u="0.5" v="1"/></m:texture2dgroup>`;
  const image = encode({ width: 1, height: 1, data: Uint8Array.of(9, 8, 7, 255) });
  const { colors } = await load(
    pack3mf(squareXml(group, "", Array(2).fill('pid="2" p1="0" p2="1" p3="2"')), { "3D/a.png": image }),
  );
  expect([...colors.materials[0].texture.data]).toEqual([9, 8, 7, 255]);
  expect([...colors.cornerUvs.slice(0, 6)]).toEqual([0, 0.75, 1, 0.75, 0.5, 0]);
});

test("colours and shapes that are not read are warned of", async () => {
  const { warnings, indices } = await load(
    pack3mf(squareXml('<m:multiproperties id="3"/><b:beam v1="0" v2="1"/>', 'pid="3"')),
  );
  expect(indices.length).toBe(6);
  expect(warnings).toEqual([expect.stringContaining("not its beams"), expect.stringContaining("property group 3")]);
});

function withHugePart() {
  const bytes = pack3mf([new Uint8Array(1e6), { level: 0 }]);
  bytes.writeUInt32LE(6e8, bytes.lastIndexOf("PK\x01\x02") + 24);
  return bytes;
}
const doubling = Array.from({ length: 40 }, (_, i) => holder(i + 5, `objectid="${i + 6}"`, `objectid="${i + 6}"`));

test.each([
  ["is not 3MF", "solid a"],
  ["is cut short or damaged", pack3mf(squareXml("", "")).subarray(0, 300)],
  ["is cut short: <model>", pack3mf(squareXml("", "").slice(0, -9))],
  [
    '3dmodel.model, line 5: <vertex> x must be a number, not "1,5"',
    pack3mf(squareXml("", "").replace('x="1"', 'x="1,5"')),
  ],
  ["a vertex beyond its 4 vertices", pack3mf(squareXml("", "").replace('v3="3"', 'v3="4"'))],
  ['lacks its part "3d/b.model"', pack3mf(modelXml(holder(5, 'p:path="/3D/b.model" objectid="1"'), ITEM))],
  ["has no object 5", pack3mf(modelXml("", ITEM))],
  ["has nothing in its build", pack3mf(modelXml(""))],
  ["has a loop of components", pack3mf(modelXml(holder(5, 'objectid="5"'), ITEM))],
  ["places more than 100000 objects", pack3mf(modelXml(doubling.join("") + holder(45), ITEM))],
  ["500 MB for one part", withHugePart()],
])("a file is refused with: %s", async (cause, content) => {
  await expect(load(content)).rejects.toMatchObject({ errorCode: 301, message: expect.stringContaining(cause) });
});

test("damaged XML gives a sound mesh or an error that names the file", async () => {
  const property = fc.asyncProperty(damaged(squareXml(BASES, 'pid="1" pindex="1"', ['p1="0"'])), async (xml) => {
    const result = await load(pack3mf(xml)).catch((error) => error);
    if (result instanceof Error)
      expect([result instanceof CommandError, result.message]).toEqual([
        true,
        expect.stringMatching(/^\/project\/a.3mf: /),
      ]);
    else expect(result.positions.every(Number.isFinite)).toBe(true);
  });
  await fc.assert(property, { seed: 3, numRuns: 300 });
});
