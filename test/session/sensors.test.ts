import { expect, onTestFinished, test, vi } from "vitest";
import { compose, IDENTITY, invert } from "../../src/geometry/pose.js";
import { conjugate, fromRotationVector, multiply } from "../../src/geometry/quaternion.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { AutoInit } from "../../src/tracking/autoinit/auto-init.js";
import { orbit, pixelError } from "../support/footage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { bracketShape } from "../support/shapes.js";

const mesh = bracketShape();
const [upright] = orbit(1, 0, 0.42);

async function open(parameters) {
  // The detector never answers, so whatever is tracked has been followed.
  const createDetector = () => ({
    setTarget: async () => {},
    detect: () => new Promise(() => {}),
    forget() {},
    dispose() {},
  });
  const options = { meshes: [{ name: "bracket", mesh }], parameters };
  const session = await TrackingSession.open(
    { baseUrl: PROJECT },
    memoryFiles({}),
    options,
    parameters.autoInit ? {} : { createDetector },
  );
  onTestFinished(() => session.close());
  return async (modelToCamera, hints, devicePose?) => {
    const frame = renderFrame([{ mesh, modelToCamera }], { clutter: 15 });
    const [object] = (await session.processFrame(frame, TEST_CAMERA, devicePose, hints)).objects;
    return object.state === "lost" ? "lost" : pixelError(mesh, object, modelToCamera) < 2 ? "hit" : object.state;
  };
}

const turnedBy = (vector) => ({ ...IDENTITY, q: fromRotationVector(vector) });
const panOf = (angle) => turnedBy([0, angle, 0]);
/** Radians. The object jumps by 60 pixels and more, and turns back without warning. */
const JERKS = [0, 0, 0.2, 0, -0.2, -0.2, 0.05, 0.25];
const SWAY = Array.from({ length: 16 }, (_, frame) => 0.12 * Math.sin(frame / 3));

async function follow(angles, sensedAt, asDevicePose = false) {
  const see = await open({ initPose: upright });
  const outcomes = [];
  for (const [frame, angle] of angles.entries()) {
    const sensed = sensedAt(frame);
    const hints = { isLive: frame > 0, attitude: asDevicePose ? undefined : sensed?.q };
    outcomes.push(await see(compose(invert(panOf(angle)), upright), hints, asDevicePose ? sensed : undefined));
  }
  return outcomes;
}

test("jerks that lose the object are followed with motion sensors, and with a device's pose", async () => {
  expect(await follow(JERKS, () => undefined)).toContain("lost");
  for (const asDevicePose of [false, true]) {
    expect(await follow(JERKS, (frame) => panOf(JERKS[frame]), asDevicePose)).toEqual(JERKS.map(() => "hit"));
  }
});

test.each([
  ["three frames late", (frame) => panOf(SWAY[Math.max(0, frame - 3)])],
  ["mirrored", (frame) => panOf(-SWAY[frame])],
  ["stuck", () => IDENTITY],
  ["wild", (frame) => turnedBy([Math.sin(7 * frame), Math.cos(5 * frame), frame])],
  ["there only at times", (frame) => (frame % 3 ? panOf(SWAY[frame]) : undefined)],
])("sensors that are %s do not lose what is followed without them", async (_, sensedAt) => {
  expect(await follow(SWAY, sensedAt)).toEqual(SWAY.map(() => "hit"));
});

test("gravity spares the views that are not upright, however the phone is held, and a wrong one loses nothing", async () => {
  const everyWayUp = vi.spyOn(AutoInit.prototype, "find");
  const rolled = compose(turnedBy([0, 0, 1.3]), upright);
  const find = async (attitude) => {
    const see = await open({ autoInit: true });
    await see({ ...rolled, t: [9, 0, 1] }, {});
    everyWayUp.mockClear();
    return [await see(rolled, { attitude }), everyWayUp.mock.calls.length];
  };
  // The model's axes are the world's.
  const truth = conjugate(rolled.q);
  expect(await find(truth)).toEqual(["hit", 0]);
  expect(await find(multiply(fromRotationVector([Math.PI, 0, 0]), truth))).toEqual(["hit", 1]);
});
