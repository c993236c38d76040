import { expect, test } from "vitest";
import { SMALL_WORKSPACE, workSpacesOf } from "../support/workspaces.js";
import { countWorkers, useBrowser, whenState, workersOf } from "./support/browser.js";
import { expectToFollow } from "./support/screen.js";

const { openLab } = useBrowser();

/** Starts with a manager that has learned nothing yet. `prepare` runs in the tracking worker. */
async function startUnlearned(page, prepare = () => {}) {
  await page.evaluate(async () => {
    const { SimpleWorkSpace, WorkSpaceManager } = lab.classes;
    if (!lab.manager) {
      lab.find(lab.build());
      const workSpaces = [new SimpleWorkSpace({ polarStart: 40, polarLength: 40 })];
      lab.manager = new WorkSpaceManager(lab.tracker, { workSpaces, autoStartLearning: false, showProgressBar: true });
    }
    await lab.start();
  });
  await expect.poll(async () => (await workersOf(page, "tracking")).length).toBe(1);
  const [worker] = await workersOf(page, "tracking");
  await worker.evaluate(prepare);
  return worker;
}

const learn = (page) => page.evaluate(() => lab.manager.learnWorkSpaceInitDataAsync());
const hasProgressBar = (page) =>
  page.evaluate(() => lab.scene.textures.some(({ name }) => name === "learning progress"));
const takeIssues = (page) => page.evaluate(() => lab.issues.splice(0));
const warningOf = (pattern) => expect.objectContaining({ level: 1, message: expect.stringMatching(pattern) });

test("autoInit alone learns and finds; after a reload it finds from the cache, and from written data", async () => {
  const page = await openLab();
  const start = () =>
    page.evaluate(async () => {
      lab.find(lab.build(), { autoInit: true });
      lab.statuses = [];
      lab.tracker.onAutoInitStatusObservable.add((status) => lab.statuses.push(status));
      await lab.start();
    });
  const partWay = () => page.evaluate(() => lab.statuses.filter(({ progress }) => progress > 0 && progress < 1).length);
  await start();
  await expectToFollow(page);
  expect(await partWay()).toBeGreaterThan(3);
  await expect.poll(async () => (await workersOf(page, "learning")).length).toBe(0);
  expect(await workersOf(page, "detection")).toHaveLength(1);
  const uri = await page.evaluate(() => lab.tracker.writeInitDataAsync());

  await page.reload();
  await page.evaluate(() => openLab({}));
  await start();
  await whenState(page, "tracked");
  expect(await partWay()).toBe(0);

  const afterReset = await page.evaluate(async () => {
    await Promise.all([lab.tracker.resetInitDataAsync(), lab.tracker.resetHardAsync()]);
    for (const until = lab.frameCount + 5; lab.frameCount < until; ) await new Promise((done) => setTimeout(done, 50));
    return [lab.tracker.autoInitStatus.state, lab.tracker.state];
  });
  expect(afterReset).toEqual(["INACTIVE", "lost"]);
  await page.evaluate((uri) => lab.tracker.readInitDataAsync(uri), uri);
  await whenState(page, "tracked");
  const learned = await page.evaluate(() => lab.tracker.setWorkSpacesFromFileAsync("project/workspaces.json"));
  expect(learned).toEqual({ poseCount: 21, fromCache: false });
  expect(await takeIssues(page)).toEqual([]);

  await page.evaluate(() => lab.tracking.stopTracking());
  await expect.poll(() => countWorkers(page)).toBe(0);
});

test("learning can be cancelled or stopped, and outlives the death of its workers", async () => {
  const page = await openLab();
  // The workers that the tracking worker starts can be stalled, or killed without a word, in the middle of a call.
  const tracking = await startUnlearned(page, () => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, transfer) {
      const call = message.path?.[0];
      if (call === self.fatalCall && self.victims-- > 0) this.terminate();
      else if (call !== "learn" || self.batchesAllowed-- > 0) postMessage.call(this, message, transfer);
    };
  });
  const arrange = (plan) => tracking.evaluate((plan) => void Object.assign(self, plan), plan);
  const kill = (fatalCall, victims) => arrange({ fatalCall, victims, batchesAllowed: Infinity });
  const interruptLearning = async (interrupt) => {
    await arrange({ batchesAllowed: 1 });
    await page.evaluate(() => {
      lab.manager.workSpaces[0].polarStart++;
      Object.assign(lab, { control: new AbortController(), progress: 0 });
      const onProgress = (progress) => Object.assign(lab, { progress });
      lab.outcome = lab.failure(lab.manager.learnWorkSpaceInitDataAsync({ signal: lab.control.signal, onProgress }));
    });
    await page.waitForFunction(() => lab.progress > 0);
    await expect.poll(() => hasProgressBar(page)).toBe(true);
    await page.evaluate(interrupt);
    expect(await page.evaluate(() => lab.outcome)).toMatchObject({ errorCode: 700 });
    expect(await page.evaluate(() => lab.tracker.autoInitStatus.state)).toBe("INACTIVE");
    await expect.poll(() => hasProgressBar(page)).toBe(false);
  };

  await interruptLearning(() => lab.control.abort());
  await expect.poll(() => workersOf(page, "learning")).toEqual([]);

  await kill("learn", 99);
  expect(await page.evaluate(() => lab.failure(lab.manager.learnWorkSpaceInitDataAsync()))).toMatchObject({
    message: expect.stringMatching(/learning worker stopped/),
  });
  await kill("learn", 1);
  expect(await learn(page)).toMatchObject({ fromCache: false });
  await whenState(page, "tracked");

  await kill("detect", 1);
  await page.evaluate(() => lab.tracker.resetHardAsync());
  await expect.poll(() => page.evaluate(() => lab.issues)).toEqual([warningOf(/detection worker stopped/)]);
  await whenState(page, "tracked");

  await interruptLearning(() => lab.tracking.stopTracking());
  await expect.poll(() => countWorkers(page)).toBe(0);
});

test("a tracker whose mesh goes while it learns leaves no progress bar, and is disposed with its manager", async () => {
  const page = await openLab();
  await startUnlearned(page, () => {
    self.Worker = class extends Worker {
      postMessage(message, transfer) {
        if (message.path?.[0] !== "learn") super.postMessage(message, transfer);
      }
    };
  });
  await page.evaluate(() => void lab.failure(lab.manager.learnWorkSpaceInitDataAsync()));
  await expect.poll(() => hasProgressBar(page)).toBe(true);
  const seen = await page.evaluate(async () => {
    const { observers } = lab.tracking.onTrackerInitializedObservable;
    const before = observers.length;
    lab.node.dispose();
    const { state } = lab.tracker.autoInitStatus;
    lab.tracker.dispose();
    await new Promise((resolve) => setTimeout(resolve));
    return { state, observersRemoved: before - observers.length };
  });
  expect(seen).toEqual({ state: "INACTIVE", observersRemoved: 1 });
  await expect.poll(() => hasProgressBar(page)).toBe(false);
});

test("an unavailable, full or damaged store is a warning", async () => {
  const page = await openLab();
  await startUnlearned(page, () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("denied", "SecurityError");
    };
  });
  expect(await learn(page)).toMatchObject({ fromCache: false });
  await whenState(page, "tracked");
  await expect
    .poll(() => page.evaluate(() => lab.issues))
    .toEqual([warningOf(/unavailable/), warningOf(/unavailable/)]);
  await takeIssues(page);

  const relearn = async () => {
    await page.evaluate(() => lab.tracker.resetInitDataAsync());
    return learn(page);
  };
  const tracking = await startUnlearned(page, () => {
    self.realPut = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await learn(page);
  expect(await takeIssues(page)).toEqual([warningOf(/storage is full/)]);

  await tracking.evaluate(() => {
    IDBObjectStore.prototype.put = function (bytes, key) {
      IDBObjectStore.prototype.put = self.realPut;
      return this.put(bytes.slice(0, 100), key);
    };
  });
  await relearn();
  expect(await relearn()).toMatchObject({ fromCache: false });
  expect(await takeIssues(page)).toEqual([warningOf(/damaged/)]);
  expect(await relearn()).toMatchObject({ fromCache: true });
});

test("an anchor's own WorkSpaces are learned in place of the scene's default", async () => {
  const page = await openLab();
  const workSpaces = workSpacesOf(SMALL_WORKSPACE);
  const anchors = [{ name: "own", workSpaceDefinition: workSpaces }];
  const tracker = { type: "multiModelTracker", version: 1, parameters: { anchors } };
  const text = JSON.stringify({ type: "VisionLibTrackerConfig", version: 1, tracker });
  await page.evaluate((text) => {
    lab.find(lab.build(), { anchorName: "own", autoInit: true });
    return lab.start({ text });
  }, text);
  await page.waitForFunction(() => lab.tracker.autoInitStatus.state === "READY");
  const again = await page.evaluate(
    (param) => lab.tracking.sendCommandAsync({ name: "setWorkSpaces", param }),
    workSpaces,
  );
  expect(again.fromCache).toBe(true);
});
