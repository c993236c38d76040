import { expect, test } from "vitest";
import { scalePose } from "../../src/geometry/pose.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { bracketShape, scaleShape } from "../support/shapes.js";

const mesh = bracketShape();
const [POSE] = orbit(1);

async function open(parameters = {}) {
  const options = {
    meshes: [{ name: "bracket", mesh: scaleShape(mesh, 1000) }],
    parameters: { metric: "mm", initPose: scalePose(roughly(POSE), 1000), ...parameters },
  };
  const session = await TrackingSession.open({ baseUrl: PROJECT }, memoryFiles({}), options);
  const show = async (isThere) => {
    const frame = renderFrame(isThere ? [{ mesh, modelToCamera: POSE }] : []);
    const [{ state }] = (await session.processFrame(frame, TEST_CAMERA)).objects;
    return { state, candidate: await session.command({ name: "getBestCandidate" }) };
  };
  return { session, show };
}

test("there is no candidate before a search or while tracking, and clutter lacks edges", async () => {
  const { session, show } = await open();
  expect(await session.command({ name: "getBestCandidate" })).toBeNull();
  expect(await show(false)).toMatchObject({ state: "lost", candidate: { reason: "edges" } });
  expect(await show(true)).toEqual({ state: "tracked", candidate: null });
});

test("a right pose that the user's minimum turns down is given, in model units", async () => {
  const { show } = await open({ minNumOfCorrespondences: 100_000 });
  const { state, candidate } = await show(true);
  expect([state, candidate.reason]).toEqual(["lost", "threshold"]);
  expect(pixelError(mesh, scalePose(candidate, 0.001), POSE)).toBeLessThan(1.5);
});
