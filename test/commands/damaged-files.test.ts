import fc from "fast-check";
import { expect, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
import { IssueCode } from "../../src/errors/issues.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { configurationOf } from "../support/configurations.js";
import { orbit } from "../support/footage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { toObj } from "../support/model-files.js";
import { renderFrame } from "../support/render.js";
import { bracketShape } from "../support/shapes.js";

const [pose] = orbit(1);
const frame = renderFrame([{ mesh: bracketShape(), modelToCamera: pose }]);
const intrinsics = { width: 320, height: 240, fx: 1.03, fy: 1.33, cx: 0.51, cy: 0.49, s: 0, k1: 0.01 };
const parameters = {
  models: [{ name: "a", uri: "project-dir:a.obj", transform: { t: [0, 0, 0], q: [0, 0, 0, 1], s: [1, 1, 1] } }],
  metric: 1,
  initPose: pose,
  laplaceThreshold: 1,
  normalThreshold: 0.3,
  keyFrameDistance: 50,
  lineGradientThreshold: 40,
  lineSearchLengthInit: 30,
  lineSearchLengthTracking: 15,
  poseFilteringSmoothness: 0.2,
};
const data = { calibrationURI: "project-dir:camera.json", undistort: true, trackingImageSize: 320 };
const sphere = { sphereSamples: 8, sphereThetaLength: 90, sphereRadius: 0.3 };
const workSpace = {
  type: "WorkSpaceDef",
  upVector: [0, 1, 0],
  rollAngleRange: 20,
  rollAngleStep: 20,
  fieldOfView: 45,
  origin: { type: "sphere", parameters: sphere },
  destination: { type: "plane", parameters: { planeWidth: 0, planeLength: 0, planeSteps: 1 } },
};
const FILES = {
  "a.vl": JSON.stringify({ ...configurationOf(parameters), input: { imageSources: [{ type: "inject", data }] } }),
  "camera.json": JSON.stringify([{ type: "vlSDKCameraCalibration", version: 1, deviceID: "a", intrinsics }]),
  "spaces.json": JSON.stringify({ type: "VisionLibWorkSpacesConfig", version: 1, workSpaces: [workSpace] }),
};

const ODD_VALUES = ["0", "-1", "1e-30", "1e9", "1e30", "-1e308", "1e999", "null", '"x"', "[]"];
/** Swaps one number for an odd value, or cuts a few characters out. */
const damage = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.tuple(fc.nat(), fc.constantFrom(...ODD_VALUES)).map(([which, value]) => (text: string) => {
      const numbers = [...text.matchAll(/(?<=[:,[])-?\d[\d.e-]*/g)];
      const { index, 0: old } = numbers[which % numbers.length];
      return text.slice(0, index) + value + text.slice(index + old.length);
    }),
  },
  fc.tuple(fc.nat(), fc.nat(12)).map(
    ([at, count]) =>
      (text: string) =>
        text.slice(0, at % text.length) + text.slice((at % text.length) + count),
  ),
);

async function statesWith(files: Record<string, string>) {
  const session = await TrackingSession.open(
    { uri: `${PROJECT}a.vl` },
    memoryFiles({ ...files, "a.obj": toObj(bracketShape()) }),
  );
  try {
    await session.command({ name: "setWorkSpacesFromFile", param: { uri: "project-dir:spaces.json" } });
    return [await session.processFrame(frame), await session.processFrame(frame)].map(({ objects }) => objects[0]);
  } finally {
    session.close();
  }
}

test("the undamaged files track", async () => {
  expect(await statesWith(FILES)).toMatchObject([{ state: "tracked" }, { state: "tracked" }]);
});

test.each(Object.keys(FILES))("a damaged %s gives finite poses or a clear error", async (name) => {
  const property = fc.asyncProperty(damage, async (change) => {
    const text = change(FILES[name]);
    const objects = await statesWith({ ...FILES, [name]: text }).catch((error) => {
      expect(error, text).toBeInstanceOf(CommandError);
      expect(error.errorCode, `${error.message} in ${text}`).not.toBe(IssueCode.commandInternal);
      return [];
    });
    for (const { quality, t = [], q = [] } of objects)
      expect([quality, ...t, ...q].every(Number.isFinite), text).toBe(true);
  });
  await fc.assert(property, { seed: 5, numRuns: 60, endOnFailure: true });
});
