import { expect, test } from "vitest";
import { nearest } from "../../src/config/suggestions.js";
import { failure, load, messagesOf, withParameters } from "./load.js";

test("the keys of VisionLib 3's stock files are known, and those that ask for something say why they do nothing", async () => {
  const stock = { maxNumOfCorrespondences: 300, enableEdgeFilter: false, maxKLTPredictionFeatures: 30 };
  expect(messagesOf(await load(withParameters(stock)))).toEqual([
    expect.stringMatching(/maxNumOfCorrespondences has no effect: the choice of points is automatic$/),
    expect.stringMatching(/maxKLTPredictionFeatures has no effect: the choice of points is automatic$/),
  ]);
});

test.each([
  ["maxInitQuality", "minInitQuality"],
  ["enablePoseEstimation", "disablePoseEstimation"],
  ["usePoseEstimation", "disablePoseEstimation"],
  ["noPoseFiltering", "usePoseFiltering"],
  ["hideLineModel", "showLineModel"],
  ["SmartDownsamplingEnabled", "SmartDownsamplingDisabled"],
  ["nonStaticScene", "staticScene"],
  ["distort", "undistort"],
  ["sphereThetaEnd", "sphereThetaStart"],
  ["setModelProperties", "getModelProperties"],
])("%s and %s are never suggested for each other", (one, other) => {
  expect([nearest(one, [other]), nearest(other, [one])]).toEqual([undefined, undefined]);
});

test.each([
  ["mniInitQuality", "minInitQuality"],
  ["disbalePoseEstimation", "disablePoseEstimation"],
  ["poseFiltering", "usePoseFiltering"],
  ["boundingBoxMaxx", "boundingBoxMax"],
])("%s is taken for %s", (typed, key) => expect(nearest(typed, ["boundingBoxMin", key])).toBe(key));

/** The name is given as bytes, one to a character. */
const withModel = (name) => Buffer.from(JSON.stringify(withParameters({})).replace("pump", name), "latin1");

test("a Shift-JIS character that ends in a backslash's byte is explained", async () => {
  await expect(load(withModel("\x95\\"))).rejects.toMatchObject(
    failure(95, "Shift-JIS or another legacy encoding, save it as UTF-8"),
  );
});

test.each([
  ["Shift-JIS", "\x95\x94\x95i"],
  ["GBK", "\xc1\xe3\xbc\xfe"],
  ["Windows-1251", "\xed\xe0\xf1\xee\xf1"],
])("text in %s is warned of", async (_, name) => {
  expect(messagesOf(await load(withModel(name)))).toEqual([expect.stringMatching(/modelURI looks misread.*UTF-8/)]);
});

test.each(["Größe", "ação", "pièce détachée", "äöüß"])("%s in Latin-1 is not", async (name) => {
  expect(messagesOf(await load(withModel(name)))).toEqual([]);
});
