import { expect, test } from "vitest";
import { pixelError } from "../support/footage.js";
import { BRACKET_PARTS, openBracket, truth } from "../support/part-session.js";
import { renderFrame } from "../support/render.js";
import { bracketShape } from "../support/shapes.js";

const blank = renderFrame([], { clutter: 0 });

test("a parameter is set as text, acts in the next frame, and is reset", async () => {
  const { run, track } = await openBracket();
  expect(await run("setAttribute", { att: "minNumOfCorrespondences", val: "90000" })).toEqual({ warnings: [] });
  expect(await run("getAttribute", { att: "minNumOfCorrespondences" })).toEqual({ value: "90000" });
  expect((await run("getNonDefaultAttributes")).parameters.minNumOfCorrespondences).toBe(90000);
  expect((await track()).state).toBe("lost");
  await run("resetParameter", { parameterName: "minNumOfCorrespondences" });
  expect((await track()).state).toBe("tracked");
});

test("a fixed parameter warns, and a bad one is refused", async () => {
  const { run } = await openBracket();
  expect((await run("setAttribute", { att: "metric", val: "mm" })).warnings).toMatchObject([{ code: 705 }]);
  await expect(run("setAttribute", { att: "debugLevel", val: "lots" })).rejects.toMatchObject({ errorCode: 703 });
  await expect(run("getAttribute", { att: "debugLevl" })).rejects.toThrow('did you mean "debugLevel"');
  expect(await run("getAttribute", { att: "metric" })).toEqual({ value: "m" });
});

test("modelURI replaces its own part, or changes nothing", async () => {
  const { run, info } = await openBracket({ models: [BRACKET_PARTS[0]], modelURI: "wall.obj" });
  await run("setAttribute", { att: "modelURI", val: "block.obj" });
  await expect(run("setAttribute", { att: "modelURI", val: "gone.obj" })).rejects.toMatchObject({ errorCode: 300 });
  expect(await info()).toMatchObject([{ name: "base" }, { name: "Model_0", uri: "block.obj" }]);
  expect(await run("getAttribute", { att: "modelURI" })).toEqual({ value: "block.obj" });
  await run("resetParameter", { parameterName: "modelURI" });
  expect(await info()).toHaveLength(1);
});

test("showLineModel draws by state, in the short and the long form", async () => {
  const { run, see, session } = await openBracket();
  const show = (val) => run("setAttribute", { att: "showLineModel", val: JSON.stringify(val) });
  const styleOf = ({ lineModels: [{ colors, lineWidth }] }) => [lineWidth, ...colors.subarray(-4)];
  expect((await session.processFrame(blank)).lineModels).toBeUndefined();
  await show(true);
  expect(styleOf(await session.processFrame(blank))).toEqual([2, 255, 0, 0, 255]);
  expect(styleOf(await see())).toEqual([2, 0, 255, 0, 255]);
  await show({ enabled: { tracked: true, critical: true, lost: false }, lineWidth: 5, color: [1, 2, 3, 4] });
  expect(styleOf(await see())).toEqual([5, 1, 2, 3, 4]);
  await run("resetHard");
  expect((await session.processFrame(blank)).lineModels).toBeUndefined();
  await show({ color: "perCorrespondency" });
  const greens = (await see()).lineModels[0].colors.filter((_, i) => i % 4 === 1);
  expect([Math.min(...greens), Math.max(...greens)]).toEqual([0, 255]);
});

test("debugLevel gives the tracking image with its matches", async () => {
  const { run, see } = await openBracket();
  expect((await see()).debugImage).toBeUndefined();
  await run("setAttribute", { att: "debugLevel", val: 1 });
  await run("setAttribute", { att: "useColor", val: "false" });
  const { width, data } = (await see()).debugImage;
  expect([width, data[1], data[2]]).toEqual([320, data[0], data[0]]);
  expect(data.filter((red, i) => i % 4 === 0 && data[i + 1] - red > 128).length).toBeGreaterThan(200);
});

test.each([
  { keyFrameDistance: 500, laplaceThreshold: 5, normalThreshold: 1000, lineSearchLengthInit: 30 },
  { keyFrameDistance: 5, laplaceThreshold: 1, normalThreshold: 0.3, lineSearchLengthTracking: 15 },
  { keyFrameDistance: 100, laplaceThreshold: 1, normalThreshold: 1000, lineSearchLengthTrackingRelative: 0.03125 },
])("values from real files track: %j", async (values) => {
  const usual = { minInlierRatioInit: 0.6, minInlierRatioTracking: 0.5, lineGradientThreshold: 40 };
  const { track } = await openBracket({ modelURI: "bracket.obj", minNumOfCorrespondences: 200, ...usual, ...values });
  for (let i = 0; i < 3; i++) {
    const object = await track();
    expect(object.state).toBe("tracked");
    expect(pixelError(bracketShape(), object, truth)).toBeLessThan(1);
  }
});

test("an implausible metric and an init pose out of view each warn once", async () => {
  const issues = [];
  const parameters = { modelURI: "bracket.obj", metric: "km", initPose: { t: [0, 0, -1], q: [0, 0, 0, 1] } };
  const { session, see } = await openBracket(parameters, { onIssue: (issue) => issues.push(issue) });
  await Promise.all([see(), see()]);
  expect(session.warnings).toMatchObject([{ code: 302 }]);
  expect(issues).toMatchObject([{ message: expect.stringContaining("behind the camera") }]);
});

test.each([
  ["setRelativeInitPose", "multiModelTracker"],
  ["addAnchor", "multiModelTracker"],
  ["setDeviceOrientation", "nothing to turn"],
  ["setTimestamp", "in the order they come"],
  ["resetHrad", 'did you mean "resetHard"'],
])("%s is refused with a reason", async (name, reason) => {
  const { run } = await openBracket();
  await expect(run(name)).rejects.toMatchObject({ errorCode: 701, message: expect.stringContaining(reason) });
});

test("older forms of commands run", async () => {
  const { run, session } = await openBracket();
  expect(await Promise.all([run("resetTracking"), run("disableConstraints")])).toEqual([undefined, undefined]);
  const content = { name: "getAttribute", param: { att: "useColor" } };
  expect(await session.command({ nodeName: "tracker0", content })).toEqual({ value: "true" });
});
