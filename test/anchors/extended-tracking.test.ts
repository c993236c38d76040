import { expect, onTestFinished, test } from "vitest";
import { compose, invert } from "../../src/geometry/pose.js";
import { fromRotationVector, rotate } from "../../src/geometry/quaternion.js";
import { distance } from "../../src/geometry/vector.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { bracketShape } from "../support/shapes.js";

const mesh = bracketShape();
const modelToWorld = { t: [1, 0.5, -2], q: fromRotationVector([0, 0.7, 0]) };
const [front, side] = orbit(2, 70);
const away = compose({ t: [0, 0, 0], q: fromRotationVector([0, 1.3, 0]) }, front);
const empty = renderFrame([], { clutter: 0 });
const shot = (modelToCamera, noiseSeed = 0) => renderFrame([{ mesh, modelToCamera }], { clutter: 10, noiseSeed });
const deviceAt = (modelToCamera) => compose(modelToWorld, invert(modelToCamera));

async function open(parameters = {}) {
  const options = {
    meshes: [{ name: "bracket", mesh }],
    parameters: { initPose: roughly(front), extendibleTracking: true, maxFramesFeaturePrediction: 0, ...parameters },
  };
  const session = await TrackingSession.open({ baseUrl: PROJECT }, memoryFiles({}), options);
  onTestFinished(() => session.close());
  return {
    run: (name, param?) => session.command({ name, param }),
    see: async (frame, device?) => (await session.processFrame(frame, TEST_CAMERA, device)).objects[0],
  };
}

test.each([false, true])("the device carries the object until it is back, staticScene %s", async (staticScene) => {
  const { see } = await open({ staticScene });
  await see(shot(front), deviceAt(front));
  const carried = await see(empty, deviceAt(away));
  expect(carried).toMatchObject({ state: "critical", carriedBy: "device" });
  expect(distance(carried.modelToWorld.t, modelToWorld.t)).toBeLessThan(0.003);
  expect(distance(carried.t, away.t)).toBeLessThan(0.003);
  const back = await see(shot(side), deviceAt(side));
  expect([back.state, back.carriedBy]).toEqual(["tracked", undefined]);
  expect(pixelError(mesh, back, side)).toBeLessThan(1);
});

test("without extendibleTracking, the device only gives the pose in the world", async () => {
  const { see, run } = await open({ extendibleTracking: false });
  expect(distance((await see(shot(front), deviceAt(front))).modelToWorld.t, modelToWorld.t)).toBeLessThan(0.003);
  expect((await see(empty, deviceAt(away))).state).toBe("lost");
  await expect(run("setGlobalObjectPose", modelToWorld)).rejects.toMatchObject({ errorCode: 706 });
});

test.each([
  ["allowedNumberOfFramesSLAMPrediction", ["critical", "lost", "lost", "lost"]],
  ["allowedNumberOfFramesSLAMPredictionObjectVisible", ["critical", "critical", "critical", "lost"]],
])("%s ends the carrying", async (key, expected) => {
  const { see } = await open({ [key]: 1 });
  await see(shot(front), deviceAt(front));
  const results = await Promise.all([away, away, front, front].map((pose) => see(empty, deviceAt(pose))));
  expect(results.map(({ state }) => state)).toEqual(expected);
});

test("staticScene averages out a shaky device", async () => {
  const errorWith = async (staticScene) => {
    const { see } = await open({ staticScene });
    const { t, q } = deviceAt(front);
    const shaken = Array.from({ length: 8 }, (_, i) => ({ t: [t[0] + 0.002 * (-1) ** i, t[1], t[2]], q }));
    const frame = shot(front);
    const results = await Promise.all(shaken.map((device) => see(frame, device)));
    return distance(results[6].modelToWorld.t, results[7].modelToWorld.t);
  };
  expect(await errorWith(true)).toBeLessThan((await errorWith(false)) / 4);
});

test("setGlobalObjectPose starts tracking, and a reset forgets it", async () => {
  const { see, run } = await open({ initPose: undefined });
  await run("setGlobalObjectPose", modelToWorld);
  expect((await see(shot(side), deviceAt(side))).state).toBe("tracked");
  await run("resetSoft");
  expect((await see(empty, deviceAt(away))).state).toBe("lost");
});

test("a rotation constraint keeps the object upright, and refuses a pose that lies down", async () => {
  const { see, run } = await open();
  const [up, zero] = [1, 0].map((y) => ({ x: 0, y, z: 0 }));
  const tilted = (angle) => compose({ t: [0, 0, 0], q: fromRotationVector([angle, 0, 0]) }, deviceAt(front));
  const upOf = async () => rotate((await see(shot(front), tilted(0.1))).modelToWorld.q, [0, 1, 0])[1];
  await expect(run("set1DRotationConstraint", { up_world: zero })).rejects.toMatchObject({ errorCode: 703 });
  await run("set1DRotationConstraint", { upWorld: up, up_model: up, center_model: zero });
  expect((await see(shot(front), tilted(1.5))).state).toBe("lost");
  expect(await upOf()).toBeCloseTo(1, 8);
  await run("disableConstraints");
  await run("resetHard");
  expect(await upOf()).toBeLessThan(0.998);
});

test("without device poses, the surroundings bridge a gap up to the limit", async () => {
  const { see } = await open({ allowedNumberOfFramesSLAMPrediction: 2 });
  await see(renderFrame([{ mesh, modelToCamera: front }]));
  const hidden = renderFrame([]);
  const results = await Promise.all([hidden, hidden, hidden, hidden].map((frame) => see(frame)));
  expect(results.map(({ carriedBy, state }) => carriedBy ?? state)).toEqual([
    "surroundings",
    "surroundings",
    "lost",
    "lost",
  ]);
  expect(pixelError(mesh, results[1], front)).toBeLessThan(3);
});

test("a device pose that is not finite is refused", async () => {
  const { see } = await open();
  const failure = { errorCode: 703, info: "cameraToWorld.t[0]" };
  await expect(see(empty, { t: [Number.NaN, 0, 0], q: [0, 0, 0, 1] })).rejects.toMatchObject(failure);
});
