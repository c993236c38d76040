import { expect, test } from "vitest";
import { useBrowser } from "./support/browser.js";
import { configuration } from "./support/project-files.js";
import { readScreen } from "./support/screen.js";

const { openLab } = useBrowser("absent");

test("JSON commands create, step, freeze, pace and pause a tracker in order, and a stop cancels the rest", async () => {
  const page = await openLab();
  const text = configuration({ modelURI: "project-dir:object.gltf" }, "imageSequence", {
    uri: "../pictures/frame_*.png",
  });
  const seen = await page.evaluate(async (str) => {
    const { tracking } = lab;
    const send = (name, param) => tracking.sendCommandAsync({ name, param });
    const counted = (promise) => promise.then(() => lab.frameCount);
    const xs = [];
    tracking.onExtrinsicDataObservable.add(({ t }) => xs.push(t[0]));
    const early = await lab.failure(tracking.pauseTrackingAsync());
    const [created, ...counts] = await Promise.all([
      send("createTrackerFromString", { str, fakeFilename: "project/typed.vl" }),
      ...["getInitPose", "runTrackingOnce", "runTrackingOnce"].map((name) => counted(send(name))),
    ]);
    await send("setAttribute", { att: "imageSource.enabled", val: "false" });
    await Promise.all([
      tracking.runTrackingOnceAsync(),
      tracking.runTrackingOnceAsync(),
      send("setAttribute", { att: "imageSource.enabled", val: "true" }),
    ]);
    await tracking.runTrackingOnceAsync();
    const moves = xs.slice(1).map((x, index) => Math.abs(x - xs[index]) > 2);

    // At this rate the next frame is hours away.
    await tracking.setTargetFPSAsync(1e-4);
    await tracking.resumeTrackingAsync();
    await new Promise((resolve) => setTimeout(resolve, 300));
    const paced = [tracking.isRunning, lab.frameCount];
    await tracking.setTargetFPSAsync(0);
    while (lab.frameCount < 8) await new Promise((resolve) => setTimeout(resolve, 20));
    const atPause = await counted(tracking.pauseTrackingAsync());
    await new Promise((resolve) => setTimeout(resolve, 300));
    const paused = [tracking.isPaused, lab.frameCount - atPause];

    const cutOff = [tracking.runTrackingOnceAsync(), send("resetHard")].map(lab.failure);
    tracking.stopTracking();
    return { early, created, counts, moves, paced, paused, cutOff: await Promise.all(cutOff), events: lab.events };
  }, text);
  expect(seen).toMatchObject({
    early: { errorCode: 706, command: "pauseTracking" },
    created: { trackerType: "modelTracker", deviceType: "imageSequence", warnings: [] },
    counts: [0, 1, 2],
    moves: [true, false, false, true],
    paced: [true, 5],
    paused: [true, 0],
    cutOff: [
      { errorCode: 700, command: "runTrackingOnce" },
      { errorCode: 700, command: "resetHard" },
    ],
    events: ["initializing", "initialized", "paused", "running", "paused", "stopped"],
  });
});

test("scene meshes are named parts and occluders, and change without losing the track", async () => {
  const page = await openLab();
  const seen = await page.evaluate(async () => {
    const root = lab.build();
    for (const [index, mesh] of root.getChildMeshes().entries()) mesh.name = ["slab", "tower", "foot"][index];
    lab.follow(root, { metric: "mm", initPose: lab.initPose, isOccluder: ({ name }) => name === "foot" });
    const { tracker } = lab;
    await lab.start({ source: "inject" });
    const picture = await lab.download("pictures/frame_0.png");
    const qualities = async () => {
      await lab.show(picture, 3);
      return Object.fromEntries(tracker.parts.map(({ modelName, quality }) => [modelName, quality]));
    };
    const atStart = await qualities();
    await tracker.removeModelAsync("foot");
    const ghost = Object.assign(lab.classes.CreateBox("ghost", { size: 20 }), { parent: root });
    ghost.position.set(-30, 50, -20);
    const names = [await tracker.addMeshAsync(root.getChildMeshes()[2]), await tracker.addMeshAsync(ghost)];
    const duplicate = await lab.failure(tracker.addMeshAsync(ghost));
    const added = await qualities();
    await tracker.setMultipleModelPropertiesAsync([
      { name: "ghost", enabled: false },
      { name: "tower", occluder: true },
    ]);
    const switched = await qualities();
    const events = [...lab.events];
    await tracker.removeAllModelsAsync();
    names.push(await tracker.addModelAsync({ uri: "project/object.gltf" }));
    await tracker.setModelPropertiesForAllAsync({ enabled: false });
    return { atStart, names, duplicate, added, switched, events, parts: await tracker.getModelPropertiesAsync() };
  });
  expect(Object.keys(seen.atStart)).toEqual(["slab", "tower"]);
  expect(seen.names).toEqual(["foot", "ghost", expect.stringMatching(/^Model_\d+$/)]);
  expect(seen.duplicate).toMatchObject({ errorCode: 303, info: "ghost" });
  expect(seen.added.foot).toBeGreaterThan(0.7);
  expect(seen.added.ghost).toBeLessThan(seen.added.foot / 2);
  expect(Object.keys(seen.switched)).toEqual(["slab", "foot"]);
  expect(seen.events).not.toContain("lost");
  expect(seen.parts).toMatchObject([{ name: seen.names[2], enabled: false }]);
});

test("showLineModel draws over the camera image in both forms, and caught errors show as text", async () => {
  const page = await openLab({ size: [640, 480] });
  await page.evaluate(() => {
    lab.follow(lab.build());
    for (const mesh of lab.scene.meshes) mesh.isVisible = false;
    return lab.start({ source: "inject" });
  });
  /** Of the picture's colours, only its number's white has any green. */
  const drawnWith = async (style) => {
    await page.evaluate(async (value) => {
      await (value
        ? lab.tracker.setAttributeAsync("showLineModel", value)
        : lab.tracker.resetParameterAsync("showLineModel"));
      await lab.show(await lab.download("pictures/frame_0.png"));
    }, style);
    await expect.poll(async () => (await readScreen(page)).colourAt(2, 2)).toEqual([0, 0, 90]);
    const { colourAt } = await readScreen(page);
    const column = Array.from({ length: 360 }, (_, y) => colourAt(320, y));
    return column.filter(([, green]) => green > 200);
  };
  const thin = await drawnWith(true);
  expect(thin.length).toBeGreaterThan(1);
  expect(await page.evaluate(() => lab.tracker.getAttributeAsync("showLineModel"))).toBe("true");
  const wide = await drawnWith({
    lineWidth: 8,
    color: { tracked: [0, 255, 255], critical: [0, 0, 0], lost: [0, 0, 0] },
  });
  expect(wide.length).toBeGreaterThan(2 * thin.length);
  expect(wide).toContainEqual([0, 255, 255]);
  expect(await drawnWith(undefined)).toEqual([]);

  const caught = await page.evaluate(async () => {
    const { tracking, tracker } = lab;
    const errors = [];
    tracking.onCommandErrorObservable.add((error) => errors.push(error.toJSON()));
    const removal = tracker.removeModelAsync("<img src=x>");
    tracking.catchCommandErrors(removal);
    await lab.failure(removal);
    const cancelled = tracker.resetHardAsync();
    tracking.catchCommandErrors(cancelled);
    tracking.stopTracking();
    await lab.failure(cancelled);
    return errors;
  });
  expect(caught).toMatchObject([{ errorCode: 305, command: "removeModel" }]);
  expect(await page.getByRole("alert").innerText()).toContain("<img src=x>");
  await page.getByRole("alert").click();
  expect(await page.getByRole("alert").count()).toBe(0);
});
