import { expect, test, vi } from "vitest";
import { Anchor } from "../../src/anchors/anchor.js";
import { loadConfiguration } from "../../src/config/configuration.js";
import { blankModel } from "../../src/config/model-definitions.js";
import { learnerOn } from "../../src/init-data/thread-learner.js";
import { Engine } from "../../src/tracking/engine.js";
import { mesh, openAutoInit, truth } from "../support/auto-init-session.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { openBracket } from "../support/part-session.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { boxShape } from "../support/shapes.js";
import { SMALL_WORKSPACE, workSpacesOf } from "../support/workspaces.js";

/** A learner whose calls each wait for `finish`. */
function heldLearner() {
  const calls = [];
  const learner = async (task, control) => {
    await new Promise((finish) => calls.push({ finish, ...control }));
    const tracker = (await Engine.create()).createTracker();
    tracker.setModel(task.parts);
    return learnerOn(tracker)(task, control);
  };
  return { learner, call: (index) => vi.waitUntil(() => calls[index], { timeout: 30_000 }) };
}

test("frames go on while a platform learns, and writeInitData waits for the result", async () => {
  const { learner, call } = heldLearner();
  const { learn, run, find, states } = await openAutoInit({ platform: { learner } });
  const pending = [learn(), run("writeInitData")];
  expect([await find(), states]).toEqual(["lost", ["PREPARING"]]);
  (await call(0)).finish();
  expect(await Promise.all(pending)).toMatchObject([{ fromCache: false }, { uri: expect.any(String) }]);
  expect([await find(), states]).toEqual(["tracked", ["PREPARING", "READY"]]);
});

test.each([
  ["cancelLearning", ({ run }) => run("cancelLearning"), "READY"],
  ["resetInitData", ({ run }) => run("resetInitData"), "INACTIVE"],
  ["newer WorkSpaces", ({ learn }) => learn(), "READY"],
  ["closing", ({ session }) => session.close(), "READY"],
])("learning is cancelled by %s", async (_, cancel, state) => {
  const { learner, call } = heldLearner();
  const opened = await openAutoInit({ platform: { learner } });
  await Promise.all([opened.learn(), call(0).then(({ finish }) => finish())]);
  const outcome = opened.learn({ type: "Simple" }).catch((error) => error);
  const { signal } = await call(1);
  await cancel(opened);
  expect(await outcome).toMatchObject({ errorCode: 700, command: "setWorkSpaces" });
  expect([signal.aborted, opened.states.at(-1)]).toEqual([true, state]);
});

test("a learner's failure rejects the command, or is an issue where nobody asked", async () => {
  const learner = () => Promise.reject(new Error("out of memory"));
  const { learn, see, issues, states } = await openAutoInit({ platform: { learner } });
  await see();
  await expect.poll(() => issues).toMatchObject([{ level: 2, message: expect.stringMatching(/out of memory/) }]);
  await expect(learn()).rejects.toThrow("out of memory");
  expect(states.at(-1)).toBe("INACTIVE");
});

test("a detector gets one frame at a time while the object is lost, and stale answers are dropped", async () => {
  const answers = [];
  const lead = { id: 0, way: "anywhere", pose: truth, usesPaint: false, margin: 3, logOdds: 3, quality: 1 };
  const detect = () => new Promise((give) => answers.push(() => give([lead])));
  const detector = { setTarget: vi.fn(), detect, forget() {}, dispose: vi.fn() };
  const parameters = { autoInit: { maxImageSize: 320 } };
  const { session, learn, see, run } = await openAutoInit({ parameters, platform: { createDetector: () => detector } });
  const { poseCount } = await learn();
  const answer = (index) => new Promise((resolve) => setTimeout(resolve, 0, answers[index]()));
  expect([(await see()).state, (await see()).state, answers.length]).toEqual(["lost", "lost", 1]);
  await run("resetHard");
  await answer(0);
  expect((await see()).state).toBe("lost");
  await answer(1);
  expect([(await see()).state, (await see()).state, answers.length]).toEqual(["tracked", "tracked", 2]);
  expect(detector.setTarget.mock.calls).toMatchObject([
    [0, { views: { length: poseCount }, settings: parameters.autoInit }],
  ]);
  session.close();
  await expect.poll(() => detector.dispose).toHaveBeenCalledOnce();
});

test("when a detector fails, the tracker searches by itself", async () => {
  const detector = { setTarget: () => Promise.reject(new Error("crashed")), forget() {}, dispose() {} };
  const { learn, find, issues } = await openAutoInit({ platform: { createDetector: () => detector } });
  await learn();
  expect([await find(), await find()]).toEqual(["lost", "tracked"]);
  expect(issues).toMatchObject([{ message: expect.stringMatching(/crashed/) }]);
});

test.each(["after", "during"])("parts that change %s learning are learned", async (when) => {
  const engine = await Engine.create();
  const settings = await loadConfiguration({ baseUrl: PROJECT }, memoryFiles({}), { hasMeshes: true });
  const anchor = new Anchor("object", engine, settings, {});
  anchor.setParts([{ ...blankModel("part"), placed: boxShape([1, 1, 1], [5, 0, 0]) }]);
  const learning = anchor.initData.learn([SMALL_WORKSPACE]);
  if (when === "after") await learning;
  anchor.setParts([{ ...blankModel("part"), placed: mesh }]);
  await Promise.all([learning, anchor.initData.whenIdle()]);
  const frame = renderFrame([{ mesh, modelToCamera: truth }], { clutter: 30 });
  engine.setFrame(frame, TEST_CAMERA);
  expect(anchor.track(TEST_CAMERA).state).toBe("tracked");
});

test("a detector gets the frame's options, and the camera as already corrected", async () => {
  const detect = vi.fn(async () => []);
  const createDetector = () => ({ setTarget: async () => undefined, detect, forget() {}, dispose() {} });
  const { run, session } = await openBracket({ modelURI: "bracket.obj", useColor: false }, { createDetector });
  await run("setWorkSpaces", workSpacesOf(SMALL_WORKSPACE));
  const { intrinsics } = await session.processFrame(renderFrame([], { clutter: 0 }));
  await expect.poll(() => detect.mock.calls.length).toBe(1);
  const [[{ camera, options }]] = detect.mock.calls;
  expect([camera, options]).toEqual([intrinsics, { maxSize: 640, grey: true, refineFocalLength: false }]);
});
