import { expect, test } from "vitest";
import { closeTo, countWorkers, useBrowser, whenState } from "./support/browser.js";
import { poseAt } from "./support/object.js";
import { expectToFollow, LINED_UP, readScreen } from "./support/screen.js";

const { openLab } = useBrowser();

test("observables tell of each change once, and a stop leaves the scene as it was", async () => {
  const page = await openLab();
  const describeScene = () =>
    page.evaluate(() => ({
      world: [...lab.node.computeWorldMatrix(true).m],
      rotationQuaternion: lab.node.rotationQuaternion,
      visibility: lab.scene.meshes.map(({ visibility }) => visibility),
      projection: [...lab.camera.getProjectionMatrix().m],
      minZ: lab.camera.minZ,
      layers: lab.scene.layers?.length ?? 0,
      textures: lab.scene.textures.length,
      hasObservers: lab.scene.onBeforeRenderObservable.hasObservers(),
    }));
  await page.evaluate(() => {
    lab.follow(lab.build());
    lab.node.rotation.y = 1;
  });
  const before = await describeScene();
  await page.evaluate(() => lab.start());
  await expectToFollow(page);

  const events = await page.evaluate(() => {
    lab.tracking.stopTracking();
    return lab.events;
  });
  expect(events.slice(0, 4)).toEqual(["initializing", "initialized", "running", "tracked"]);
  expect(events.at(-1)).toBe("stopped");
  expect(events.slice(3, -1).at(-1)).toBe("lost");
  expect(events.filter((event, index) => event === events[index - 1])).toEqual([]);
  expect(await describeScene()).toEqual(before);
  expect(await page.evaluate(() => lab.isCameraOn())).toBe(false);
  await expect.poll(() => countWorkers(page)).toBe(0);

  await page.evaluate(() => lab.start());
  await expectToFollow(page);
});

test("while lost, the mesh waits see-through at the init pose, which commands can move", async () => {
  const page = await openLab();
  const pose = await page.evaluate(async () => {
    lab.follow(lab.build());
    const started = lab.start({ source: lab.emptyWall() });
    const [first] = await Promise.all([lab.tracker.getInitPoseAsync(), started]);
    return first;
  });
  expect(pose).toEqual({ t: closeTo(poseAt(0).t, 3), q: closeTo(poseAt(0).q, 3) });
  const outlineOn = (frame) => async () => (await readScreen(page)).overlapWith(frame, 100);
  await expect.poll(outlineOn(0)).toBeGreaterThan(LINED_UP);
  expect((await readScreen(page)).colourAt(200, 160)[2]).toBeGreaterThan(20);

  await page.evaluate((next) => lab.tracker.setInitPoseAsync(next), poseAt(12));
  await expect.poll(outlineOn(12)).toBeGreaterThan(LINED_UP);
  expect(await page.evaluate(() => lab.tracker.state)).toBe("lost");
});

test("lostVisibility 0 hides the mesh while it is lost", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    lab.follow(lab.build(), { metric: "mm", initPose: lab.initPose, lostVisibility: 0 });
    return lab.start({ source: lab.emptyWall() });
  });
  await expect.poll(async () => (await readScreen(page)).colourAt(200, 160)[2]).toBeGreaterThan(120);
  expect((await readScreen(page)).overlapWith(0, 100)).toBe(0);
});

test("a mesh that the scene's camera does not show is put in view, with a warning", async () => {
  const page = await openLab();
  const issues = await page.evaluate(async () => {
    lab.camera.position.setAll(0);
    lab.follow(lab.build(), { metric: "mm" });
    await lab.start({ source: lab.emptyWall() });
    return lab.issues;
  });
  expect(issues).toMatchObject([{ level: 1, info: "initPose" }]);
  await expect.poll(async () => (await readScreen(page)).colourAt(212, 150)[1]).toBeGreaterThan(100);
});

test("after a soft reset the object is found again; after a hard one, only near the init pose", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    lab.follow(lab.build());
    return lab.start();
  });
  await whenState(page, "tracked");
  await page.evaluate(() => lab.tracker.resetSoftAsync());
  await expectToFollow(page);
  await page.evaluate(async () => {
    await lab.tracking.sendCommandAsync({ name: "setInitPose" });
    await lab.tracker.resetHardAsync();
  });
  await page.waitForFunction(() => lab.tracker.state === "lost" && !lab.node.isEnabled());
  expect(await page.evaluate(() => lab.tracker.getInitPoseAsync())).toBeNull();
});

test.each(["stream", "video"])("an app's own %s is tracked, and left running", async (kind) => {
  const page = await openLab();
  await page.evaluate(async (wanted) => {
    const stream = await navigator.mediaDevices.getUserMedia({ video: true });
    const video = Object.assign(document.createElement("video"), { srcObject: stream, muted: true, autoplay: true });
    lab.follow(lab.build());
    await lab.start({ source: wanted === "video" ? document.body.appendChild(video) : stream });
  }, kind);
  await expectToFollow(page);
  await page.evaluate(() => lab.tracking.dispose());
  expect(await page.evaluate(() => [lab.streams.length, lab.isCameraOn()])).toEqual([1, true]);
});

test("a canvas that was drawn only once gives its picture", async () => {
  const page = await openLab();
  await page.evaluate(async () => {
    const picture = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
    picture.getContext("2d").fillRect(0, 0, 640, 480);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    lab.follow(lab.build());
    await lab.start({ source: picture });
  });
  await expect.poll(async () => (await readScreen(page)).colourAt(5, 5)).toEqual([0, 0, 0]);
});

test("a tracker added while the scene is still loading takes part", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    lab.scene.addPendingData("a texture");
    lab.follow(lab.build());
    return lab.start();
  });
  await whenState(page, "tracked");
  expect(await page.evaluate(() => lab.node.position.length())).toBeGreaterThan(0);
});

test("a second tracker waits for the next start, and meanwhile cannot command the first one's object", async () => {
  const page = await openLab();
  const seen = await page.evaluate(async () => {
    lab.follow(lab.build());
    const first = lab.tracker;
    await lab.start({ source: "inject" });
    lab.follow(lab.classes.CreateBox("late"));
    const failure = await lab.failure(lab.tracker.removeAllModelsAsync());
    return { failure, parts: await first.getModelPropertiesAsync(), issues: lab.issues };
  });
  expect(seen.failure).toMatchObject({ errorCode: 706, command: "removeAllModels" });
  expect(seen.parts).toHaveLength(3);
  expect(seen.issues).toMatchObject([{ code: 706, level: 1 }]);
});

test("tracking goes on after an observer throws and after the mesh is disposed, and ends with the scene", async () => {
  const page = await openLab({ expectedErrors: ["the app's own fault"] });
  await page.evaluate(() => {
    lab.follow(lab.build());
    lab.tracking.onTrackerRunningObservable.add(() => {
      throw new Error("the app's own fault");
    });
    return lab.start();
  });
  await whenState(page, "tracked");
  const framesBefore = await page.evaluate(() => {
    lab.node.dispose();
    return lab.frameCount;
  });
  await page.waitForFunction((count) => lab.frameCount > count + 2, framesBefore);
  expect(await page.evaluate(() => [lab.tracker.state, lab.tracker.attachedNode])).toEqual(["lost", null]);

  await page.evaluate(() => lab.scene.dispose());
  expect(await page.evaluate(() => [lab.tracking.isRunning, lab.isCameraOn()])).toEqual([false, false]);
  expect(await page.evaluate(() => lab.failure(lab.start()))).toMatchObject({ errorCode: 706 });
});
