// Live frames, whose searches all run on another thread and answer some frames late.
import { expect, onTestFinished, test, vi } from "vitest";
import { compose, IDENTITY, invert } from "../../src/geometry/pose.js";
import { fromRotationVector } from "../../src/geometry/quaternion.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import * as templates from "../../src/tracking/autoinit/template-match.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { lateDetector } from "../support/late-detector.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { boxShape, bracketShape, flangeShape } from "../support/shapes.js";
import { SMALL_WORKSPACE, workSpacesOf } from "../support/workspaces.js";

vi.mock("../../src/tracking/autoinit/template-match.js", { spy: true });

const mesh = bracketShape();
const [start] = orbit(1);
const shifted = ({ t, q }, x) => ({ t: [t[0] + x, t[1], t[2]], q });

async function openLive(options, delay, threads = 1) {
  const { platform, requests, tick } = await lateDetector(delay, threads);
  const session = await TrackingSession.open({ baseUrl: PROJECT }, memoryFiles({}), options, platform);
  onTestFinished(() => session.close());
  let frames = 0;
  const see = async (bodies, { seed = 0, ...hints } = {}) => {
    const frame = renderFrame(bodies, { clutter: 20, seed, noise: 4, noiseSeed: frames++ });
    const { objects } = await session.processFrame(frame, TEST_CAMERA, undefined, { isLive: true, ...hints });
    await tick();
    return objects;
  };
  /** The number of the first of these poses at which the bracket is tracked rightly. */
  const firstTracked = async (poses, hintsAt = (_) => ({})) => {
    for (const [index, modelToCamera] of poses.entries()) {
      const [object] = await see([{ mesh, modelToCamera }], hintsAt(index));
      if (object.state === "tracked") return pixelError(mesh, object, modelToCamera) < 2 ? index : "wrong";
    }
    return "never";
  };
  const learn = () => session.command({ name: "setWorkSpaces", param: workSpacesOf(SMALL_WORKSPACE) });
  return { session, requests, see, firstTracked, learn };
}

const bracketWith = (parameters) => ({ meshes: [{ name: "bracket", mesh }], parameters });

test("a moving object is found from its init pose, and again elsewhere after a loss", async () => {
  const { see, firstTracked, requests } = await openLive(bracketWith({ initPose: roughly(start) }), 1);
  expect(await firstTracked(orbit(6))).toBe(2);
  for (const modelToCamera of orbit(8).slice(3)) await see([{ mesh, modelToCamera }]);
  const searches = requests.length;
  expect(searches).toBe(1);

  for (let frame = 0; frame < 20; frame++) await see([]);
  const back = orbit(16)
    .slice(8)
    .map((pose, index) => shifted(pose, 0.06 - 0.003 * index));
  expect(await firstTracked(back)).toBeLessThan(6);
});

test("the tracking thread matches no template, whatever is known of the object", async () => {
  const detector = { setTarget: async () => {}, detect: vi.fn(async () => []), forget() {}, dispose() {} };
  const options = bracketWith({ initPose: roughly(start), extendibleTracking: true });
  const session = await TrackingSession.open({ baseUrl: PROJECT }, memoryFiles({}), options, {
    createDetector: () => detector,
  });
  onTestFinished(() => session.close());
  await session.command({ name: "setWorkSpaces", param: workSpacesOf(SMALL_WORKSPACE) });
  const first = await session.processFrame(renderFrame([{ mesh, modelToCamera: start }]), TEST_CAMERA, IDENTITY);
  expect(first.objects[0].state).toBe("tracked");
  expect(templates.matchTemplates).toHaveBeenCalled();

  vi.mocked(templates.matchTemplates).mockClear();
  for (let seed = 0; seed < 12; seed++) {
    await session.processFrame(renderFrame([], { clutter: 20, seed }), TEST_CAMERA, IDENTITY, { isLive: true });
    await new Promise((resolve) => setTimeout(resolve));
  }
  expect(templates.matchTemplates).not.toHaveBeenCalled();
  expect(new Set(detector.detect.mock.calls.map(([{ scope }]) => scope))).toEqual(new Set(["near", "anywhere"]));
});

test.each([1, 3])("AutoInit on %i threads catches up with an object that has moved on", async (threads) => {
  const { learn, firstTracked } = await openLive(bracketWith({}), 3, threads);
  await learn();
  const poses = orbit(16, 0.5).map((pose, index) => shifted(pose, 0.004 * index - 0.04));
  expect(await firstTracked(poses)).toBeLessThan(13);
});

test.each([
  ["right", 1],
  ["wrong", -3],
])("a late find is taken up during a pan with %s sensors", async (_, truthfulness) => {
  const { learn, firstTracked } = await openLive(bracketWith({}), 3);
  await learn();
  const panAt = (index, factor = 1) => ({
    ...IDENTITY,
    q: fromRotationVector([0, factor * 0.045 * (Math.min(index, 4) - 2), 0]),
  });
  const poses = Array.from({ length: 14 }, (_, index) => compose(invert(panAt(index)), start));
  const found = await firstTracked(poses, (index) => ({ attitude: panAt(index, truthfulness).q }));
  expect(found).toBeLessThan(truthfulness > 0 ? 5 : 13);
});

test("an unchanged picture is searched ever more seldom, and a changed one at once", async () => {
  const { learn, see, firstTracked, requests } = await openLive(bracketWith({}), 0);
  await learn();
  for (let frame = 0; frame < 40; frame++) await see([]);
  const early = requests.length;
  for (let frame = 0; frame < 60; frame++) await see([]);
  expect([early < 16, requests.length - early]).toEqual([true, 1]);
  expect(await firstTracked([start, start])).toBe(1);
});

test("a rival that only AutoInit finds beats one that fits at its init pose", async () => {
  // The bracket's base alone also fits the image, but explains less of it.
  const base = [{ name: "base", mesh: boxShape([0.12, 0.02, 0.08], [0, -0.025, 0]) }];
  const anchors = [
    { name: "base", meshes: base, parameters: { initPose: start, minInitQuality: 0.1 } },
    { name: "bracket", meshes: [{ name: "bracket", mesh }] },
  ];
  const { session, see } = await openLive({ anchors, recognition: {} }, 1);
  const content = { name: "setWorkSpaces", param: workSpacesOf(SMALL_WORKSPACE) };
  await session.command({ name: "anchorCommand", param: { anchorName: "bracket", content } });
  const named = new Set();
  for (let frame = 0; frame < 6; frame++) {
    for (const { name, state } of await see([{ mesh, modelToCamera: start }])) if (state !== "lost") named.add(name);
  }
  expect([...named]).toEqual(["bracket"]);
});

test.each([true, false])("one of ten models is recognised within a few frames, live: %s", async (isLive) => {
  const others = Array.from({ length: 8 }, (_, index) => boxShape([0.03 + 0.02 * index, 0.16 - 0.01 * index, 0.02]));
  const anchors = [flangeShape(), ...others, mesh].map((shape, index) => ({
    name: `model ${index}`,
    meshes: [{ name: "body", mesh: shape }],
  }));
  const { platform, tick } = await lateDetector(0);
  const session = await TrackingSession.open(
    { baseUrl: PROJECT },
    memoryFiles({}),
    { anchors, recognition: {} },
    isLive ? platform : {},
  );
  onTestFinished(() => session.close());
  const content = { name: "setWorkSpaces", param: workSpacesOf(SMALL_WORKSPACE) };
  for (const { name: anchorName } of anchors)
    await session.command({ name: "anchorCommand", param: { anchorName, content } });
  const named = new Set();
  for (const modelToCamera of orbit(4)) {
    const frame = renderFrame([{ mesh, modelToCamera }], { clutter: 10 });
    const { objects } = await session.processFrame(frame, TEST_CAMERA, undefined, { isLive });
    await tick();
    for (const { name, state } of objects) if (state !== "lost") named.add(name);
  }
  expect([...named]).toEqual(["model 9"]);
});
