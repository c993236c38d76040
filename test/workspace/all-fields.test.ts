import { expect, test } from "vitest";
import { readWorkSpaces } from "../../src/anchors/read-workspaces.js";
import { parseDocument } from "../../src/config/parse-document.js";
import { layOutWorkSpace } from "../../src/workspace/layout.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { workSpacesOf } from "../support/workspaces.js";

const BOUNDS = { min: [0, 0, 0], max: [4, 3, 2] };
const SECTION = {
  sphereSamples: 42,
  sphereThetaStart: 0,
  sphereThetaLength: 90,
  spherePhiStart: 0,
  spherePhiLength: 360,
};
const BLANKS = {
  ...Object.fromEntries(
    [...Object.keys(SECTION), "sphereRadius", "planeSteps", "planeLength", "planeWidth"].map((key) => [key, 0]),
  ),
  transformation: { t: [0, 0, 0], r: [0, 0, 0, 1], s: [1, 1, 1] },
  boundingBoxMin: [],
  boundingBoxMax: [],
  modelURI: "",
};

async function read(definition) {
  const document = parseDocument(`${PROJECT}a.json`, Buffer.from(JSON.stringify(workSpacesOf(definition))));
  const [workSpace] = await readWorkSpaces(document, [], memoryFiles({}));
  return { layout: layOutWorkSpace(workSpace, BOUNDS), warnings: document.warnings.map(({ message }) => message) };
}

test.each([
  ["Simple", ["baseSphere", SECTION], ["boundingBox", { boundingBoxMin: [40, 0, 0], boundingBoxMax: [0, 30, 20] }]],
  ["Simple", ["baseSphere", SECTION], ["boundingBox", {}]],
  [
    "WorkSpaceDef",
    ["sphere", { ...SECTION, sphereRadius: 150 }],
    ["plane", { planeSteps: 1, planeLength: 0, planeWidth: 0 }],
  ],
])("a %s WorkSpace with every field reads like one with only its own (%#)", async (type, ...ends) => {
  const definition = (blanks) => {
    const [origin, destination] = ends.map(([type, own]) => ({ type, parameters: { ...blanks, ...own } }));
    return { type, origin, destination };
  };
  expect(await read(definition(BLANKS))).toEqual({ layout: (await read(definition({}))).layout, warnings: [] });
});

test("another geometry's parameter that is set is warned of", async () => {
  const parameters = { sphereRadius: 5, transformation: { t: [0, 0, 1] } };
  expect((await read({ type: "Simple", origin: { parameters } })).warnings.sort()).toEqual([
    expect.stringMatching(/sphereRadius has no effect on a baseSphere$/),
    expect.stringMatching(/transformation has no effect on a baseSphere$/),
  ]);
});
