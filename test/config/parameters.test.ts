import { describe, expect, test } from "vitest";
import { getParameter, nonDefaultParameters, resetParameter, setParameter } from "../../src/config/attributes.js";
import { toLineModelStyle } from "../../src/config/line-model-style.js";
import { toTrackerSettings } from "../../src/config/tracker-settings.js";
import { failure, load, messagesOf, withParameters } from "./load.js";

describe("parameters", () => {
  test.each([
    ["laplaceThreshold", 2, { depthStep: 0.002 }],
    ["normalThreshold", 0.4, { normalStep: 0.4 }],
    ["lineGradientThreshold", 36, { minContrast: 3 }],
    ["lineSearchLengthInit", 24, { initSearch: { pixels: 24 } }],
    ["lineSearchLengthTracking", 9, { trackingSearch: { pixels: 9 } }],
    ["lineSearchLengthInitRelative", 0.1, { initSearch: { share: 0.1 } }],
    ["lineSearchLengthTrackingRelative", 0.02, { trackingSearch: { share: 0.02 } }],
    ["keyFrameDistance", 250, { viewDistance: 0.25 }],
    ["minNumOfCorrespondences", 120, { minCorrespondences: 120 }],
    ["minInlierRatioInit", 0.7, { minInitQuality: 0.7 }],
    ["minInlierRatioTracking", 0.4, { minTrackingQuality: 0.4 }],
    ["minInitQuality", 0.8, { minInitQuality: 0.8 }],
    ["minTrackingQuality", 0.3, { minTrackingQuality: 0.3 }],
    ["maxFramesFeaturePrediction", 0, { maxCriticalFrames: 0 }],
    ["usePoseFiltering", true, { usePoseFiltering: true }],
    ["poseFilteringSmoothness", 0.25, { usePoseFiltering: true, filterPixels: 0.4 }],
    ["poseFilteringSmoothness", 1000, { usePoseFiltering: true, filterPixels: 0.05 }],
    ["poseFilteringSmoothness", 0.001, { usePoseFiltering: true, filterPixels: 3 }],
    ["poseFilteringSmoothness", 0, {}],
    ["disablePoseEstimation", true, { fixedPose: true }],
  ])("%s %s has the same effect in a file and at run time", async (key, value, expected) => {
    const loaded = await load(withParameters({ [key]: value }));
    expect([toTrackerSettings(loaded.parameters), loaded.warnings]).toEqual([expected, []]);
    const { parameters } = setParameter({}, key, String(value));
    expect(toTrackerSettings(parameters)).toEqual(expected);
    expect(getParameter(parameters, key)).toBe(String(value));
    expect(toTrackerSettings(resetParameter(parameters, key).parameters)).toEqual({});
  });

  test("the filter's switch wins over its smoothness", async () => {
    const { parameters } = await load(withParameters({ usePoseFiltering: false, poseFilteringSmoothness: 0.5 }));
    expect(toTrackerSettings(parameters).usePoseFiltering).toBe(false);
  });

  test("the newer of two generations counts", async () => {
    const loaded = await load(withParameters({ minInlierRatioInit: 0.2, minInitQuality: 0.9 }));
    expect(toTrackerSettings(loaded.parameters).minInitQuality).toBe(0.9);
    expect(messagesOf(loaded)).toEqual([expect.stringContaining("minInitQuality replaces it")]);
  });

  test.each([
    [
      { laplaceThreshold: 2, normalThreshold: 0.4, autoInit: true },
      { depthStep: 0.008, normalStep: 0.4 },
    ],
    [{ laplaceThreshold: 2, autoInit: { laplaceThreshold: 1 } }, { depthStep: 0.001 }],
  ])("AutoInit's thresholds follow from %j", async (parameters, thresholds) => {
    expect((await load(withParameters(parameters))).autoInit.thresholds).toEqual(thresholds);
  });

  test.each([
    [{ textureColorSensitivity: 0.5, appearance: "shape" }, "ignores textures"],
    [{ metaioLineModelURI: "a.obj" }, "metaio's formats"],
    [{ staticScene: true }, "without extendibleTracking"],
    [{ lineModelOcclusionTest: false }, "always removed"],
    [{ autoInit: { writeDebugPath: "debug/" } }, "without writeDebug"],
    [{ autoInit: { scaleLevels: 2 } }, "not published"],
    [{ initPose: { type: "metaio", uri: "pose.xml" }, autoInit: true }, "give t and q"],
    [{ initPose: { type: "visionlib", uri: "pose.xml" }, autoInit: true }, "give t and q"],
  ])("%j says why it has no effect", async (parameters, reason) => {
    expect(messagesOf(await load(withParameters(parameters)))).toEqual([expect.stringContaining(reason)]);
  });

  test("asking for what is possible is no warning", async () => {
    const parameters = {
      extendibleTracking: false,
      textureColorSensitivity: 0.8,
      lineModelOcclusionTest: true,
      showLineModel: { color: "perCorrespondency" },
    };
    expect((await load(withParameters(parameters))).warnings).toEqual([]);
  });
});

describe("showLineModel", () => {
  const styleOf = async (parameters) => toLineModelStyle((await load(withParameters(parameters))).parameters);

  test.each([
    [undefined, false],
    [1, true],
    [{}, true],
  ])("%j has the usual colours", async (showLineModel, enabled) => {
    expect(await styleOf({ showLineModel })).toEqual({
      tracked: { enabled, lineWidth: 2, color: [0, 255, 0, 255] },
      critical: { enabled, lineWidth: 2, color: [255, 255, 0, 255] },
      lost: { enabled, lineWidth: 2, color: [255, 0, 0, 255] },
    });
  });

  test("takes one value or one for each state, and the older flat keys", async () => {
    const showLineModel = {
      enabled: { tracked: false, critical: true, lost: false },
      lineWidth: 5,
      color: [1, 2, 3, 4],
    };
    expect(await styleOf({ showLineModel, showLineModelLost: true, showLineModelCriticalColor: [7, 8, 9] })).toEqual({
      tracked: { enabled: false, lineWidth: 5, color: [1, 2, 3, 4] },
      critical: { enabled: true, lineWidth: 5, color: [7, 8, 9, 255] },
      lost: { enabled: true, lineWidth: 5, color: [1, 2, 3, 4] },
    });
  });

  test("needs all three states", async () => {
    const showLineModel = { lineWidth: { tracked: 1, lost: 1 } };
    await expect(styleOf({ showLineModel })).rejects.toMatchObject(failure(99, "lineWidth.critical is missing"));
  });
});

describe("at run time", () => {
  test("an older key replaces the newer one", () => {
    const { parameters } = setParameter({ minInitQuality: 0.9 }, "minInlierRatioInit", "0.3");
    expect(getParameter(parameters, "minInitQuality")).toBe("0.3");
  });

  test.each([
    ["useColor", "False", false],
    ["showLineModel", '{"lineWidth":3}', { lineWidth: 3 }],
    ["modelURI", "12", "12"],
    ["keyFrameDistance", "", undefined],
  ])("%s reads %j", (key, text, value) => {
    expect(setParameter({}, key, text).parameters[key]).toEqual(value);
  });

  test("a fixed parameter stays, with a warning", () => {
    expect(setParameter({ metric: "cm" }, "metric", "mm")).toMatchObject({
      parameters: { metric: "cm" },
      warnings: [{ code: 705 }],
    });
  });

  test.each([
    ["keyframeDistance", "1", 'did you mean "keyFrameDistance"?'],
    ["constructor", "1", "is not a parameter"],
    ["minInitQuality", "0,5", 'must be a number from 0 to 1, not "0,5"'],
  ])("%s = %s is refused", (key, text, cause) => {
    expect(() => setParameter({}, key, text)).toThrow(expect.objectContaining(failure(703, cause)));
  });

  test("defaults are known", () => {
    expect(["useColor", "laplaceThreshold"].map((key) => getParameter({}, key))).toEqual(["true", ""]);
    expect(nonDefaultParameters({ useColor: true, debugLevel: 2 })).toEqual({ debugLevel: 2 });
  });
});
