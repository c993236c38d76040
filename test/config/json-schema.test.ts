import Ajv from "ajv";
import { expect, test } from "vitest";
import { buildSchema } from "../../scripts/build-schema.mjs";
import { CALIBRATION, withParameters } from "./load.js";

const schema = JSON.parse(await buildSchema());
const isValid = new Ajv({ strict: false }).compile(schema);

test.each([
  [{ metric: "mm", showLineModel: { color: [1, 2, 3] }, autoInit: { writeDebug: true }, staticScene: false }, true],
  [{ showLineModel: true, models: [{ uri: "a.obj", transform: { r: [0, 0, 0, 1] } }] }, true],
  [{ metric: "px" }, false],
  [{ minInitQuality: 2 }, false],
  [{ modelUri: "a.obj" }, false],
  [{ initPose: { t: [1, 2], q: [0, 0, 0, 1] } }, false],
])("editors judge %j as %s", (parameters, expected) => {
  expect(isValid(withParameters(parameters, { uri: "*.png", calibration: CALIBRATION }))).toBe(expected);
});

test("the manual describes every parameter", () => {
  const parameters = Object.entries(schema.properties.tracker.properties.parameters.properties);
  expect(parameters.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
});
