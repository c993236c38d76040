import { expect, test } from "vitest";
import { countWorkers, useBrowser, whenState } from "./support/browser.js";
import { cycle, takeStock } from "./support/leftovers.js";
import { expectToFollow, LINED_UP, readScreen } from "./support/screen.js";

const { openLab } = useBrowser();

async function expectIssue(page, issue) {
  await page.waitForFunction(() => lab.issues.length > 0);
  expect(await page.evaluate(() => lab.issues.splice(0))).toMatchObject([issue]);
}

async function whenFramesCome(page) {
  const count = await page.evaluate(() => lab.frameCount);
  await page.waitForFunction((before) => lab.frameCount > before + 3, count);
}

test("black, repeated, missing and resized images are each told once, and tracking goes on", async () => {
  const page = await openLab();
  await page.evaluate(async () => {
    const pictures = await Promise.all(
      [0, 2].map(async (frame) => createImageBitmap(await lab.download(`pictures/frame_${frame}.png`))),
    );
    lab.sensor = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
    const pen = lab.sensor.getContext("2d");
    let turn = 0;
    const draw = (picture) => pen.drawImage(picture, 0, 0, lab.sensor.width, lab.sensor.height);
    const modes = {
      working: () => draw(pictures[turn++ % 2]),
      black: () => pen.fillRect(0, 0, 640, 480),
      repeating: () => draw(pictures[0]),
      silent: () => {},
    };
    lab.mode = "working";
    setInterval(() => modes[lab.mode](), 70);
    lab.follow(lab.build());
    await lab.start({ source: lab.sensor.captureStream() });
  });
  const setMode = (mode) => page.evaluate((given) => void Object.assign(lab, { mode: given }), mode);
  for (const [mode, info, state] of [
    ["black", "black", "lost"],
    ["repeating", "frozen", "tracked"],
    ["silent", "frozen", "tracked"],
  ]) {
    await setMode(mode);
    await expectIssue(page, { code: 6, level: 1, info });
    await whenState(page, state);
    await setMode("working");
    await whenFramesCome(page);
    await whenState(page, "tracked");
  }

  await page.evaluate(() => void Object.assign(lab.sensor, { width: 960, height: 720 }));
  await expectIssue(page, { level: 0, info: "resized", message: expect.stringContaining("960×720") });
  await whenFramesCome(page);
  await whenState(page, "tracked");
  await expect
    .poll(async () => {
      const { frame, overlapWith } = await readScreen(page);
      return overlapWith(frame);
    })
    .toBeGreaterThan(0.9);
});

test("tracking outlives a hidden page, a lost context and a broken download, and restarts after unplugging", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    const { play } = HTMLMediaElement.prototype;
    HTMLMediaElement.prototype.play = function () {
      lab.player = this;
      return play.call(this);
    };
    lab.follow(lab.build(), { metric: "mm", initPose: lab.initPose, usePoseFiltering: false });
    return lab.start();
  });
  await whenState(page, "tracked");

  // A headless page is never hidden, so this does what a phone does.
  const setHidden = (hidden) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      if (value) lab.player.pause();
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);
  await setHidden(true);
  await expectIssue(page, { level: 0, info: "hidden" });
  await setHidden(false);
  await whenFramesCome(page);

  await readScreen(page);
  await page.evaluate(() => {
    lab.context = lab.canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    lab.context.loseContext();
  });
  await expectIssue(page, { code: 1, level: 1, info: "context" });
  await whenFramesCome(page);
  await whenState(page, "tracked");
  // In a pause, no new image hides a blank background.
  await page.evaluate(async () => {
    await lab.tracking.pauseTrackingAsync();
    lab.scene.render();
    lab.context.restoreContext();
    await new Promise((resolve) => lab.engine.onContextRestoredObservable.addOnce(resolve));
  });
  await expect.poll(async () => (await readScreen(page)).colourAt(5, 5)[2]).toBeGreaterThan(40);
  const { frame, overlapWith } = await readScreen(page);
  expect(overlapWith(frame)).toBeGreaterThan(LINED_UP - 0.03);
  await page.evaluate(() => lab.tracking.resumeTrackingAsync());

  const addModel = (uri) => page.evaluate((uri) => lab.failure(lab.tracker.addModelAsync({ uri })), uri);
  expect(await addModel("cut-off/lid.glb")).toMatchObject({
    errorCode: 300,
    message: expect.stringMatching(/lid\.glb.*download was cut off/),
  });
  await page.workers()[0].evaluate(() => {
    const wait = setTimeout;
    self.setTimeout = (work, delay) => wait(work, delay / 1000);
  });
  expect((await addModel("never-answered/lid.glb")).message).toMatch(/lid\.glb.*sent nothing for 60 s/);
  await whenFramesCome(page);

  await page.evaluate(() => lab.streams[0].getTracks()[0].stop());
  await expectIssue(page, { code: 6, level: 2 });
  await page.evaluate(() => lab.start());
  await expectToFollow(page);
});

test("starts and stops leave nothing behind, nor does disposing in the middle of a download", async () => {
  const page = await openLab();
  await page.evaluate(() => lab.follow(lab.build()));
  await cycle(page, 1);
  await expect.poll(() => countWorkers(page)).toBe(0);
  const before = (await takeStock(page)).counts;
  expect(before).toMatchObject({ cameras: 0, textures: 0 });
  await cycle(page, 4);
  const growth = async () =>
    Object.entries((await takeStock(page)).counts).filter(([key, count]) => count > before[key]);
  await expect.poll(growth, { timeout: 15_000 }).toEqual([]);

  const requested = page.waitForRequest(/never-answered/);
  await page.evaluate(async () => {
    const modelTargets = new lab.classes.ModelTargetManager(lab.tracking);
    await lab.start();
    lab.scene.render();
    lab.pending = lab.failure(modelTargets.loadDatabaseAsync("never-answered/targets.xml"));
  });
  await requested;
  await page.evaluate(() => lab.tracking.dispose());
  expect(await page.evaluate(() => lab.pending)).toMatchObject({ errorCode: 700 });
  await expect.poll(() => countWorkers(page)).toBe(0);
  expect((await takeStock(page)).counts).toMatchObject({ cameras: 0, textures: 0 });
});

test("a browser that cannot copy a video frame's pixels reads them through a canvas", async () => {
  const page = await openLab();
  await page.evaluate(async () => {
    lab.follow(lab.build());
    await lab.start({ source: "inject" });
  });
  await page.workers()[0].evaluate(() => {
    VideoFrame.prototype.copyTo = () => Promise.reject(new Error("not here"));
  });
  const result = await page.evaluate(async () =>
    lab.show(await createImageBitmap(await lab.download("pictures/frame_0.png"))),
  );
  expect(result.state).toBe("tracked");
});
